from dataclasses import replace

import numpy as np
import pytest

from workstation import Finding
from workstation.synthetic import Ectopic, synthesise
from workstation_plugins.rhythm.s_runs import SRuns

METHOD = SRuns()


def with_run(count, label="S"):
    return synthesise(60, ectopics=[Ectopic(time_s=20, label=label, count=count, rate_bpm=150)])


def all_normal(made):
    return replace(made.beats, label=np.full(len(made.beats), "N"))


def test_three_s_beats_are_a_run_and_two_are_not(find):
    assert [one.text for one in find(METHOD, with_run(3))] == ["S run of 3 beats at 150 bpm"]
    assert not find(METHOD, with_run(2))
    assert not find(METHOD, with_run(8, "V"))


def test_a_sudden_tachycardia_is_a_run_whatever_its_labels(find):
    made = with_run(40)
    (found,) = find(METHOD, made, all_normal(made))
    assert (found.text, found.doubt) == ("S run of 40 beats at 150 bpm", "")


def test_a_missed_beat_does_not_split_a_tachycardia(find):
    made = with_run(40)
    beats = all_normal(made)[np.abs(made.beat_times_s - 28) > 0.2]
    beats = replace(beats, rr_s=np.diff(beats.sample, prepend=np.nan) / made.fs_hz)
    (found,) = find(METHOD, made, beats)
    assert found.duration_s == pytest.approx(39 * 0.4, abs=0.01)


def test_a_sinus_tachycardia_is_no_run(find):
    assert not find(METHOD, synthesise(60, rate_bpm=[(10, 60), (22, 150), (50, 90)]))


def test_a_strip_that_is_fast_throughout_is_possible(find):
    (found,) = find(METHOD, synthesise(20, rate_bpm=180))
    assert "sinus tachycardia" in found.doubt


def test_there_is_none_inside_af(find):
    made, af = with_run(40), Finding(kind="af", start_s=0, end_s=60)
    assert not find(METHOD, made, all_normal(made), underlying=(af,))
