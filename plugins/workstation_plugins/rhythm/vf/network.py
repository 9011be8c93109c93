"""A small convolutional network that tells ventricular rhythms from all else, in one lead.

`training/vf.py` fits it. It sees about two seconds to either side of each step.
"""

from functools import cache

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats, resource

RATE_HZ = 64
STEP_S = 0.5
STEP_SAMPLES = int(RATE_HZ * STEP_S)
REACH_STEPS = 9
"""How far the network and the scaling of its input reach, to either side."""
STRIDES = (2, 2, 2, 2, 2, 1, 1)
OTHER, TACHYCARDIA, FIBRILLATION = range(3)
WEIGHTS = "models/vf.npz"

_BASELINE_S, _SIZE_S = 0.75, 2.0
_LEAST_MV = 0.01


def inputs(mv: Floats) -> Floats:
    """(rows, samples, 2): the waves without their baseline and at unit size, and that size."""
    waves_mv = mv - _mean(_mean(mv, _BASELINE_S), _BASELINE_S)
    size_mv = _mean(np.abs(waves_mv), _SIZE_S) + _LEAST_MV
    return np.stack([waves_mv / size_mv, np.log10(size_mv) + 1], axis=-1)


def log_shares(mv: Floats) -> Floats:
    """(leads, steps, 3): the logarithm of each class's share, at every `STEP_SAMPLES`-th sample."""
    values = inputs(mv)
    for layer, ((weights, bias), stride) in enumerate(zip(_layers(), STRIDES, strict=True)):
        width = len(weights)
        padded = np.pad(np.maximum(values, 0) if layer else values, ((0,), (width // 2,), (0,)))
        windows = sliding_window_view(padded, width, axis=1)[:, ::stride].swapaxes(2, 3)
        values = windows.reshape(*windows.shape[:2], -1) @ weights.reshape(-1, len(bias)) + bias
    return scipy.special.log_softmax(values, axis=-1)


def _mean(values: Floats, duration_s: float) -> Floats:
    return scipy.ndimage.uniform_filter1d(values, int(duration_s * RATE_HZ) | 1)


@cache
def _layers() -> list[tuple[Floats, Floats]]:
    """Each has (width, inputs, outputs) weights, and a bias."""
    with np.load(resource(WEIGHTS)) as file:
        return [(file[f"weights_{n}"], file[f"bias_{n}"]) for n in range(len(STRIDES))]
