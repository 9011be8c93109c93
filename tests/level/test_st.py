from dataclasses import replace

import numpy as np
import pytest

from workstation import analyze
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb
from workstation_plugins.st import JOffset, RateAdaptive


def measured(method, made):
    return method.measure(made.ecg, made.beats, made.waves)


@pytest.mark.parametrize(("rate_bpm", "offset_s"), [(60, 0.08), (115, 0.08), (125, 0.06)])
def test_j_offset_reads_the_true_level(rate_bpm, offset_s):
    episode = StEpisode(start_s=0, end_s=20, peak_uv=-200, shape="downsloping")
    made = synthesise(20, rate_bpm=rate_bpm, variability=0, episodes=[episode])
    st = measured(JOffset(), replace(made, mv=made.mv + 7))
    np.testing.assert_allclose(st.point_s - made.waves.j_s, offset_s)
    np.testing.assert_allclose(st.level_uv, made.st.level_uv, atol=3)


def test_an_early_beat_does_not_move_the_st_point():
    made = synthesise(20, rate_bpm=100, ectopics=[Ectopic(time_s=10, label="S")])
    np.testing.assert_allclose(measured(JOffset(), made).point_s - made.waves.j_s, 0.08)


@pytest.mark.parametrize("method", [JOffset(), RateAdaptive()])
def test_a_beat_without_marks_has_no_level(method):
    made = synthesise(10)
    made.waves.iso_s[0, 3] = made.waves.j_s[0, 3] = np.nan
    assert np.argwhere(np.isnan(measured(method, made).level_uv)).tolist() == [[0, 3]]


@pytest.mark.parametrize("fs_hz", [250, 1000])
@pytest.mark.parametrize(("rate_bpm", "delay_ms"), [(60, 99), (120, 84), (150, 80)])
def test_rate_adaptive_counts_from_r_or_from_s(fs_hz, rate_bpm, delay_ms):
    made = synthesise(10, fs_hz=fs_hz, leads=["V5", "V1"], rate_bpm=rate_bpm, variability=0)
    qrs = made.ecg.around(made.beats.sample, 0.06, 0.06)[:, 4]
    peaks_s = np.array([qrs[0].argmax(), qrs[1].argmin()]) / fs_hz - 0.06
    point_s = measured(RateAdaptive(), made).point_s[:, 4]
    np.testing.assert_allclose(1000 * (point_s - peaks_s), delay_ms, atol=0.5)


def test_the_default_trend_is_within_15_uv_under_wander_and_noise(tmp_path):
    made = synthesise(
        180,
        rate_bpm=[(0, 60), (180, 180)],
        episodes=[StEpisode(start_s=40, end_s=170, peak_uv=-200, lead=1)],
        wander_mv=0.5,
        muscle_uv=50,
        mains_uv=100,
    )
    trend = analyze(write_wfdb(made, tmp_path / "made")).trend
    true_uv = [np.interp(trend.time_s, made.beat_times_s, uv) for uv in made.st.level_uv]
    assert np.sqrt(np.mean((trend.st_uv - true_uv) ** 2)) < 15


@pytest.mark.parametrize("preset", ["lee-park-1998", "jeong-yu-2007"])
def test_a_papers_preset_finds_an_episode(preset, tmp_path):
    episode = StEpisode(start_s=60, end_s=170, peak_uv=-250, lead=1)
    made = synthesise(200, fs_hz=360, episodes=[episode], wander_mv=0.2, muscle_uv=20)
    (found,) = analyze(write_wfdb(made, tmp_path / "made"), preset).episodes
    assert found.lead == 1
    assert found.peak_uv == pytest.approx(-250, abs=40)
