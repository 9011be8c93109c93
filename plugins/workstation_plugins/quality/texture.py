"""What tells an ECG from noise without knowing its beats: it rests, peaks and repeats."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Bools, Ecg, Floats
from workstation_plugins.bands import Series, running_median
from workstation_plugins.shortcuts import sliding

BLOCK_S = 0.5
CREST_REACH = 3
"""In blocks, as is the next: enough to hold a beat at 30 bpm."""
_MEDIAN_REACH = 6
_RUN_REACH = 2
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

    blocks: Series
    rest_mv_s: Floats
    """The slope in the calmer half of the time."""
    own_rest_mv_s: Floats
    """The same in each block alone, without the median over its neighbours."""
    crest: Floats
    """The steepest slope over the median one."""
    slow_share: Floats
    """The amplitude under 2 Hz, where electrodes move, over that above, where ventricles beat."""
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
        slopes = np.sort(np.abs(np.diff(waves)), axis=2) * low.fs_hz
        half = slopes.shape[2] // 2
        own_rest_mv_s = slopes[..., :half].mean(axis=2)
        rest_mv_s = running_median(own_rest_mv_s, _MEDIAN_REACH)
        steepest = scipy.ndimage.maximum_filter1d(slopes[..., -1], 2 * CREST_REACH + 1)
        crest = steepest / (_mean(slopes[..., half], CREST_REACH) + 1e-4)

        slow = low.low_pass(2.0, 12).high_pass(0.4)
        slow_power, fast_power = (_power(band, blocks) for band in (slow, low.high_pass(2.5)))
        slow_share = np.sqrt(slow_power / (fast_power + 1e-8))

        suspect = (rest_mv_s > RESTLESS_MV_S) | (crest < _PEAKED)
        unmatched_mv = _unmatched_mv(waves, widened(suspect, _MEDIAN_REACH), low)
        size_mv = np.sqrt(np.einsum("lbt,lbt->lb", waves, waves) / waves.shape[2]) + 1e-5
        novelty, novelty_mv = (
            suspect * running_median(values, _MEDIAN_REACH)
            for values in (unmatched_mv / size_mv, unmatched_mv)
        )
        fleeting = running_median(unmatched_mv / size_mv, _RUN_REACH)
        baseline_mv = running_median(low.blocks(BLOCK_S).values.mean(axis=1), 1)
        jolt_mv = np.abs(scipy.ndimage.correlate1d(baseline_mv, [-1, 0, 1]))
        return cls(
            blocks,
            rest_mv_s,
            own_rest_mv_s,
            crest,
            slow_share,
            novelty,
            novelty_mv,
            fleeting,
            jolt_mv,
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
        allowed = np.interp(self.slow_share, _SLOW_SHARES, (RANDOM, _RANDOM_WHEN_SLOW))
        swamped = (self.rest_mv_s > RESTLESS_MV_S) & (self.crest > _OSCILLATING)
        swamped &= (self.novelty > allowed) & (
            (self.novelty_mv > _HARMLESS_MV) | (self.crest < _PLAIN)
        )
        run = (self.fleeting_novelty < _REPEATED) & (self.slow_share < _MOSTLY_FAST)
        # After a jolt the amplifier shows nothing until its baseline has crept back.
        jolted = widened(self.jolt_mv > _JOLT_MV, _MEDIAN_REACH) & (self.jolt_mv > _CREEP_MV)
        return jolted | (swamped | (self._featureless & ~self.silent)) & ~widened(run, _RUN_REACH)

    @property
    def _featureless(self) -> Bools:
        return ~self.peaked & (self.novelty > RANDOM)


def widened(mask: Bools, reach: int) -> Bools:
    return scipy.ndimage.maximum_filter1d(mask, 2 * reach + 1)


def _mean(values: Floats, reach: int) -> Floats:
    return scipy.ndimage.correlate1d(values, np.full(2 * reach + 1, 1 / (2 * reach + 1)))


def _power(band: Series, blocks: Series) -> Floats:
    """Its mean square around each block."""
    own = band.blocks(BLOCK_S)
    power = np.einsum("ltb,ltb->lb", own.values, own.values) / own.values.shape[1]
    return own.holding(_mean(power, _MEDIAN_REACH)).at(blocks.samples())


def _unmatched_mv(waves: Floats, wanted: Bools, grid: Series) -> Floats:
    """For each wanted block, its RMS difference from the most like stretch a beat away."""
    unmatched_mv = np.zeros(wanted.shape, np.float32)
    if not wanted.any():
        return unmatched_mv
    size, (nearest, farthest) = waves.shape[2], map(grid.count, _RR_S)
    padded = np.pad(waves.reshape(len(waves), -1), ((0, 0), (farthest, farthest)))
    # With the blocks along the last axis, each step below runs over all of them at once.
    around = sliding(padded, 2 * farthest + size)[:, ::size][wanted].T.copy()
    own = waves[wanted].T.copy()
    energy = np.zeros((len(around) + 1, around.shape[1]), np.float32)
    np.cumsum(around**2, axis=0, out=energy[1:])
    products = np.einsum("lbt,tb->lb", sliding_window_view(around, size, axis=0), own)
    apart = energy[size:] - energy[:-size] - 2 * products
    apart[farthest - nearest + 1 : farthest + nearest] = np.inf
    unmatched_mv[wanted] = np.sqrt(np.maximum(apart.min(axis=0) + (own**2).sum(axis=0), 0) / size)
    return unmatched_mv
