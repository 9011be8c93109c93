"""The loops of the quality rules and of the detector, against plain numpy."""

from itertools import combinations, groupby, pairwise

import numpy as np
import pytest

from workstation import Ecg
from workstation_plugins.bands import Series
from workstation_plugins.qrs.multilead import Multilead, rhythm
from workstation_plugins.quality import stuck, texture
from workstation_plugins.quality.rules import Rules


@pytest.mark.parametrize("shortest", [4, 5, 14])
@pytest.mark.parametrize("length", [1, 4, 2000])
def test_every_plateau_is_found_to_its_ends(length, shortest):
    random = np.random.default_rng(shortest)
    mv = np.arange(length, dtype=np.float32).repeat(random.integers(1, 20, length))[:length]
    edges = np.cumsum([0, *(len(list(equal)) for _, equal in groupby(mv))])
    expected = [(start, stop) for start, stop in pairwise(edges) if stop - start >= shortest]
    usable = np.ones(length, bool)
    assert list(zip(*stuck._plateaus(mv, usable, shortest), strict=True)) == expected
    assert not len(stuck._plateaus(mv, ~usable, shortest)[0])


def test_rest_is_the_slope_in_the_calmer_half_of_a_block():
    found = texture.Texture.of(Ecg.from_array(np.random.default_rng(0).normal(size=(2, 4000)), 200))
    slopes = np.sort(np.abs(np.diff(found.blocks.values, axis=1)), axis=1) * found.low.fs_hz
    expected = slopes[:, : slopes.shape[1] // 2].mean(axis=1)
    np.testing.assert_allclose(found.own_rest_mv_s, expected, rtol=1e-5)


def test_a_block_is_matched_with_the_most_like_stretch_a_beat_away():
    waves = np.random.default_rng(0).normal(size=(2, 9, 30)).astype(np.float32)
    wanted = np.arange(18).reshape(2, 9) % 3 != 1
    padded, expected = np.pad(waves.reshape(2, -1), ((0, 0), (132, 132))), np.zeros((2, 9))
    for lead, block in np.argwhere(wanted):
        firsts = 132 + 30 * block + np.r_[-132:-11, 12:133]
        apart = padded[lead, firsts[:, None] + np.arange(30)] - waves[lead, block]
        expected[lead, block] = np.sqrt((apart**2).mean(axis=1).min())
    found = texture._unmatched_mv(waves, wanted, Series(waves, 60.0, 1, 0))
    np.testing.assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_no_train_is_likelier_than_the_chosen_one(seed):
    random, every = np.random.default_rng(seed), np.arange(7)
    time_s, evidence = random.uniform(0.1, 0.6, 7).cumsum(), random.normal(1, 2, 7)
    usual_s, sharpness = np.full(7, 0.7), random.uniform(0.3, 1, 7)
    costs = rhythm._interval_costs(time_s, usual_s, sharpness, np.tile(every, (7, 1)))

    def score(train):
        return evidence[list(train)].sum() - sum(costs[b, a] for a, b in pairwise(train))

    best = max((train for n in range(1, 8) for train in combinations(every, n)), key=score)
    chosen = rhythm._viterbi(evidence, time_s, usual_s, sharpness)
    assert np.flatnonzero(chosen).tolist() == list(best)


@pytest.mark.parametrize(("leads", "fs_hz"), [(1, 50), (32, 128), (2, 8000)])
@pytest.mark.parametrize("length", [1, 2, 70])
def test_a_few_samples_of_silence_hold_no_beat_and_no_noise(length, leads, fs_hz):
    ecg = Ecg.from_array(np.zeros((leads, length)), fs_hz)
    assert not len(Multilead().detect(ecg))
    assert not Rules().assess(ecg)["noise"].any()
