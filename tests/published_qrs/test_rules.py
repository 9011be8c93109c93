"""Each paper's own rules, on trains of triangular beats."""

from dataclasses import replace

import numpy as np
import pytest
import pywt

from workstation import Ecg, Focus
from workstation.synthetic import Artefact, synthesise
from workstation_plugins.denoise.wavelet_threshold import WaveletThreshold
from workstation_plugins.qrs.phase_portrait import PhasePortrait
from workstation_plugins.qrs.slope_fold import SlopeFold
from workstation_plugins.qrs.summed_wavelet import SummedWavelet

FS_HZ = 360
REGULAR = dict.fromkeys(range(1, 40), 1.0)


def train(heights_mv):
    """80 ms triangles, by their times."""
    time_s = np.arange((max(heights_mv) + 1) * FS_HZ) / FS_HZ
    mv = sum(mv * np.maximum(1 - abs(time_s - at_s) / 0.04, 0) for at_s, mv in heights_mv.items())
    return Ecg.from_array(mv, FS_HZ)


def finds(method, ecg, time_s):
    return bool((abs(method.detect(ecg) / FS_HZ - time_s) < 0.05).any())


def curve(method, ecg, name, time_s=20):
    panels = method.explain(ecg, Focus(time_s)).panels
    return next(curve for panel in panels for curve in panel.curves if curve.name == name)


def threshold_at(method, ecg, time_s):
    threshold = curve(method, ecg, "Threshold")
    return np.interp(time_s, threshold.x, threshold.y)


@pytest.mark.parametrize("level", [3, 4])
def test_the_bands_are_the_haar_details(level):
    ecg = Ecg.from_array(synthesise(8, fs_hz=FS_HZ, leads=["II"], muscle_uv=30).mv, FS_HZ)
    details = pywt.mra(WaveletThreshold().clean(ecg)[0], "haar", level=4, transform="swt")
    ours = curve(SummedWavelet(), ecg, f"D{level}", 4).y
    np.testing.assert_allclose(ours[20:-20], details[-level][20:-20], atol=1e-5)


def test_the_wavelet_threshold_moves_a_fifth_of_the_way_to_30_percent_of_each_peak():
    ecg = train(REGULAR | {20: 1.5})
    peak = curve(SummedWavelet(), ecg, "|D3 + D4|").y[19 * FS_HZ]
    thresholds = threshold_at(SummedWavelet(), ecg, [19.5, 20.5, 21.5])
    assert thresholds / peak == pytest.approx([0.3, 0.33, 0.324], rel=1e-3)


def test_a_small_beat_is_found_only_by_searching_a_long_interval_again():
    ecg = train(REGULAR | {20: 0.15})
    assert "searched again" in SummedWavelet().explain(ecg, Focus(20)).text
    assert not finds(SummedWavelet(long_rr=2.1), ecg, 20)
    assert not finds(SummedWavelet(search_back=0.6), ecg, 20)


def test_a_search_back_drops_what_is_under_a_tenth_in_both_bands():
    assert finds(SummedWavelet(), train(REGULAR | {20: 0.11}), 20)
    assert not finds(SummedWavelet(), train(REGULAR | {20: 0.09}), 20)


def test_the_next_search_starts_half_an_interval_on():
    strict = SummedWavelet(keep_early_beats=False)
    assert finds(strict, train(REGULAR | {20.55: 1}), 20.55)
    assert not finds(strict, train(REGULAR | {20.45: 1}), 20.45)
    assert finds(SummedWavelet(), train(REGULAR | {20.45: 1}), 20.45)
    assert not finds(SummedWavelet(), train(REGULAR | {20.45: 0.4}), 20.45)


def test_the_start_point_forgets_the_stage_before():
    """After 1 s intervals and then 0.6 s ones, it is at 0.34 s; in a new stage, at 0.3 s."""
    faster = dict.fromkeys(np.arange(39.6, 50, 0.6).round(1), 1.0)
    ecg = train(REGULAR | faster | {45.32: 1})
    strict = SummedWavelet(keep_early_beats=False)
    assert not finds(strict, ecg, 45.32)
    assert finds(strict, replace(ecg, stage_starts_s=(39.3,)), 45.32)


def test_the_portrait_is_the_signal_against_itself_20_ms_earlier():
    ecg = train(REGULAR)
    path = curve(PhasePortrait(), ecg, "Trajectory")
    np.testing.assert_array_equal(path.y[7:], path.x[:-7])
    chord = curve(PhasePortrait(), ecg, "Start to tip")
    farthest = np.hypot(path.x - chord.x[0], path.y - chord.y[0]).max()
    assert np.hypot(np.ptp(chord.x), np.ptp(chord.y)) == pytest.approx(farthest, rel=0.02)


def test_an_offset_only_slides_the_portrait():
    ecg = train(REGULAR)
    sizes = [
        threshold_at(PhasePortrait(), replace(ecg, mv=ecg.mv + offset), 20) for offset in (0, 5)
    ]
    assert sizes[0] == pytest.approx(sizes[1], rel=1e-4)


def test_the_portrait_waits_no_more_than_4_s_for_a_decision():
    ecg = synthesise(70, leads=["II"], artefacts=[Artefact(start_s=20, end_s=70)]).ecg
    whole = PhasePortrait().detect(ecg)
    for now in range(4000, ecg.sample_count, 750):
        so_far = PhasePortrait().detect(Ecg.from_array(ecg.mv[:, :now], ecg.fs_hz))
        assert so_far[so_far < now - 1000].tolist() == whole[whole < now - 1000].tolist()


def test_an_overdue_loop_is_taken_without_waiting_for_another():
    ecg = train(dict.fromkeys(range(1, 20), 1.0) | {20: 0.3, 25: 0})
    assert "overdue" in PhasePortrait().explain(ecg, Focus(20)).text


def test_the_fold_adds_the_fall_to_the_rise():
    ecg = train(REGULAR)
    assert curve(SlopeFold(), ecg, "Slope").y.max() == pytest.approx(25, rel=0.01)
    assert curve(SlopeFold(), ecg, "Folded slope").y.max() == pytest.approx(50, rel=0.01)


@pytest.mark.parametrize(
    ("height", "start", "end"), [(0.9, 3, 2), (0.7, 3, 1), (0.4, 3, 0), (0.28, 2, 0)]
)
def test_lower_lines_are_tried_in_thirds_of_the_last_peak(height, start, end):
    ecg = train(REGULAR | {20: height})
    assert finds(SlopeFold(), ecg, 20)
    line = curve(SlopeFold(), ecg, "Threshold")
    corner = np.searchsorted(line.x, 19.5)
    at_beat = start + (end - start) / 1.5
    assert line.y[corner - 1 : corner + 1] / 50 * 3 == pytest.approx([start, at_beat], abs=0.1)


def test_the_papers_rule_takes_only_the_largest_peak_of_a_window():
    ecg = train(REGULAR | {20.5: 0.6})
    assert finds(SlopeFold(), ecg, 20.5)
    assert not finds(SlopeFold(keep_early_beats=False), ecg, 20.5)


def test_a_tall_p_wave_is_no_early_beat():
    assert not finds(SlopeFold(), train(REGULAR | {20.74: 0.6}), 20.74)
