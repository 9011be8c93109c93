"""A small convolutional network that tells ventricular rhythms from all else, in one lead.

`training/vf.py` fits it. It sees about two seconds to either side of each step.
"""

from functools import cache

import numpy as np

from workstation import Floats, resource
from workstation_plugins.running import running_mean
from workstation_plugins.shortcuts import sliding

RATE_HZ = 64
STEP_S = 0.5
STEP_SAMPLES = int(RATE_HZ * STEP_S)
REACH_STEPS, INPUT_REACH_STEPS = 4, 4
"""How far the network reaches to either side, and how far the scaling of its input."""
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


def log_shares(values: Floats) -> Floats:
    """(leads, steps, 3): the logarithm of each class's share, at every `STEP_SAMPLES`-th input."""
    for layer, ((weights, bias), stride) in enumerate(zip(_layers(), STRIDES, strict=True)):
        (leads, count, channels), width = values.shape, len(weights)
        padded = np.zeros((leads, count + width - 1, channels), np.float32)
        np.maximum(values, 0 if layer else -np.inf, out=padded[:, width // 2 :][:, :count])
        windows = sliding(padded.reshape(leads, -1), width * channels)[:, :: stride * channels]
        values = np.ascontiguousarray(windows) @ weights.reshape(-1, len(bias))
        values += bias
    return values - np.logaddexp.reduce(values, axis=-1, keepdims=True)


def _mean(values: Floats, duration_s: float) -> Floats:
    return running_mean(values, int(duration_s * RATE_HZ) // 2)


@cache
def _layers() -> list[tuple[Floats, Floats]]:
    """Each has (width, inputs, outputs) weights, and a bias."""
    with np.load(resource(WEIGHTS)) as file:
        return [(file[f"weights_{n}"], file[f"bias_{n}"]) for n in range(len(STRIDES))]
