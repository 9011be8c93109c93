from dataclasses import replace

import numpy as np
import pytest
import pywt

from workstation import Ecg
from workstation.synthetic import TWELVE_LEADS, Artefact, Ectopic, StEpisode, synthesise
from workstation_plugins.baseline import (
    AdaptiveFilter,
    Highpass,
    MorphologyPair,
    OpenClose,
    Spline,
    WaveletAdaptiveFilter,
)
from workstation_plugins.st import JOffset


def st_error_uv(method, made, ecg=None):
    """(leads, beats): read at the true marks, against the same reading of the clean signal."""
    ecg = ecg or made.ecg
    levelled = replace(ecg, mv=ecg.mv - method.estimate(ecg, made.beats))
    found, true = (JOffset().measure(e, made.beats, made.waves) for e in (levelled, made.clean_ecg))
    return found.level_uv - true.level_uv


def triangle_response_mv(method, fs_hz):
    """At the end of a 1.5 mV, 100 ms triangle, which is the end of a Haar block too."""
    j = 2048
    mv = 1.5 * np.maximum(1 - np.abs((np.arange(2 * j) - j) / fs_hz + 0.05) / 0.05, 0)
    return -method.estimate(Ecg.from_array(mv, fs_hz), None)[0, j]


@pytest.mark.parametrize("fs_hz", [250, 360, 1000])
@pytest.mark.parametrize(
    ("method", "paper_mv"),
    [(WaveletAdaptiveFilter(), -0.032), (AdaptiveFilter(), -0.462), (Highpass(), -0.297)],
)
def test_the_triangle_of_lee_and_park(method, paper_mv, fs_hz):
    assert triangle_response_mv(method, fs_hz) == pytest.approx(paper_mv, rel=0.05)


def test_waf_is_an_lms_filter_on_the_seventh_haar_approximation():
    mv = synthesise(20, fs_hz=360, leads=["II"], wander_mv=0.5).mv[0, : 50 * 128]
    approximation, *details = pywt.wavedec(mv.astype(float), "haar", level=7)
    weight, errors = approximation[0], []
    for value in approximation:
        errors.append(value - weight)
        weight += 0.15 * errors[-1]
    found = mv - WaveletAdaptiveFilter().estimate(Ecg.from_array(mv, 360), None)[0]
    np.testing.assert_allclose(found, pywt.waverec([np.array(errors), *details], "haar"), atol=1e-5)


def test_smoothing_removes_the_steps_of_waf():
    ramp = Ecg.from_array(np.arange(7200) / 3600, 360)
    steps, lines = (WaveletAdaptiveFilter(smooth=s).estimate(ramp, None) for s in (False, True))
    assert np.diff(lines).max() < np.diff(steps).max() / 50


def test_zero_phase_treats_both_sides_of_a_wave_alike():
    mv = np.zeros(7201)
    mv[3590:3611] = 1
    wander = Highpass(zero_phase=True).estimate(Ecg.from_array(mv, 360), None)[0]
    assert wander.max() > 0.05
    np.testing.assert_allclose(wander, wander[::-1], atol=1e-5)


@pytest.mark.parametrize("method", [MorphologyPair(), MorphologyPair(median=False), OpenClose()])
def test_morphology_removes_waves_of_either_sign_and_keeps_a_drift(method):
    time_s = np.arange(3600) / 360
    phase_s = time_s % 1
    waves = 1.0 * (np.abs(phase_s - 0.2) < 0.04) - 0.5 * (np.abs(phase_s - 0.7) < 0.1)
    wander = method.estimate(Ecg.from_array(waves + 0.02 * time_s, 360), None)[0]
    np.testing.assert_allclose(wander[360:-360], 0.02 * time_s[360:-360], atol=0.01)


@pytest.mark.parametrize("rate_bpm", [40, 90, 120])
def test_a_length_that_follows_the_rate_lowers_the_scatter_of_st(rate_bpm):
    made = synthesise(60, rate_bpm=rate_bpm, wander_mv=0.5)
    fixed, following = (st_error_uv(MorphologyPair(follow_rate=f), made) for f in (False, True))
    assert following.std() < fixed.std()


@pytest.mark.parametrize("rate_bpm", [60, 180])
def test_the_spline_removes_wander_and_leaves_a_depressed_st(rate_bpm):
    depression = StEpisode(start_s=10, end_s=50, peak_uv=-300)
    made = synthesise(60, rate_bpm=rate_bpm, wander_mv=0.5, episodes=[depression])
    assert st_error_uv(Spline(), made)[:, 3:-3].std() < 5
    left_mv = made.mv - Spline().estimate(made.ecg, made.beats) - made.clean_mv
    assert np.abs(left_mv[:, 1000:-1000]).max() < 0.04


def test_the_spline_takes_no_knot_from_an_ectopic():
    ectopics = [Ectopic(time_s=10, coupling=0.4), Ectopic(time_s=20, label="S", coupling=0.4)]
    made = synthesise(30, ectopics=ectopics, t_scale=2)
    assert np.abs(Spline().estimate(made.ecg, made.beats)).max() < 0.01


def test_a_jump_does_not_swing_the_spline_under_the_next_beats():
    made = synthesise(30)
    jump = made.beats.sample[15] + 125
    ecg = replace(made.ecg, mv=made.mv + np.float32(2) * (np.arange(made.mv.shape[1]) >= jump))
    assert np.abs(np.delete(st_error_uv(Spline(), made, ecg), 15, axis=1)).max() < 2


def test_an_unreadable_span_bends_the_spline_neither_beside_it_nor_in_another_lead():
    made = synthesise(40, artefacts=[Artefact(start_s=15, end_s=25, rms_mv=2, lead=0)])
    usable = made.ecg.usable
    usable[0, 15 * 250 : 25 * 250] = False
    error_uv = st_error_uv(Spline(), made, replace(made.ecg, usable=usable))
    beside = (made.beat_times_s < 14.8) | (made.beat_times_s > 25.2)
    assert np.abs(error_uv[0, beside]).max() < 5
    assert np.abs(error_uv[1]).max() < 5


def test_without_beats_the_spline_follows_the_median():
    made = synthesise(30)
    ecg = replace(made.ecg, mv=made.mv + 5)
    np.testing.assert_allclose(Spline().estimate(ecg, made.beats[:0]), 5, atol=0.05)


@pytest.mark.parametrize("lost", [(), ("II", "V1", "V3", "V5")])
def test_the_spline_levels_each_of_twelve_leads_whichever_are_lost(lost):
    made = synthesise(60, leads=TWELVE_LEADS, wander_mv=0.5)
    is_kept = ~np.isin(TWELVE_LEADS, lost)
    usable = made.ecg.usable & is_kept[:, None]
    ecg = replace(made.ecg, mv=made.ecg.mv * usable, usable=usable)
    assert np.abs(st_error_uv(Spline(), made, ecg)[is_kept, 3:-3]).max() < 10
