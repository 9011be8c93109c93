"""The loops in C, each beside a few lines of numpy."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

from workstation import Beats, Ecg
from workstation.model.trend import BeatStack
from workstation.pipeline.beat_stack import stacked
from workstation_plugins.baseline.spline import Spline
from workstation_plugins.denoise import Mains
from workstation_plugins.shape import ReferenceSet
from workstation_plugins.st import JOffset
from workstation_plugins.waves import MedianBeat, bounds, isoelectric
from workstation_plugins.waves.averaging import median_beats
from workstation_plugins.waves.qrs import Qrs
from workstation_plugins.waves.t_peak import t_peak_s
from workstation_plugins.waves.windows import NEAR_QRS_S, OFFSET_S, STEP_S, smoothed


def normal_beats(sample, fs_hz):
    count = len(sample := np.asarray(sample, np.int64))
    rr_s = np.diff(sample, prepend=np.nan) / fs_hz
    return Beats(sample, np.full(count, "N"), np.zeros(count, np.int64), rr_s)


def wave(time_s, at_s, width_s):
    return np.exp(-0.5 * ((time_s - at_s) / width_s) ** 2)


def noisy_medians():
    random = np.random.default_rng(0)
    mv = wave(OFFSET_S, 0, 0.012) + 0.3 * wave(OFFSET_S, 0.25, 0.04)
    mv = mv * random.normal(size=(5, 3, 1)) + random.normal(0, 0.01, (5, 3, len(mv)))
    return mv.astype(np.float32)


@pytest.mark.parametrize("count", range(1, 17))
def test_a_median_beat_is_numpys_median_of_its_members(count):
    sample = 80 + 220 * np.arange(count)
    mv = np.random.default_rng(count).normal(0, 0.01, (2, 3700))
    mv[:, sample] += 5
    medians = median_beats(Ecg.from_array(mv, 250), normal_beats(sample, 250))
    members = mv[:, sample[:, None] + np.arange(-70, 201)]
    members -= members[..., 55:86].mean(axis=-1, keepdims=True)
    np.testing.assert_allclose(medians.mv[0], np.median(members, axis=1), atol=1e-5)


@pytest.mark.parametrize("fs_hz", [250, 499, 1000])
def test_a_misplaced_mark_is_shifted_onto_its_qrs(fs_hz):
    sample, late = fs_hz * np.arange(1, 10), np.array([0, 0, 8, 0, 0, -4, 0, 0, 0])
    mv = sum(wave(np.arange(10 * fs_hz), at, 0.012 * fs_hz) for at in sample)
    medians = median_beats(Ecg.from_array(mv, fs_hz), normal_beats(sample + late, fs_hz))
    np.testing.assert_allclose(medians.shift_s * fs_hz, -late)


def test_a_short_median_without_a_qrs_has_no_marks():
    ecg, beats = Ecg.from_array(np.zeros(2500), 250), normal_beats([300, 600, 900], 250)
    qrs = Qrs(median_beats(ecg, beats, NEAR_QRS_S))
    assert np.isnan([qrs.iso_s, qrs.onset_s, qrs.j_s]).all()


def test_the_activity_is_slope_and_curvature_under_a_gaussian():
    mv = noisy_medians()[:, :1]
    smooth = scipy.ndimage.gaussian_filter1d(mv[:, 0, : len(NEAR_QRS_S)], 2, mode="nearest")
    slope = np.gradient(smooth, STEP_S, axis=1)
    expected = np.hypot(slope, 0.008 * np.gradient(slope, STEP_S, axis=1))
    np.testing.assert_allclose(bounds.Activity.of(mv).mv_per_s, expected, atol=1e-3)


def test_the_soft_best_is_the_mean_time_under_a_softmax():
    random = np.random.default_rng(0)
    score, allowed = random.normal(0, 5, (3, 30)), random.random((3, 30)) > 0.5
    allowed[2], time_s = False, np.linspace(0, 1, 30)
    expected = scipy.special.softmax(np.where(allowed, score, -np.inf)[:2], axis=1) @ time_s
    np.testing.assert_allclose(bounds.soft_best(score, allowed, time_s), [*expected, np.nan], 1e-5)


def test_the_isoelectric_network_is_the_one_that_is_fitted():
    activity = bounds.Activity.of(mv := noisy_medians())
    given = activity, np.full(5, -0.04), np.ones(5)
    levels, height_mv = isoelectric.level_features(mv, activity)
    smooth = smoothed(mv, 0.006)
    later_mv = smooth[..., isoelectric.TRIED + 15] - smooth[..., isoelectric.TRIED]
    expected = np.arcsinh(later_mv / (0.03 * height_mv[..., None]))
    np.testing.assert_allclose(levels[..., 8], expected, atol=1e-5)

    of_levels, of_place, bias, of_cost = isoelectric._model()
    shape = levels @ of_levels
    place = (isoelectric.place_features(*given) @ of_place + bias)[:, None]
    cost = (np.maximum(place + shape, 0) + np.maximum(place - shape, 0)) @ of_cost
    weights = np.broadcast_to((activity.lead_weights * height_mv)[..., None], cost.shape)
    expected = np.average(cost, axis=1, weights=weights)
    np.testing.assert_allclose(isoelectric.isoelectric_cost(mv, *given), expected, atol=1e-3)


def test_a_t_peak_is_found_either_way_up_and_only_between_its_bounds():
    mv = wave(OFFSET_S, 0.3, 0.04) * np.array([[0.3], [-0.3], [0.01], [0.3], [0.3]])
    found_s = t_peak_s(mv, np.full(5, 0.05), np.array([0.5, 0.5, 0.5, 0.25, np.nan]))
    np.testing.assert_allclose(found_s, [0.3, 0.3, np.nan, np.nan, np.nan])


@pytest.mark.parametrize("count", [2, 3, 8, 11])
def test_a_step_of_the_stack_is_numpys_median(count):
    ecg = Ecg.from_array(np.random.default_rng(count).normal(size=(2, 2500)), 250)
    beats = normal_beats(100 + 200 * np.arange(count), 250)
    iso_s, counts = np.full((2, count), -0.08), np.ones((2, count), bool)
    uv = 1000 * ecg.mv[:, beats.sample[:, None] + np.rint(BeatStack.OFFSET_S * 250).astype(int)]
    expected = np.median(uv - ecg.level_uv(beats.sample, iso_s)[..., None], axis=1)
    found = stacked(ecg, beats, iso_s, counts, np.array([0, 2500])).uv[..., 0]
    np.testing.assert_allclose(found, expected * (1 if count >= 3 else np.nan), atol=0.01)


@pytest.mark.parametrize("fs_hz", [50, 499, 8000])
@pytest.mark.parametrize("length_s", [0, 0.3, 4])
@pytest.mark.parametrize("lead_count", [1, 32])
@pytest.mark.parametrize("beat_count", [0, 9])
def test_the_chain_takes_beats_at_the_very_ends_of_any_piece(
    fs_hz, length_s, lead_count, beat_count
):
    random, length = np.random.default_rng(0), max(int(length_s * fs_hz), 1)
    sample = np.unique(np.linspace(0, length - 1, beat_count).astype(int))
    mv = random.normal(0, 0.01, (lead_count, length))
    mv += sum(wave(np.arange(length), at, 0.012 * fs_hz) for at in sample)
    ecg, beats = Ecg.from_array(mv, fs_hz), normal_beats(sample, fs_hz)
    ecg = replace(ecg, usable=random.random(mv.shape) > 0.02)
    assert np.isfinite(Spline().estimate(ecg, beats)).all()
    assert np.isfinite(Mains().clean(ecg)).all()
    waves = MedianBeat().delineate(ecg, beats)
    st = JOffset().measure(ecg, beats, waves)
    assert ReferenceSet().classify(ecg, beats, waves, st).shape == (lead_count, len(beats))
    stack = stacked(ecg, beats, waves.iso_s, np.isfinite(st.level_uv), np.array([0, length]))
    assert not np.isinf(stack.uv).any()
