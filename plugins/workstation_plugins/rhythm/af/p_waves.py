"""Whether the same wave comes before each beat, as a P wave does."""

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints
from workstation_plugins.rhythm.af.intervals import is_conducted
from workstation_plugins.rhythm.atrial import nearest, smoothed

FEATURE_COUNT = 12
LIKENESS = 8
"""The feature that compares a beat with its neighbours where a P wave usually lies."""
_STEADINESS = 7
NEIGHBOURS_S = 5.0
OFFSETS_S = np.arange(-22, 3) * 0.02

_QRS = slice(19, None)
_BEFORE_QRS = slice(0, 20)
_WINDOWS = (slice(13, 19), slice(9, 17), slice(3, 12))
"""Of the slopes: where the P wave lies with a short, a usual and a long PR interval."""
_FLUTTER_HZ = (4.0, 5.5)
_TINY_MV = 1e-4


def p_wave_features(ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
    """(len(sample), features) of the nearest beat. The first is 1, or all are 0 if none is seen."""
    if not len(beats):
        return np.zeros((len(sample), FEATURE_COUNT), np.float32)
    mv = smoothed(ecg, beats.sample, OFFSETS_S)
    first = beats.sample + round(OFFSETS_S[0] * ecg.fs_hz)
    seen = ecg.usable[:, beats.sample] & ecg.usable[:, first.clip(0)] & (first >= 0)
    seen &= is_conducted(beats)
    reach = ecg.samples(NEIGHBOURS_S)
    near = beats.sample.searchsorted([beats.sample - reach, beats.sample + reach])
    qrs_mv = np.ptp(mv[_QRS], axis=0) + _TINY_MV
    slope_mv = np.diff(mv[_BEFORE_QRS], axis=0)

    features = [np.ones_like(qrs_mv), _flutter_share(slope_mv), _roughness(slope_mv)]
    for window in _WINDOWS:
        features += _agreement(slope_mv[window] / qrs_mv, seen, near)
    # A lead with a steady P wave outweighs those in which it is flat or noisy.
    weight = seen * (0.02 + features[_STEADINESS] ** 2) ** 2
    merged = (np.array(features) * weight).sum(axis=1) / np.maximum(weight.sum(axis=0), 1e-9)
    beat = nearest(beats.sample, sample)
    return (merged[:, beat] * (np.abs(beats.sample[beat] - sample) < reach)).T.astype(np.float32)


def _agreement(slope: Floats, seen: Bools, near: Ints) -> list[Floats]:
    """A window's size, how alike its neighbours are, and how like them it is: (leads, beats)."""
    slope = slope - slope.mean(axis=0)
    size = _length(slope) + _TINY_MV
    shape = slope * (seen / size)
    others = _sum_within(shape, near) - shape
    count = np.maximum(_sum_within(seen, near) - seen, 1)
    length = _length(others)
    # Shapes that have nothing in common still add up to the root of their number.
    steadiness = (length**2 - count) / np.maximum(count * (count - 1), 2)
    likeness = np.einsum("plb,plb->lb", shape, others) / (length + 1e-3)
    return [np.log(size + 0.003) + 3, steadiness.clip(0), likeness]


def _flutter_share(slope_mv: Floats) -> Floats:
    """The share of the power before a beat that a wave at the rate of flutter accounts for."""
    phase = 2 * np.pi * np.outer(OFFSETS_S[: len(slope_mv)], _FLUTTER_HZ)
    basis = np.linalg.qr(np.hstack([np.sin(phase), np.cos(phase)]))[0].astype(np.float32)
    return (_length(np.tensordot(basis.T, slope_mv, 1)) / (_length(slope_mv) + _TINY_MV)) ** 2


def _roughness(slope_mv: Floats) -> Floats:
    """High for muscle noise, which hides a P wave that is there."""
    late = slope_mv[_WINDOWS[1]]
    return _length(np.diff(late, axis=0)) / (_length(late) + _TINY_MV)


def _length(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("plb,plb->lb", vectors, vectors))


def _sum_within(values: Floats | Bools, near: Ints) -> Floats:
    total = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, dtype=np.float64, out=total[..., 1:])
    return (total.take(near[1], axis=-1) - total.take(near[0], axis=-1)).astype(np.float32)
