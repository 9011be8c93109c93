from types import SimpleNamespace

import numpy as np
import pytest

from workstation import Beats
from workstation.pipeline.trend import trend_of


def trend(time_s, level_uv, label=None):
    sample = np.rint(np.array(time_s) * 100).astype(int)
    label = np.array(list(label or "N" * len(sample)), "U1")
    beats = Beats(sample, label, np.zeros(len(sample), int), np.diff(time_s, prepend=np.nan))
    recording = SimpleNamespace(fs_hz=100, sample_count=1500)
    return trend_of(recording, beats, np.array([level_uv], np.float32), None, None)


def test_a_point_is_the_mean_of_the_middle_half():
    found = trend(np.arange(8) * 1.5 + 1, [-900, 0, 10, 20, 30, 60, 70, 900])
    assert (found.time_s[1], found.st_uv[0, 1], found.rate_bpm[1]) == (7.5, 30, 40)


def test_ectopics_and_their_neighbours_do_not_count():
    found = trend(np.arange(7) + 4.0, [10, 10, 500, 500, 500, 10, 10], "NNNVNNN")
    assert found.st_uv[0, 1] == 10


@pytest.mark.parametrize("count", [0, 1, 2])
def test_too_few_beats_give_no_figure(count):
    found = trend(np.arange(count) + 7.0, [10] * count)
    assert np.isnan([*found.st_uv[0], *found.error_uv[0], *found.rate_bpm]).all()
