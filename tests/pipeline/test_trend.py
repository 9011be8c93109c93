from types import SimpleNamespace

import numpy as np
import pytest

from workstation import Beats
from workstation.pipeline.trend import trend_of


def trend(time_s, level_uv, label=None, group=None):
    sample = np.rint(np.array(time_s) * 100).astype(int)
    label = np.array(list(label or "N" * len(sample)), "U1")
    group = np.array(group or [0] * len(sample), int)
    beats = Beats(sample, label, group, np.diff(time_s, prepend=np.nan))
    recording = SimpleNamespace(fs_hz=100, sample_count=1500)
    return trend_of(recording, beats, np.array([level_uv], np.float32), None, None)


def test_a_point_is_the_mean_of_the_middle_half():
    found = trend(np.arange(8) * 1.5 + 1, [-900, 0, 10, 20, 30, 60, 70, 900])
    assert (found.time_s[1], found.st_uv[0, 1], found.rate_bpm[1]) == (7.5, 30, 40)


def test_bigeminy_is_measured_on_its_normal_beats():
    time_s = np.cumsum([1.1, 0.5] * 9)
    assert trend(time_s, [10, 500] * 9, "NV" * 9).st_uv[0, 1] == 10


@pytest.mark.parametrize(
    ("label", "rr_s", "counted"),
    [
        ("NNVNN", [1, 0.5, 1.5, 1], "NN.NN"),
        ("NNVNN", [1, 0.5, 0.5, 1], "NN..N"),  # interpolated: the next beat is on its T wave
        ("NNVNN", [1, 0.25, 1.5, 1], "N..NN"),  # it cuts the ST segment before it short
        ("NNSNN", [1, 0.5, 1.2, 1], "NN.NN"),
        ("NNSNN", [1, 0.7, 1.2, 1], "NNSNN"),
        ("NSSSN", [0.4, 0.4, 0.4, 1], "NSSSN"),
        ("NNNNN", [0.9, 0.4, 0.7, 0.6], "NN.NN"),  # AF
        ("NQFVN", [1, 1, 1, 1], "N...N"),
    ],
)
def test_which_beats_are_trusted(label, rr_s, counted):
    beats = Beats(np.arange(5), np.array([*label]), np.zeros(5, int), np.array([np.nan, *rr_s]))
    assert "".join(np.where(beats.trusted, beats.label, ".")) == counted


@pytest.mark.parametrize("grouped", [True, False])
@pytest.mark.parametrize("second", [[0] * 8 + [1] * 6, [0, 1] * 7, [0] * 6 + [1] * 8])
def test_two_patterns_of_conduction_are_never_mixed(second, grouped):
    level_uv = 300 * np.array(second) + np.random.default_rng(0).normal(0, 15, 14)
    found = trend(np.arange(14) + 0.5, level_uv, group=second if grouped else None)
    assert found.st_uv[0, 1] == pytest.approx(300 * (sum(second) > 7), abs=15)


@pytest.mark.parametrize("count", [3, 5, 7, 11, 15, 30])
def test_twice_the_error_holds_the_truth_19_times_in_20(count):
    time_s = (np.arange(count) + 0.5) * 15 / count
    beats = Beats(100 * time_s, np.full(count, "N"), np.zeros(count, int), np.ones(count))
    level_uv = np.random.default_rng(0).normal(0, 30, (2000, count))
    found = trend_of(SimpleNamespace(fs_hz=100, sample_count=1500), beats, level_uv, None, None)
    assert 0.92 < np.mean(np.abs(found.st_uv[:, 1]) < 2 * found.error_uv[:, 1]) < 0.98


@pytest.mark.parametrize("count", [0, 1, 2])
def test_too_few_beats_give_no_figure(count):
    found = trend(np.arange(count) + 7.0, [10] * count)
    assert np.isnan([*found.st_uv[0], *found.error_uv[0], *found.rate_bpm]).all()
