import math
from dataclasses import replace

import pytest

from workstation.pipeline.config import Pipeline
from workstation.recording.importer import ImportOptions, open_recording
from workstation.review import corrections as c
from workstation.review.amendment import amend
from workstation.review.analysis import analyse
from workstation.review.journal import Review


@pytest.fixture
def span(found):
    return c.EpisodeSpan.of(found.episodes[0], found.recording)


def test_confirming_changes_nothing_but_the_status(found, span):
    after = amend(found, [c.ConfirmEpisode(episode=span)])
    assert after.settled
    assert repr(after.episodes) == repr((replace(found.episodes[0], status="confirmed"),))
    assert after.summary.unreviewed_count == 0


def test_a_rejected_episode_stays_listed_and_leaves_the_burden(found, span):
    after = amend(found, [c.RejectEpisode(episode=span, reason="posture")])
    assert [(e.status, e.reason) for e in after.episodes] == [("rejected", "posture")]
    assert (after.summary.episode_count, after.summary.st_burden_s) == (0, 0)


def test_new_bounds_give_new_measures(found, span):
    inner = c.EpisodeSpan(1, 380, 420)
    [episode] = amend(found, [c.RedrawEpisodes(before=(span,), after=(inner,))]).episodes
    assert (episode.status, episode.start_s, episode.end_s) == ("changed", 380, 420)
    assert episode.peak_uv == pytest.approx(-220, abs=25)
    assert episode.area_uv_s == pytest.approx(220 * 40, rel=0.12)


def test_a_note_survives_a_split_and_a_merge(found, span):
    halves = (replace(span, end_s=400), replace(span, start_s=410))
    steps = [
        c.NoteEpisode(episode=span, note="stairs"),
        c.RedrawEpisodes(before=(span,), after=halves),
    ]
    assert [episode.note for episode in amend(found, steps).episodes] == ["stairs"] * 2
    merged = amend(found, [*steps, c.RedrawEpisodes(before=halves, after=(span,))])
    assert [episode.note for episode in merged.episodes] == ["stairs"]


def test_an_episode_drawn_where_nothing_is_measured_has_no_size(found):
    marked = c.MarkSpan(channels=(0,), start_s=100, end_s=200)
    added = amend(found, [marked, c.RedrawEpisodes(after=(c.EpisodeSpan(0, 130, 170),))]).episodes[
        0
    ]
    assert added.status == "added"
    assert math.isnan(added.peak_uv)


def test_another_pipeline_does_not_overwrite_a_decision(found, span):
    steps = [c.ReshapeEpisode(episode=span, shape="convex"), c.RejectEpisode(episode=span)]
    [episode] = analyse(found.recording, Pipeline.load("lee-park-1998"), steps).episodes
    assert (episode.status, episode.shape, episode.end_s) == ("rejected", "convex", span.end_s)


def test_a_decision_follows_its_lead_when_others_are_left_out(found, span):
    only_v5 = open_recording(found.recording.path, ImportOptions(leads="V5"))
    assert only_v5.fingerprint == found.recording.fingerprint
    [episode] = analyse(only_v5, Pipeline.load(), [c.ConfirmEpisode(episode=span)]).episodes
    assert (episode.lead, episode.status) == (0, "confirmed")


def test_a_signature_holds_only_for_what_was_signed(found, span):
    signed, confirm = c.SignOff.of(found, "Reviewer"), c.ConfirmEpisode(episode=span)
    assert amend(found, [signed]).write_up.signature.name == "Reviewer"
    assert amend(found, [signed, confirm]).write_up.signature is None
    assert amend(found, [confirm, signed]).write_up.signature is None
    other = Pipeline.load().setting("st.offset_s", 0.06)
    assert analyse(found.recording, other, [signed]).write_up.signature is None


def test_an_episode_that_was_covered_for_a_while_comes_back(found, span):
    earlier = replace(span, start_s=100, end_s=200)
    too_long = replace(earlier, end_s=550)
    corrections = [
        c.RedrawEpisodes(before=(earlier,), after=(too_long,)),
        c.RedrawEpisodes(before=(too_long,), after=(replace(earlier, end_s=250),)),
    ]
    assert [e.status for e in amend(found, corrections[:1]).episodes] == ["changed"]
    assert [e.status for e in amend(found, corrections).episodes] == ["changed", "detected"]


def test_a_signature_does_not_pass_to_as_many_other_corrections(found, span):
    signer, other = Review.of(found.recording), Review.of(found.recording)
    signer.apply(c.ConfirmEpisode(episode=span))
    other.refresh()
    other.undo()
    other.apply(c.RejectEpisode(episode=span))

    def signature():
        signer.apply(c.SignOff.of(amend(found, signer.corrections), "Reviewer"))
        return amend(found, Review.of(found.recording).corrections).write_up.signature

    assert signature() is None
    assert signature().name == "Reviewer"
