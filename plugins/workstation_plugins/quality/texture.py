"""What tells an ECG from noise without knowing its beats: it rests, peaks and repeats."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, runs
from workstation_native import Kernels
from workstation_plugins.bands import Series
from workstation_plugins.running import (
    joined,
    running_maximum,
    running_mean,
    running_median,
    widened,
)
from workstation_plugins.shortcuts import held

_C = Kernels(__file__)
_SPARE_COLUMNS = 32
"""The kernel reads this far beyond the farthest stretch."""

BLOCK_S = 0.5
CREST_REACH = 3
"""In blocks, as is the next: enough to hold a beat at 30 bpm."""
_MEDIAN_REACH = 6
_RUN_REACH = 2
_SHARE_REACH = 20
"""No block farther away has a say in the slow share, or in whether there is a run."""
_JOINED_REACH = 120
_RR_S = (0.2, 2.2)

RESTLESS_MV_S = 1.4
_AUDIBLE_MV_S = 0.5
_PLAIN = 10.0
_PEAKED = 6.5
_OSCILLATING = 5.0
RANDOM = 0.62
_RANDOM_WHEN_SLOW = 0.28
_SLOW_SHARES = (0.5, 1.2)
_HARMLESS_MV = 0.1
_REPEATED, _MOSTLY_FAST = 0.45, 0.7
_JOLT_MV, _CREEP_MV = 2.5, 0.5


@dataclass(frozen=True, eq=False)
class Texture:
    """Measures as (leads, blocks), in the band of the ST segment and the bulk of the QRS."""

    low: Series
    """The signal in that band."""
    blocks: Series
    rest_mv_s: Floats
    """The slope in the calmer half of the time."""
    own_rest_mv_s: Floats
    """The same in each block alone, without the median over its neighbours."""
    crest: Floats
    """The steepest slope over the median one."""
    novelty: Floats
    """The share of the signal that is not found again a beat away; 0 where nothing is amiss."""
    novelty_mv: Floats
    fleeting_novelty: Floats
    """The same over a couple of seconds, as long as a short run of tachycardia."""
    jolt_mv: Floats
    """How far the baseline moves in a second."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        low = Series.of(ecg).low_pass(15, 60)
        blocks = low.high_pass(1.0).blocks(BLOCK_S)
        waves = blocks.values.swapaxes(1, 2)
        measures = np.empty((4, *waves.shape[:2]), np.float32)
        _C.measure_blocks(waves.reshape(-1, waves.shape[2]), measures)
        own_rest_mv_s, median_mv_s, steepest_mv_s = measures[:3] * low.fs_hz
        rest_mv_s = running_median(own_rest_mv_s, _MEDIAN_REACH)
        crest = running_maximum(steepest_mv_s, CREST_REACH)
        crest /= running_mean(median_mv_s, CREST_REACH) + 1e-4

        suspect = (rest_mv_s > RESTLESS_MV_S) | (crest < _PEAKED)
        novelty, novelty_mv, fleeting = np.zeros((3, *suspect.shape), np.float32)
        if suspect.any():
            unmatched_mv = _unmatched_mv(waves, widened(suspect, _MEDIAN_REACH), low)
            unmatched = unmatched_mv / (np.sqrt(measures[3]) + 1e-5)
            novelty = suspect * running_median(unmatched, _MEDIAN_REACH)
            novelty_mv = suspect * running_median(unmatched_mv, _MEDIAN_REACH)
            fleeting = running_median(unmatched, _RUN_REACH)
        baseline_mv = held(running_median(low.block_means(BLOCK_S).values, 1), 1, 1)
        jolt_mv = np.abs(baseline_mv[:, 2:] - baseline_mv[:, :-2])
        return cls(
            low, blocks, rest_mv_s, own_rest_mv_s, crest, novelty, novelty_mv, fleeting, jolt_mv
        )

    @property
    def peaked(self) -> Bools:
        return self.crest >= _PEAKED

    @property
    def silent(self) -> Bools:
        """No complexes and little else: a lead that is off, or a heart that is still."""
        return self._featureless & (self.rest_mv_s <= _AUDIBLE_MV_S)

    @property
    def noisy(self) -> Bools:
        """Ventricular tachycardia never rests either, but it repeats, or at least oscillates."""
        swamped = (self.rest_mv_s > RESTLESS_MV_S) & (self.crest > _OSCILLATING)
        swamped &= (self.novelty_mv > _HARMLESS_MV) | (self.crest < _PLAIN)
        swamped &= self.novelty > _RANDOM_WHEN_SLOW
        formless = self._featureless & ~self.silent
        # After a jolt the amplifier shows nothing until its baseline has crept back.
        noisy = widened(self.jolt_mv > _JOLT_MV, _MEDIAN_REACH) & (self.jolt_mv > _CREEP_MV)
        if not (in_doubt := swamped | formless).any():
            return noisy
        slow_share = self._slow_share(in_doubt)
        swamped &= self.novelty > np.interp(slow_share, _SLOW_SHARES, (RANDOM, _RANDOM_WHEN_SLOW))
        run = (self.fleeting_novelty < _REPEATED) & (slow_share < _MOSTLY_FAST)
        return noisy | (swamped | formless) & ~widened(run, _RUN_REACH)

    @property
    def _featureless(self) -> Bools:
        return ~self.peaked & (self.novelty > RANDOM)

    def _slow_share(self, wanted: Bools) -> Floats:
        """The amplitude under 2 Hz, where electrodes move, over that above, where ventricles beat.

        It is costly and seldom needed, so it is measured only around the wanted blocks.
        """
        share = np.zeros(wanted.shape, np.float32)
        for lead, row in enumerate(joined(widened(wanted, _SHARE_REACH), _JOINED_REACH)):
            for start, stop in zip(*runs(row), strict=True):
                middles = self.blocks.sample(np.arange(start - 1, stop + 1))
                first, last = self.low.nearest(middles[[0, -1]]).tolist()
                low = self.low.part(lead, first, last + 1)
                slow, fast = low.low_pass(2.0, 12).high_pass(0.4), low.high_pass(2.5)
                slow_power, fast_power = (_power(band).at(middles[1:-1]) for band in (slow, fast))
                share[lead, start:stop] = np.sqrt(slow_power / (fast_power + 1e-8))
        return share


def _power(band: Series) -> Series:
    """Its mean square around each block."""
    power = band.holding(band.values**2).block_means(BLOCK_S)
    return power.holding(running_mean(power.values, _MEDIAN_REACH))


def _unmatched_mv(waves: Floats, wanted: Bools, grid: Series) -> Floats:
    """For each wanted block, its RMS difference from the most like stretch a beat away."""
    (leads, blocks, size), (nearest, farthest) = waves.shape, map(grid.count, _RR_S)
    padded = np.zeros((leads, blocks * size + 2 * farthest + _SPARE_COLUMNS), np.float32)
    padded[:, farthest : farthest + blocks * size] = waves.reshape(leads, -1)
    distances = np.zeros(wanted.shape, np.float32)
    _C.least_distances(padded, wanted, size, nearest, farthest, distances)
    return np.sqrt(distances / size)
