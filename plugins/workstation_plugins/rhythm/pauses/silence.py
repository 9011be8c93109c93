"""What the signal shows where no beat was found, measured against the beats before."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints, known_median
from workstation_plugins.bands import Series, without_spikes
from workstation_plugins.quality.stuck import stuck

BEFORE_S, INTO_S = 8.0, 10.0
"""How much is looked at before a silence, and of it."""
BEAT_LIKE = 0.35
"""Of the slope of the lead's own QRS. P waves stay under it."""
_QRS_REACH_S, _T_END_S, _NEXT_QRS_S = 0.1, 0.5, 0.2
_LEAST_QRS_MV_S, _LEAST_QRS_MV, _LEAST_NOISE_MV = 2.0, 0.1, 0.002
_NOISE_BLOCK_S, _NOISE_LAG_S = 0.1, 0.008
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
        ecg = replace(ecg, mv=ecg.mv[:, kept], usable=ecg.usable[:, kept], start=ecg.start + first)
        beat = beat[slice(*beat.searchsorted([first, stop + 1]))] - first
        start, stop = start - first, stop - first
        between = slice(start + ecg.samples(_T_END_S), stop - ecg.samples(_NEXT_QRS_S))

        smooth = without_spikes(ecg).low_pass(15, 100)
        inner = slice(*smooth.nearest(np.add(ecg.start, [between.start, between.stop])))
        reach = smooth.count(_QRS_REACH_S)
        columns = smooth.nearest(beat + ecg.start)[:, None] + np.arange(-reach, reach + 1)
        qrs_mv = smooth.values.take(columns, axis=1, mode="clip")
        qrs_slope = known_median(np.abs(np.diff(qrs_mv)).max(axis=2))
        qrs_slope = np.maximum(qrs_slope, _LEAST_QRS_MV_S / smooth.fs_hz)
        steepness = (
            np.abs(np.diff(smooth.values, prepend=smooth.values[:, :1])) / qrs_slope[:, None]
        )
        deflected = steepness[:, inner] > BEAT_LIKE
        margins_s = _T_END_S + _NEXT_QRS_S
        height_mv = np.maximum(known_median(np.ptp(qrs_mv, axis=2)), _LEAST_QRS_MV)
        likeness = _likeness(qrs_mv)
        return cls(
            steepness=smooth.holding(steepness),
            quiet_s=np.array([_longest_lull(row) for row in deflected]) / smooth.fs_hz + margins_s,
            steepest=steepness[:, inner].max(axis=1),
            readable=ecg.usable[:, between].mean(axis=1) > 0.5,
            stuck=_stuck(ecg, between),
            noise=_noise_mv(ecg, between) / _noise_mv(ecg, slice(0, between.start)),
            drift=_drift_mv(smooth, inner) / height_mv,
            likeness=known_median(likeness),
            onset_likeness=likeness[:, np.searchsorted(beat, start)],
        )


def _longest_lull(marked: Bools) -> int:
    return np.diff(np.flatnonzero(marked), prepend=0, append=len(marked)).max()


def _stuck(ecg: Ecg, between: slice) -> Bools:
    """Asked again, since the quality stage may be switched off."""
    if not (_blocks(np.diff(ecg.mv[:, between]), ecg.samples(0.2)) == 0).all(axis=2).any():
        return np.zeros(ecg.lead_count, bool)
    flat, clipped = stuck(ecg)
    return np.count_nonzero((flat | clipped)[:, between], axis=1) > 0


def _noise_mv(ecg: Ecg, part: slice) -> Floats:
    """In the calmer blocks, which lie between the waves."""
    mv, lag = ecg.mv[:, part], ecg.samples(_NOISE_LAG_S)
    bend_mv = np.abs(mv[:, lag:-lag] - (mv[:, : -2 * lag] + mv[:, 2 * lag :]) / 2)
    ordered = np.sort(_blocks(bend_mv, ecg.samples(_NOISE_BLOCK_S)).mean(axis=2))
    return ordered[:, ordered.shape[1] // 4] + _LEAST_NOISE_MV


def _drift_mv(smooth: Series, inner: slice) -> Floats:
    size = smooth.count(_BASELINE_BLOCK_S)
    before = smooth.values[:, max(inner.start - 3 * size, 0) : inner.start]
    levels = known_median(_blocks(smooth.values[:, inner], size))
    return np.abs(np.diff(levels, prepend=known_median(before)[:, None])).max(axis=1, initial=0)


def _likeness(qrs_mv: Floats) -> Floats:
    """For each beat, 1 less its distance from the nearest other one, over their sizes."""
    waves = qrs_mv - qrs_mv.mean(axis=2, keepdims=True)
    products = waves @ waves.swapaxes(1, 2)
    energy = np.einsum("lbb->lb", products)
    alike = 2 * products / (energy[:, None] + energy[..., None] + 1e-9)
    return (alike - 2 * np.eye(alike.shape[1])).max(axis=2)


def _blocks(values: Floats, size: int) -> Floats:
    return values[:, : values.shape[1] // size * size].reshape(len(values), -1, size)
