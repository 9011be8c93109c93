from itertools import pairwise

import numpy as np
import pytest

from workstation.model.exercise import ExerciseProtocol, ExerciseTest
from workstation.pipeline.config import Pipeline
from workstation.review import corrections as c
from workstation.review import measurements
from workstation.review.amendment import amend
from workstation.review.analysis import analyse
from workstation.review.decisions import decide


@pytest.fixture(params=["at once", "settled"])
def corrected(request, found):
    """What is shown straight after corrections must hold once the methods have run again."""
    if request.param == "at once":
        return lambda *corrections: amend(found, corrections)
    return lambda *corrections: analyse(found.recording, Pipeline.load(), corrections)


def between(analysis, start_s, end_s):
    time_s = analysis.beat_times_s
    return tuple(time_s[(time_s >= start_s) & (time_s < end_s)].tolist())


def test_beats_labelled_v_leave_the_trend_and_enter_the_counts(found, corrected):
    times_s = between(found, 200, 240)
    after = corrected(c.RelabelBeats(times_s=times_s, label="V"))
    assert after.summary.label_counts["V"] == 2 + len(times_s) == 2 + after.corrected.sum()
    assert after.summary.v_run_count == after.settled  # Findings follow once the methods have run.
    assert np.isnan(after.trend.st_uv[:, 42:46]).all()
    np.testing.assert_allclose(after.trend.st_uv[:, :30], found.trend.st_uv[:, :30], atol=0.5)


def test_deleted_beats_make_a_pause_and_an_added_one_ends_it(found, corrected):
    gone = c.DeleteBeats(times_s=between(found, 100, 200)[:2])
    paused = corrected(gone)
    assert (np.nanmax(paused.beats.rr_s) > 2, paused.summary.pause_count) == (True, paused.settled)
    after = corrected(gone, *[c.AddBeat(time_s=time_s, label="S") for time_s in gone.times_s])
    assert (after.summary.pause_count, after.summary.label_counts["S"]) == (0, 2)
    np.testing.assert_array_equal(after.beats.sample, found.beats.sample)


@pytest.mark.parametrize("steps_s", [[0.02], [0.3], [0.12] * 3, [0.2, -0.2]])
def test_a_moved_beat_is_still_one_beat(found, corrected, steps_s):
    stops_s = (found.beat_times_s[50] + np.cumsum([0, *steps_s])).tolist()
    after = corrected(*[c.MoveBeat(from_s=a, to_s=b, label="N") for a, b in pairwise(stops_s)])
    assert len(after.beats) == len(found.beats)
    assert after.beat_times_s[50] == pytest.approx(stops_s[-1], abs=0.003)


def test_a_new_template_takes_only_its_beats(found, corrected):
    after = corrected(c.GroupBeats(times_s=tuple(found.beat_times_s[10:13])))
    assert np.flatnonzero(after.beats.group > found.beats.group.max()).tolist() == [10, 11, 12]


def test_a_span_marked_in_one_lead_has_no_st_there(found, corrected):
    after = corrected(c.MarkSpan(channels=(1,), start_s=100, end_s=160))
    inside = (after.beat_times_s > 100) & (after.beat_times_s < 160)
    assert np.isnan(after.st.level_uv[1, inside]).all()
    assert np.isfinite(after.st.level_uv[0, inside]).all()
    assert np.isnan(after.trend.st_uv[1, 22:30]).all()


def test_a_span_marked_in_every_lead_has_no_beats_and_is_no_pause(found, corrected):
    marked = c.MarkSpan(channels=(0, 1), start_s=100, end_s=160)
    after = corrected(marked)
    assert not between(after, 100, 160)
    assert (after.summary.pause_count, after.summary.analysable_s) == (0, 540)
    given_back = corrected(marked, c.MarkSpan(channels=(0,), start_s=90, end_s=170, readable=True))
    assert between(given_back, 100, 160) == between(found, 100, 160)


def test_corrections_outlast_a_change_of_detector(found):
    time_s = found.beat_times_s
    corrections = [
        c.RelabelBeats(times_s=(time_s[20],), label="F"),
        c.DeleteBeats(times_s=(time_s[30],)),
    ]
    other = analyse(found.recording, Pipeline.load().using("qrs", "slope-fold"), corrections)
    assert other.beat_times_s[other.beats.label == "F"] == pytest.approx([time_s[20]], abs=0.1)
    assert not between(other, time_s[30] - 0.3, time_s[30] + 0.3)


@pytest.mark.parametrize("mark", ["iso", "j", "st"])
def test_a_placed_mark_moves_that_lead_alone_and_its_level(found, mark):
    def offsets_s(analysis):
        return {"iso": analysis.waves.iso_s, "j": analysis.waves.j_s, "st": analysis.st.point_s}[
            mark
        ]

    near = np.abs(found.beat_times_s - 200) < 7
    wanted_s = float(np.median(offsets_s(found)[1, near])) + 0.06
    placed = c.PlaceMark(channel=1, mark=mark, time_s=200, offset_s=wanted_s)
    assert not amend(found, [placed]).settled
    after = analyse(found.recording, Pipeline.load(), [placed])
    assert np.median(offsets_s(after)[1, near]) == pytest.approx(wanted_s, abs=0.001)
    change_uv = np.abs(np.median((after.st.level_uv - found.st.level_uv)[:, near], axis=1))
    assert change_uv[0] < 0.5
    assert change_uv[1] > 20


def test_levels_taken_from_another_method_enter_the_trend(found):
    times_s = between(found, 100, 140)
    taken = c.SetLevels(channel=0, times_s=times_s, levels_uv=(77.0,) * len(times_s))
    assert not amend(found, [taken]).settled
    after = analyse(found.recording, Pipeline.load(), [taken])
    assert (after.trend.st_uv[0, 22:26].tolist(), after.taken_level_count) == (
        [77] * 4,
        len(times_s),
    )
    np.testing.assert_array_equal(after.st.level_uv[1], found.st.level_uv[1])


@pytest.mark.parametrize(("proposed", "reference_s"), [(True, None), (False, (60, 120))])
def test_only_accepted_exercise_times_choose_the_reference(proposed, reference_s):
    protocol = ExerciseProtocol(name="Walk", stages=())
    test = ExerciseTest(protocol=protocol, start_s=120, peak_s=300, end_s=500, proposed=proposed)
    assert decide([c.SetExercise(test=test)]).reference_s == reference_s


def test_a_chosen_reference_span_is_the_zero(found):
    after = analyse(found.recording, Pipeline.load(), [c.SetReference(span_s=(390, 420))])
    assert np.abs(after.deviation_uv[1, 79:83]).max() < 20
    assert np.median(after.deviation_uv[1, :40]) == pytest.approx(220, abs=30)


def test_measuring_some_blocks_again_equals_measuring_all(found, monkeypatch):
    corrections = [c.RelabelBeats(times_s=between(found, 296, 299), label="V")]
    in_blocks = analyse(found.recording, Pipeline.load(), corrections)
    monkeypatch.setattr(measurements, "_BLOCK_S", 600)
    whole = analyse(found.recording, Pipeline.load(), corrections)
    np.testing.assert_allclose(in_blocks.st.level_uv, whole.st.level_uv, atol=0.5)
    np.testing.assert_allclose(in_blocks.trend.stack.uv, whole.trend.stack.uv, atol=0.5)
    assert amend(in_blocks, corrections).settled
    assert not amend(in_blocks, []).settled


def test_two_beats_put_either_side_of_a_found_one_are_two(found, corrected):
    time_s = found.beat_times_s[50]
    moved = c.MoveBeat(from_s=time_s, to_s=time_s - 0.12, label="V")
    after = corrected(moved, c.AddBeat(time_s=time_s + 0.12, label="V"))
    assert between(after, time_s - 0.3, time_s + 0.3) == pytest.approx(
        [time_s - 0.12, time_s + 0.12]
    )


def test_an_added_beat_outlasts_the_deletion_of_its_false_neighbour(found, corrected):
    """The detector of the day had marked the P wave. This one marks neither place exactly."""
    time_s = found.beat_times_s[50]
    added = c.AddBeat(time_s=time_s + 0.04, label="S")
    after = corrected(added, c.DeleteBeats(times_s=(time_s - 0.14,)))
    assert (len(after.beats), after.beats.label[50]) == (len(found.beats), "S")
