import numpy as np
import pytest

from workstation.comparison.counterparts import counterparts
from workstation.comparison.listing import Disagreements
from workstation.comparison.sides import compare
from workstation.comparison.truth import reviewed_truth
from workstation.errors import WorkstationError
from workstation.model.episodes import Episode
from workstation.pipeline.config import Pipeline
from workstation.review import corrections as c
from workstation.review.analysis import analyse

FLAWS = {
    "beat": {"qrs": "careless"},
    "label": {"labels": "all-normal"},
    "st": {"st": "raised"},
    "episode": {"episodes": "one-eyed"},
    "shape": {"shape": "wavy"},
}


def of_kind(listed, kind):
    return [one for one in listed if one.kind == kind]


def answer_in(analysis, one):
    if one.kind in ("episode", "shape"):
        standing = [e for e in analysis.episodes if e.status != "rejected" and e.lead == one.lead]
        return standing[0].shape if one.kind == "shape" else len(standing) == 1
    beat = np.flatnonzero(abs(analysis.beat_times_s - one.time_s) < 0.1)
    if one.kind == "st":
        return analysis.st.level_uv[one.lead, beat].item()
    return analysis.beats.label[beat].item() if len(beat) else "none"


def test_a_missed_and_a_false_beat_are_found_and_ruled_on(against):
    listed = against(qrs="careless")
    missed, false = of_kind(listed, "beat")
    assert 10 < missed.time_s < 11 < 30 < false.time_s < 32
    assert (missed.values, false.values[0]) == (["N", "none"], "none")
    for one in missed, false:
        assert one.ruling(listed.comparison.annotated).right == (True, False)
        assert one.cause == "qrs"


def test_st_is_a_run_of_beats_and_follows_the_chosen_amount(against):
    (one,) = listed = against(st="raised")
    times_s = listed.comparison.analyses[0].beat_times_s
    assert (one.kind, one.lead) == ("st", 1)
    assert len(one.rows) == ((times_s > 70) & (times_s < 75)).sum()
    assert one.values[1] - one.values[0] == pytest.approx(80, abs=0.01)
    assert len(Disagreements.of(listed.comparison, 81)) == 0


def test_an_st_level_is_blamed_on_the_filter_before_the_detector(against):
    listed = against(qrs="careless", baseline="highpass")
    assert {one.kind: one.cause for one in listed}.items() >= {("beat", "qrs"), ("st", "baseline")}


def test_no_run_of_st_is_longer_than_a_minute_and_none_is_lost(against):
    listed = Disagreements.of(against(baseline="highpass").comparison, 5)
    runs = of_kind(listed, "st")
    assert max(one.span_s[1] - one.span_s[0] for one in runs) < 60
    assert sum(len(one.rows) for one in runs) == (listed.comparison.beats.spread_uv > 5).sum() > 300


@pytest.mark.parametrize("kind", FLAWS)
def test_either_answer_can_be_taken_whichever_side_is_in_use(against, recording, kind):
    listed = against(**FLAWS[kind])
    comparison, one = listed.comparison, of_kind(listed, kind)[0]
    sides = comparison.beats, comparison.analyses
    for in_use in comparison.sides:
        made, reviewed = [], in_use.analysis
        for side in 0, 1, 0:
            made += one.corrections(side, reviewed)
            reviewed = analyse(recording, in_use.pipeline, made)
            assert answer_in(reviewed, one) == answer_in(comparison.analyses[side], one)
            ruling = one.ruling(reviewed_truth(*sides, reviewed, made))
            assert ruling.right == (side == 0, side == 1)


def test_deleting_a_second_mark_never_deletes_the_beat_beside_it(against):
    listed = against({"qrs.echo_s": 0.1}, qrs="careless")
    echo, (clean, doubled) = of_kind(listed, "beat")[-1], listed.comparison.analyses
    with pytest.raises(WorkstationError, match="too close to another beat"):
        echo.corrections(0, clean)
    assert echo.corrections(0, doubled) == [c.DeleteBeats(times_s=(echo.time_s,))]


def test_a_beat_in_a_span_marked_unreadable_is_not_taken_in_vain(against, recording):
    missed = of_kind(against(qrs="careless"), "beat")[0]
    reviewed = analyse(
        recording, Pipeline.load(), [c.MarkSpan(channels=(0, 1), start_s=8, end_s=14)]
    )
    with pytest.raises(WorkstationError, match="marked unreadable"):
        missed.corrections(0, reviewed)


def test_four_sides_list_each_thing_once_with_every_verdict(recording):
    uses = {}, {"qrs": "careless"}, {"episodes": "one-eyed"}, {"labels": "all-normal"}
    comparison = compare(recording, [Pipeline.load(use=use) for use in uses], annotator="atr")
    listed = Disagreements.of(comparison)
    assert (listed.counts()["beat"], listed.counts()["episode"]) == (2, 1)
    assert (np.diff(listed.places.time_s) >= 0).all()
    rulings = (one.ruling(comparison.annotated) for one in listed)
    expected = [np.where(r.right, 1, -1).tolist() if r else [0] * 4 for r in rulings]
    assert listed.verdicts(comparison.annotated).T.tolist() == expected
    assert [1, 1, -1, 1] in expected
    assert [1, 1, 1, -1] in expected


def test_an_elevation_is_not_a_depression_nor_is_a_touch_a_match():
    def episode(start_s, end_s, peak_uv):
        middle_s = (start_s + end_s) / 2
        return Episode(lead=0, start_s=start_s, peak_s=middle_s, end_s=end_s, peak_uv=peak_uv)

    own, same = episode(100, 200, -150), episode(110, 190, -120)
    assert counterparts(own, [episode(100, 200, 150), same]) == [same]
    assert counterparts(own, [episode(195, 400, -150)]) == []
