"""Whether the same wave comes before each beat, as a P wave does."""

from functools import cache

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.af.intervals import is_conducted
from workstation_plugins.rhythm.nearest import nearest
from workstation_plugins.rhythm.smooth import smoothed
from workstation_plugins.shortcuts import cut_out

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
        return np.zeros((len(sample), FEATURE_COUNT), np.float16)
    smooth = smoothed(ecg)
    mv = _at_offsets(smooth.signal, beats.sample + ecg.start)
    first = beats.sample + round(OFFSETS_S[0] * ecg.fs_hz)
    seen = smooth.usable.take([beats.sample, first], axis=1, mode="clip").all(axis=1)
    seen &= is_conducted(beats) & (first >= 0)
    reach = ecg.samples(NEIGHBOURS_S)
    near = beats.sample.searchsorted([beats.sample - reach, beats.sample + reach])
    qrs_mv = np.ptp(mv[_QRS], axis=0) + _TINY_MV
    slope_mv = np.diff(mv[_BEFORE_QRS], axis=0)

    features = [np.ones_like(qrs_mv), _flutter_share(slope_mv), _roughness(slope_mv)]
    count = np.maximum(_sum_of_others(seen.astype(np.float32), near), 1)
    for window in _WINDOWS:
        features += _agreement(slope_mv[window] / qrs_mv, seen, near, count)
    # A lead with a steady P wave outweighs those in which it is flat or noisy.
    weight = seen * (0.02 + features[_STEADINESS] ** 2) ** 2
    merged = np.einsum("flb,lb->fb", features, weight / np.maximum(weight.sum(axis=0), 1e-9))
    beat = nearest(beats.sample, sample)
    found = merged.T.astype(np.float16, order="C").take(beat, axis=0)
    found[np.abs(beats.sample[beat] - sample) >= reach] = 0
    return found


def _at_offsets(signal: Series, sample: Ints) -> Floats:
    """(offsets, leads, beats) in mV, around the column that is nearest to each beat."""
    before, weights = _interpolation(signal.fs_hz)
    windows = cut_out(signal.values, signal.nearest(sample) - before, weights.shape[1])
    mv = weights @ windows.reshape(-1, weights.shape[1]).T
    return mv.reshape(len(OFFSETS_S), len(windows), -1)


@cache
def _interpolation(fs_hz: float) -> tuple[int, Floats]:
    """How many columns before a beat are read, and their (offsets, columns) weights."""
    places = OFFSETS_S * fs_hz
    columns = np.arange(np.floor(places[0]), places[-1] + 1)
    return int(-columns[0]), np.maximum(1 - np.abs(columns - places[:, None]), 0, dtype=np.float32)


def _agreement(slope: Floats, seen: Bools, near: Ints, count: Floats) -> list[Floats]:
    """A window's size, how alike its `count` neighbours are, and how like them it is."""
    slope -= slope.mean(axis=0)
    size = _length(slope) + _TINY_MV
    shape = slope * (seen / size)
    others = _sum_of_others(shape, near)
    length = _length(others)
    # Shapes that have nothing in common still add up to the root of their number.
    steadiness = (length**2 - count) / np.maximum(count * (count - 1), 2)
    likeness = np.einsum("plb,plb->lb", shape, others) / (length + 1e-3)
    return [np.log(size + 0.003) + 3, np.maximum(steadiness, 0), likeness]


def _flutter_share(slope_mv: Floats) -> Floats:
    """The share of the power before a beat that a wave at the rate of flutter accounts for."""
    parts = _flutter_basis() @ slope_mv.reshape(len(slope_mv), -1)
    flutter_mv = _length(parts.reshape(-1, *slope_mv.shape[1:]))
    return (flutter_mv / (_length(slope_mv) + _TINY_MV)) ** 2


@cache
def _flutter_basis() -> Floats:
    phase = 2 * np.pi * np.outer(OFFSETS_S[_BEFORE_QRS][:-1], _FLUTTER_HZ)
    return np.linalg.qr(np.hstack([np.sin(phase), np.cos(phase)]))[0].T.astype(np.float32)


def _roughness(slope_mv: Floats) -> Floats:
    """High for muscle noise, which hides a P wave that is there."""
    late = slope_mv[_WINDOWS[1]]
    return _length(np.diff(late, axis=0)) / (_length(late) + _TINY_MV)


def _length(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("plb,plb->lb", vectors, vectors))


def _sum_of_others(values: Floats, near: Ints) -> Floats:
    """For each beat, over the rows from `near[0]` up to `near[1]` but its own."""
    total = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, dtype=np.float64, out=total[..., 1:])
    sums = total.take(near[1], axis=-1)
    sums -= total.take(near[0], axis=-1)
    return sums.astype(np.float32) - values
