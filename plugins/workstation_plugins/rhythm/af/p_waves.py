"""Whether the same wave comes before each beat, as a P wave does."""

from functools import cache

import numpy as np

from workstation import Beats, Ecg, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.af.intervals import is_conducted
from workstation_plugins.rhythm.nearest import nearest
from workstation_plugins.rhythm.smooth import smoothed
from workstation_plugins.shortcuts import cut_out

_C = Kernels(__file__)
FEATURE_COUNT = 12
LIKENESS = 8
"""The feature that compares a beat with its neighbours where a P wave usually lies."""
_STEADINESS = 7
NEIGHBOURS_S = 5.0
OFFSETS_S = np.arange(-22, 3) * 0.02

_SLOPES = 19
"""Between the offsets before the QRS."""
_WINDOWS = np.array([(13, 19), (9, 17), (3, 12)])
"""Of the slopes: where the P wave lies with a short, a usual and a long PR interval."""
_SHAPE_WIDTH = 12
"""The room that the kernels give a window."""
_FLUTTER_HZ = (4.0, 5.5)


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

    shapes = np.zeros((*seen.shape, len(_WINDOWS), _SHAPE_WIDTH), np.float32)
    features = np.zeros((*seen.shape, FEATURE_COUNT), np.float32)
    _C.describe_beats(mv, seen, _flutter_basis(), _WINDOWS, shapes, features)
    _C.compare_beats(shapes, seen, near, features)
    # A lead with a steady P wave outweighs those in which it is flat or noisy.
    weight = seen * (0.02 + features[..., _STEADINESS] ** 2) ** 2
    merged = np.einsum("lbf,lb->bf", features, weight / np.maximum(weight.sum(axis=0), 1e-9))
    beat = nearest(beats.sample, sample)
    found = merged.astype(np.float16).take(beat, axis=0)
    found[np.abs(beats.sample[beat] - sample) >= reach] = 0
    return found


def _at_offsets(signal: Series, sample: Ints) -> Floats:
    """(leads, beats, offsets) in mV, around the column that is nearest to each beat."""
    before, weights = _interpolation(signal.fs_hz)
    windows = cut_out(signal.values, signal.nearest(sample) - before, weights.shape[1])
    return windows @ weights.T


@cache
def _interpolation(fs_hz: float) -> tuple[int, Floats]:
    """How many columns before a beat are read, and their (offsets, columns) weights."""
    places = OFFSETS_S * fs_hz
    columns = np.arange(np.floor(places[0]), places[-1] + 1)
    return int(-columns[0]), np.maximum(1 - np.abs(columns - places[:, None]), 0, dtype=np.float32)


@cache
def _flutter_basis() -> Floats:
    phase = 2 * np.pi * np.outer(OFFSETS_S[:_SLOPES], _FLUTTER_HZ)
    return np.linalg.qr(np.hstack([np.sin(phase), np.cos(phase)]))[0].T.astype(
        np.float32, order="C"
    )
