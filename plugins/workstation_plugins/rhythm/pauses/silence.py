"""What the signal shows where no beat was found, measured against the beats before."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.bands import Series, without_spikes
from workstation_plugins.quality.stuck import stuck
from workstation_plugins.shortcuts import cut_out
from workstation_plugins.stretches import stretch_of

_C = Kernels(__file__)
BEFORE_S, INTO_S = 8.0, 10.0
"""How much is looked at before a silence, and of it."""
BEAT_LIKE = 0.35
"""Of the slope of the lead's own QRS. P waves stay under it."""
_QRS_REACH_S, _T_END_S, _NEXT_QRS_S = 0.1, 0.5, 0.2
_LEAST_QRS_MV_S, _LEAST_QRS_MV, _LEAST_NOISE_MV = 2.0, 0.1, 0.002
_NOISE_BLOCK_S, _NOISE_LAG_S = 0.1, 0.008
_STILL_S = 0.2
_BASELINE_BLOCK_S = 0.5


@dataclass(frozen=True, eq=False)
class Silence:
    """Each measure has a value for each lead."""

    steepness: Series
    """The slope, over that of the QRS."""
    quiet_s: Floats
    """The longest time without a deflection as steep as a beat."""
    steepest: Floats
    readable: Bools
    stuck: Bools
    """The value stops changing: a flat line, or the recorder's limit."""
    noise: Floats
    """The fine noise, over that between the beats."""
    drift: Floats
    """How far the baseline moves in half a second, over the height of the QRS."""
    likeness: Floats
    """How well the beats before repeat, as those of a heart do and artefacts do not."""
    onset_likeness: Floats
    """The same for the last beat alone."""

    @classmethod
    def of(cls, ecg: Ecg, beat: Ints, start: int, stop: int) -> Self:
        """From the beat at `start`, for a second or more. All are samples of the piece."""
        first, stop = max(start - ecg.samples(BEFORE_S), 0), min(stop, start + ecg.samples(INTO_S))
        kept = slice(first, stop + ecg.samples(_QRS_REACH_S))
        ecg = stretch_of(ecg, kept)
        beat = beat[slice(*beat.searchsorted([first, stop + 1]))] - first
        start, stop = start - first, stop - first
        between = slice(start + ecg.samples(_T_END_S), stop - ecg.samples(_NEXT_QRS_S))

        smooth = without_spikes(ecg).low_pass(15, 100)
        columns = smooth.nearest(np.append(beat, [between.start, between.stop]) + ecg.start)
        inner = slice(*columns[-2:].tolist())
        qrs_slope, height_mv, likeness, onset_likeness = _measured_beats(
            smooth, columns[:-2], int(beat.searchsorted(start))
        )
        steepness = np.zeros_like(smooth.values)
        steepness[:, 1:] = np.abs(smooth.values[:, 1:] - smooth.values[:, :-1])
        steepness /= np.maximum(qrs_slope, _LEAST_QRS_MV_S / smooth.fs_hz)[:, None]
        _C.longest_lulls(
            steepness[:, inner], BEAT_LIKE, lulls := np.empty(len(steepness), np.int64)
        )
        return cls(
            steepness=smooth.holding(steepness),
            quiet_s=lulls / smooth.fs_hz + (_T_END_S + _NEXT_QRS_S),
            steepest=steepness[:, inner].max(axis=1),
            readable=2 * ecg.usable[:, between].sum(axis=1) > between.stop - between.start,
            stuck=_stuck(ecg, between),
            noise=_noise_mv(ecg, between) / _noise_mv(ecg, slice(0, between.start)),
            drift=_drift_mv(smooth, inner) / np.maximum(height_mv, _LEAST_QRS_MV),
            likeness=likeness,
            onset_likeness=onset_likeness,
        )


def _measured_beats(smooth: Series, columns: Ints, onset: int) -> Floats:
    """(4, leads): the usual QRS's steepest step, height and likeness, and the likeness of one."""
    reach = smooth.count(_QRS_REACH_S)
    qrs_mv = cut_out(smooth.values, columns - reach, 2 * reach + 1)
    measures = np.empty((4, len(qrs_mv)), np.float32)
    _C.measure_beats(qrs_mv, onset, np.empty(len(columns), np.float32), measures)
    return measures


def _stuck(ecg: Ecg, between: slice) -> Bools:
    """Asked again, since the quality stage may be switched off."""
    if not _C.has_still_block(ecg.mv[:, between], ecg.samples(_STILL_S)):
        return np.zeros(ecg.lead_count, bool)
    flat, clipped = stuck(ecg)
    return np.count_nonzero((flat | clipped)[:, between], axis=1) > 0


def _noise_mv(ecg: Ecg, part: slice) -> Floats:
    """In the calmer blocks, which lie between the waves."""
    lag, size = ecg.samples(_NOISE_LAG_S), ecg.samples(_NOISE_BLOCK_S)
    scratch, noise_mv = np.empty(ecg.sample_count, np.float32), np.empty(ecg.lead_count, np.float32)
    _C.measure_noise(ecg.mv[:, part], lag, size, scratch, noise_mv)
    return noise_mv + _LEAST_NOISE_MV


def _drift_mv(smooth: Series, inner: slice) -> Floats:
    size = smooth.count(_BASELINE_BLOCK_S)
    before = min(3 * size, inner.start)
    mv = smooth.values[:, inner.start - before : inner.stop].copy()
    _C.measure_drift(mv, before, size, drift_mv := np.empty(len(mv), np.float32))
    return drift_mv
