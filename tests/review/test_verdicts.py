"""A decision holds while the finding is what was seen, and lapses visibly when it is not."""

import os
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from workstation import Episode, Finding, Kind, RhythmMethod, analyze
from workstation.pipeline.config import Pipeline
from workstation.pipeline.method_set import MethodSet
from workstation.pipeline.st_findings import events_of, of_episode
from workstation.review import corrections as c
from workstation.review.amendment import amend
from workstation.review.analysis import analyse
from workstation.review.judgements import confirming, redrawing, rejecting, spans_of
from workstation.review.queue import queue_of
from workstation.synthetic import Ectopic, Pause, StEpisode, synthesise, write_wfdb


@pytest.fixture(scope="module")
def kept_home(tmp_path_factory):
    return tmp_path_factory.mktemp("kept")


@pytest.fixture(autouse=True)
def _one_cache(kept_home, home, monkeypatch):
    monkeypatch.setenv("ECG_WORKSTATION_HOME", str(kept_home))


@pytest.fixture(scope="module")
def found(kept_home):
    """ST in both leads at once, a critical pause, five V runs and a run of S beats."""
    runs = [(20, 3, 130), (35, 7, 140), (50, 4, 190), (65, 3, 130), (80, 3, 130)]
    made = synthesise(
        480,
        leads=("II", "V5"),
        ectopics=[
            *(Ectopic(time_s=at_s, count=count, rate_bpm=bpm) for at_s, count, bpm in runs),
            Ectopic(time_s=440, label="S"),
        ],
        pauses=[Pause(time_s=100, duration_s=3.5)],
        episodes=[
            StEpisode(lead=1, start_s=220, end_s=380, peak_uv=-240),
            StEpisode(lead=0, start_s=230, end_s=370, peak_uv=-180),
        ],
    )
    with mock.patch.dict(os.environ, ECG_WORKSTATION_HOME=str(kept_home)):
        return analyze(write_wfdb(made, kept_home / "made"))


def of_kind(analysis, kind):
    return [finding for finding in analysis.findings if finding.kind == kind]


def run(found, corrections, pipeline=None):
    return analyse(found.recording, pipeline or Pipeline.load(), corrections)


def test_the_worst_comes_first_and_st_in_two_leads_is_one_finding(found):
    assert [finding.kind for finding in found.findings] == ["pause", *["v-run"] * 5, "st"]
    assert found.unseen_critical == found.findings[:1]
    assert (found.findings[-1].leads, len(found.episodes)) == ((1, 0), 2)


def test_many_of_a_kind_are_one_entry_led_by_the_longest_and_the_fastest(found):
    [_, runs, _] = queue_of(found)
    assert [finding.values["beat_count"] for finding in runs.leading] == [7, 4]
    assert len(runs.rest) == 3
    [_, runs, _] = queue_of(amend(found, [rejecting(found, runs.leading)]))
    assert all(finding.status == "detected" for finding in runs.leading)


def test_a_rejected_finding_leaves_the_totals_and_the_released_events(found):
    after = amend(found, [rejecting(found, found.findings[:2], "noise")])
    assert (after.summary.pause_count, after.summary.v_run_count) == (0, 4)
    assert [event.kind for event in after.events].count("v-run") == 4
    assert [(f.status, f.reason) for f in after.findings[-2:]] == [("rejected", "noise")] * 2


def test_decisions_outlast_a_method_that_finds_the_same(found):
    after = run(
        found, [confirming(found, found.findings)], Pipeline.load().using("denoise", "none")
    )
    assert {finding.status for finding in after.findings} == {"confirmed"}


def test_another_qrs_method_makes_every_decision_lapse(found):
    other = Pipeline.load().using("qrs", "slope-fold")
    after = run(found, [confirming(found, found.findings)], other)
    assert after.summary.unreviewed_finding_count == len(after.findings)
    assert "You confirmed “Pause" in after.findings[0].lapsed


@pytest.mark.parametrize("offset_s", [-0.03, 0.14])
def test_dragging_j_lapses_a_confirmed_episode_and_does_not_double_it(found, offset_s):
    [st] = of_kind(found, "st")
    steps = [
        confirming(found, [st]),
        c.PlaceMark(channel=1, mark="j", time_s=300, offset_s=offset_s),
    ]
    after = run(found, steps)
    [episode] = [one for one in (*after.episodes, *after.set_aside) if one.lead == 1] or [None]
    assert episode is None or episode.status == "detected"
    assert any(finding.lapsed for finding in of_kind(after, "st"))
    assert after.summary.qrs_duration_s == pytest.approx(found.summary.qrs_duration_s, abs=1e-6)


def test_a_confirmed_episode_loses_its_tick_when_its_size_changes(found):
    [st] = of_kind(found, "st")
    inside = (found.beat_times_s > 270) & (found.beat_times_s < 330)
    times_s, levels_uv = found.beat_times_s[inside], found.st.level_uv[1, inside] - 45
    deeper = c.SetLevels(channel=1, times_s=tuple(times_s), levels_uv=tuple(levels_uv.tolist()))
    after = run(found, steps := [confirming(found, [st]), deeper])
    [changed] = of_kind(after, "st")
    assert (changed.status, changed.lapsed[-21:]) == ("detected", "its size has changed.")
    [again] = of_kind(amend(after, [*steps, confirming(after, [changed])]), "st")
    assert (again.status, again.lapsed) == ("confirmed", "")


def test_a_run_that_grows_lapses_and_keeps_its_note(found):
    longest = of_kind(found, "v-run")[0]
    next_s = float(found.beat_times_s[found.beat_times_s.searchsorted(longest.end_s, "right")])
    steps = [
        c.NoteFinding(span=spans_of(found, longest)[0], note="felt"),
        confirming(found, [longest]),
        c.RelabelBeats(times_s=(next_s,), label="V"),
    ]
    runs = of_kind(run(found, steps), "v-run")
    assert (len(runs), runs[0].status, runs[0].note) == (5, "detected", "felt")
    assert "bounds have changed" in runs[0].lapsed


def test_a_confirmed_finding_that_is_gone_stays_listed_and_can_be_vouched_for(found):
    pause = found.findings[0]
    steps = [confirming(found, [pause]), *(c.AddBeat(time_s=pause.start_s + s) for s in (1.2, 2.4))]
    after = run(found, steps)
    [gone] = of_kind(after, "pause")
    assert (gone.counts, gone.is_reviewed, after.summary.pause_count) == (False, False, 0)
    assert "no longer found" in gone.lapsed
    [kept] = of_kind(run(found, [*steps, confirming(after, [gone])]), "pause")
    assert (kept.counts, kept.status) == (True, "confirmed")


def test_a_drawn_finding_is_described_by_its_plugin(found):
    steps = [redrawing(found, [], [c.FindingSpan("pause", 150, 154)])]
    assert not amend(found, steps).settled
    drawn = run(found, steps).findings[0]
    assert (drawn.start_s, drawn.status, drawn.urgency) == (150, "added", "critical")


def test_changing_the_kind_leaves_no_trace_of_the_old_one(found):
    old = of_kind(found, "v-run")[0]
    new = c.FindingSpan("pause", old.start_s, old.end_s)
    after = run(found, [redrawing(found, spans_of(found, old), [new])])
    assert (after.summary.v_run_count, after.summary.pause_count) == (4, 2)


def test_a_drawn_finding_inside_a_longer_one_is_not_counted_twice(found):
    steps = [redrawing(found, [], [c.FindingSpan("st", 290, 320, 1)])]
    after = amend(found, steps)
    assert [episode.status for episode in after.episodes if episode.lead == 1] == ["detected"]
    assert "longer one" in after.set_aside[0].reason


class Underlying(RhythmMethod):
    name = "underlying"
    kinds = (
        Kind(name="chaos", title="Chaos", gravity=100, has_beats=False),
        Kind(name="flurry", title="Flurry", relabels={"S": "N"}),
    )

    def find(self, rhythm):
        yield Finding(kind="chaos", start_s=28, end_s=58, urgency="critical")
        yield Finding(kind="chaos", start_s=335, end_s=350, urgency="critical")
        yield Finding(kind="flurry", start_s=430, end_s=450, doubt="likely noise")


@pytest.fixture
def with_underlying():
    usual = Pipeline.load()
    members = (*usual.methods["rhythm"], Underlying())
    return Pipeline({**usual.methods, "rhythm": MethodSet(members)})


def test_a_rhythm_without_beats_holds_no_beat_finding_or_st(found, with_underlying):
    after = run(found, [], with_underlying)
    for start_s, end_s in (28, 58), (335, 350):
        assert not ((after.beat_times_s >= start_s) & (after.beat_times_s <= end_s)).any()
        inside = (after.trend.time_s > start_s) & (after.trend.time_s < end_s)
        assert np.isnan(after.trend.st_uv[:, inside]).all()
        others = (f for f in after.findings if f.kind != "chaos")
        assert not [f for f in others if f.start_s < end_s and f.end_s > start_s]
    assert (after.summary.pause_count, after.summary.v_run_count) == (1, 3)


def test_rejecting_it_gives_the_beats_back_at_once(found, with_underlying):
    before = run(found, [], with_underlying)
    steps = [rejecting(before, of_kind(before, "chaos"))]
    np.testing.assert_equal(amend(before, steps).beats.arrays(), found.beats.arrays())
    assert run(found, steps, with_underlying).summary.v_run_count == 5


def test_a_possible_rhythm_relabels_beats_only_once_confirmed(found, with_underlying):
    before = run(found, [], with_underlying)
    [flurry] = of_kind(before, "flurry")
    assert (flurry.urgency, before.summary.label_counts["S"]) == ("possible", 1)
    after = amend(before, [confirming(before, [flurry])])
    assert (of_kind(after, "flurry")[0].urgency, after.summary.label_counts["S"]) == ("abnormal", 0)


def test_switching_a_method_off_is_said_aloud(found):
    after = run(found, [], Pipeline.load().using("rhythm", "no-pauses"))
    assert not of_kind(after, "pause")
    assert "are off, so their findings are not sought: pauses" in after.summary.warnings[-1]


def test_what_was_signed_stays_beside_a_new_draft(found):
    signed = replace(c.SignOff.of(found, "Reviewer"), report=b"%PDF")
    assert [one.text for one in signed.findings] == [one.text for one in found.findings]
    other_patient = replace(found.recording, patient=replace(found.recording.patient, name="Other"))
    drafts = {
        "before later changes": amend(found, [signed, c.SetConclusion(text="Later")]),
        "with earlier methods": run(found, [signed], Pipeline.load().using("denoise", "none")),
        "with other details of the patient": analyse(other_patient, Pipeline.load(), [signed]),
    }
    for reason, draft in drafts.items():
        assert draft.write_up.signature is None
        [earlier] = draft.write_up.earlier_signatures
        assert (earlier.name, earlier.superseded, earlier.has_report) == ("Reviewer", reason, True)


def test_measured_and_unreadable_time_never_exceed_the_recording(found):
    marks = [c.MarkSpan(channels=(0,), start_s=s, end_s=s + 2) for s in range(120, 200, 10)]
    assert run(found, marks).summary.st_measured_s[0] <= 480 - 2 * len(marks)


def test_a_format_1_decision_does_not_hide_a_longer_critical_finding(found):
    [episode] = [one for one in found.episodes if one.lead == 1]
    old = c.EpisodeSpan(1, episode.start_s, episode.start_s + 0.6 * episode.duration_s)
    strict = Pipeline.load().setting("episodes.critical_depression_uv", 200)
    [st] = of_kind(run(found, [c.ConfirmEpisode(episode=old)], strict), "st")
    assert (st.urgency, st.status, bool(st.lapsed)) == ("critical", "detected", True)


def test_a_format_1_episode_with_other_bounds_is_rejected_at_the_first_try(found):
    [episode] = [one for one in found.episodes if one.lead == 1]
    old = c.EpisodeSpan(1, episode.start_s - 40, episode.end_s)
    before = amend(found, steps := [c.ConfirmEpisode(episode=old)])
    after = amend(found, [*steps, rejecting(before, of_kind(before, "st"))])
    assert {finding.status for finding in of_kind(after, "st")} == {"rejected"}


def test_a_resized_pause_does_not_hide_that_it_has_grown(found):
    [span] = spans_of(found, found.findings[0])
    steps = [
        redrawing(found, [span], [replace(span, start_s=span.start_s + 0.6)]),
        c.DeleteBeats(times_s=(span.end_s,)),
    ]
    [unseen] = run(found, steps).unseen_critical
    assert unseen.duration_s > span.duration_s + 0.5


def test_rejecting_a_renamed_finding_gives_the_original_back(found):
    old = of_kind(found, "v-run")[0]
    steps = [redrawing(found, spans_of(found, old), [c.FindingSpan("vf", old.start_s, old.end_s)])]
    renamed = run(found, steps)
    assert run(found, [*steps, rejecting(renamed, of_kind(renamed, "vf"))]).summary.v_run_count == 5


def test_a_beat_that_the_reviewer_labels_s_stays_s_inside_af(found):
    in_af = run(found, steps := [redrawing(found, [], [c.FindingSpan("af", 420, 470)])])
    assert in_af.summary.label_counts["S"] == 0
    times_s = tuple(found.beat_times_s[found.beats.label == "S"].tolist())
    after = amend(in_af, [*steps, c.RelabelBeats(times_s=times_s, label="S")])
    assert (after.summary.label_counts["S"], after.settled) == (1, False)


def test_a_lead_that_may_be_critical_is_not_absorbed_by_a_mild_event():
    mild = Episode(lead=0, start_s=0, peak_s=50, end_s=100, peak_uv=-110)
    limits_uv = -300, 200
    for peak_uv, count in (80, 1), (450, 2):
        doubted = of_episode(replace(mild, lead=1, peak_uv=peak_uv), limits_uv, "likely noise")
        assert len(events_of([of_episode(mild, limits_uv), doubted], ["II", "V2"])) == count


@pytest.mark.parametrize("deciding", [confirming, rejecting])
def test_a_decision_lapses_when_more_beats_make_a_run_faster(found, deciding):
    longest = of_kind(found, "v-run")[0]
    times_s = found.beat_times_s[found.beat_times_s >= longest.start_s][:3]
    added = [c.AddBeat(time_s=float(at_s), label="V") for at_s in (times_s[1:] + times_s[:-1]) / 2]
    faster = of_kind(run(found, [deciding(found, [longest]), *added]), "v-run")[0]
    assert (faster.start_s, faster.end_s) == (longest.start_s, longest.end_s)
    assert faster.status == "detected"
    assert faster.lapsed.endswith("but its rate has changed.")
