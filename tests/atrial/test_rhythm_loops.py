"""The loops of the rhythm methods, against plain numpy or signals whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

from workstation import Beats, Ecg
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.af import intervals, network, p_waves
from workstation_plugins.rhythm.block.p_waves import search
from workstation_plugins.rhythm.pauses.silence import Silence
from workstation_plugins.rhythm.vf.evidence import restlessness

FS_HZ = 250


def bumps(at_s, width_s, duration_s=16):
    time_s = np.arange(duration_s * FS_HZ) / FS_HZ
    return np.exp(-0.5 * ((time_s - np.asarray(at_s)[:, None]) / width_s) ** 2).sum(axis=0)


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("count", [0, 1, 3, 60])
def test_the_features_of_intervals(count):
    rr_s = np.random.default_rng(count).uniform(0.6, 0.9, count)
    rr_s[::11] = np.nan
    padded = np.pad(np.log(rr_s / 0.75), 7, constant_values=np.nan)
    own, last, second = (padded[7 - lag :][:count] for lag in range(3))
    others = 7 + np.arange(count) + np.r_[-6:0, 1:7][:, None]
    apart = np.abs(padded[others] - own)
    pairs = apart + np.abs(padded[others - 1] - last)
    gaps = [own - last, own - second, np.nanmin(apart, axis=0), np.nanmin(pairs, axis=0)]
    sizes = np.log(np.abs(gaps) / 0.015 + 1) - 1.5
    expected = [2 * own, np.arcsinh((own - last) / 0.015) / 3, *sizes, (apart < 0.03).sum(0) / 3]
    found = intervals.interval_features(rr_s, np.ones(count, bool))
    np.testing.assert_allclose(found[2:], np.nan_to_num(expected), atol=1e-4)


@pytest.mark.parametrize("count", [1, 10, 100])
def test_a_stretch_has_fewer_beats_at_the_ends(count):
    patterns = np.random.default_rng(count).random((3, count), np.float32)
    expected = [
        [patterns[:, max(n + first, 0) : n + last + 1].mean(axis=1) for n in range(count)]
        for first, last in network.STRETCHES
    ]
    found = network._stretch_means(patterns)
    np.testing.assert_allclose(found, np.swapaxes(expected, 1, 2), atol=1e-5)


def test_beats_with_the_same_p_wave_are_wholly_alike():
    sample = np.arange(200, 3900, 200)
    ecg = Ecg.from_array(
        bumps(sample / FS_HZ, 0.012) + bumps(sample / FS_HZ - 0.17, 0.02) / 8, FS_HZ
    )
    count = len(sample)
    beats = Beats(sample, np.full(count, "N"), np.zeros(count, int), np.full(count, 0.8))
    found = p_waves.p_wave_features(ecg, beats, sample)
    np.testing.assert_allclose(found[:, [0, p_waves.LIKENESS - 1, p_waves.LIKENESS]], 1, atol=0.01)
    unread = replace(ecg, usable=~ecg.usable)
    assert not p_waves.p_wave_features(unread, beats, sample).any()


def test_evenly_spaced_p_waves_are_counted_in_a_long_interval():
    ecg = Ecg.from_array(bumps([4, 7], 0.012) + bumps([5.2, 6.0, 6.8], 0.02) / 8, FS_HZ)
    rr_s = np.array([3.0])
    atria = search(ecg, np.array([7 * FS_HZ]), rr_s, on_t=False).atria(rr_s)
    assert atria.waves == 3
    np.testing.assert_allclose([atria.pp_s[0], atria.pr_s[0]], [0.8, 0.2], atol=0.015)


def test_an_interval_with_no_room_after_its_t_wave_shows_no_p_wave():
    ecg = Ecg.from_array(bumps([6.6, 7], 0.012), FS_HZ)
    found = search(ecg, np.array([7 * FS_HZ]), np.array([0.4]), on_t=False)
    assert found.clarity == 0
    assert not found.likeness.any()


def test_a_silence_is_measured_against_the_beats_before():
    beats = bumps(np.arange(1, 9), 0.012)
    noise = np.random.default_rng(0).normal(0, 0.01, len(beats))
    after = np.arange(len(beats)) > 8.3 * FS_HZ
    leads = [beats + noise, beats + bumps([11], 0.012) + noise * (1 + 3 * after), beats * ~after]
    leads[0] += 0.1 * np.clip(np.arange(len(beats)) / FS_HZ - 10, 0, 2)
    sample = FS_HZ * np.arange(1, 9)
    found = Silence.of(Ecg.from_array(leads, FS_HZ), sample, 8 * FS_HZ, 13 * FS_HZ)
    np.testing.assert_allclose(found.quiet_s, [5, 3.2, 5], atol=0.06)
    np.testing.assert_allclose(found.noise[:2], [1, 3.3], rtol=0.15)
    np.testing.assert_allclose(found.drift[[0, 2]], [0.07, 0], atol=0.01)
    np.testing.assert_allclose([found.likeness, found.onset_likeness], 1, atol=0.01)


def test_a_sine_wave_never_rests_and_a_flat_line_is_not_live():
    mv = np.outer([1, 0], np.sin(2 * np.pi * 5 * np.arange(1250) / 125))
    evenness, live = restlessness(Series(mv, 125.0, 1, 0), np.arange(20))
    np.testing.assert_allclose(evenness[0], 2 * np.sqrt(2) / np.pi, atol=0.01)
    assert live.tolist() == [[True] * 20, [False] * 20]
