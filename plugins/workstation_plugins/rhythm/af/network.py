"""The fitted model: a small network that weighs each beat together with its neighbours.

Two convolutions describe each beat's pattern. Their means over several stretches of beats then
give the odds of AF. `python -m training.af` fits it.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from workstation import Floats, Rhythm, resource
from workstation_native import Kernels
from workstation_plugins.rhythm.af import intervals, p_waves
from workstation_plugins.rhythm.nearest import nearest_steps

_C = Kernels(__file__)
WEIGHTS = "models/af.npz"
FEATURE_COUNT = intervals.FEATURE_COUNT + p_waves.FEATURE_COUNT
STRETCHES = ((-2, 2), (-12, 0), (0, 12), (-36, 36))
"""The first and the last beat of each mean, counted from the beat that is judged."""
CONTEXT_BEATS = 50
"""No beat farther away has a say."""
_BEATS_AT_ONCE = 4096


def features_of(rhythm: Rhythm, rows: slice = slice(None)) -> Floats:
    """(features, beats): those of the intervals, and then those of the P wave."""
    beats = rhythm.beats[rows]
    conducted = intervals.is_conducted(beats)
    steps = nearest_steps(rhythm, rhythm.time_s[rows])
    p_wave = rhythm.scan.take(steps, axis=0).astype(np.float32).T * conducted
    return np.vstack([intervals.interval_features(beats.rr_s, conducted), p_wave], dtype=np.float32)


def without_p_waves(features: Floats) -> Floats:
    blind = features.copy()
    blind[intervals.FEATURE_COUNT :] = 0
    return blind


def log_odds_of(rhythm: Rhythm) -> Floats:
    """For every beat, part by part, so that a week's features are never all in memory."""
    odds = np.empty(len(rhythm.beats), np.float32)
    for start in range(0, len(odds), _BEATS_AT_ONCE):
        first, stop = max(start - CONTEXT_BEATS, 0), start + _BEATS_AT_ONCE
        part = log_odds(features_of(rhythm, slice(first, stop + CONTEXT_BEATS)))
        odds[start:stop] = part[start - first : stop - first]
    return odds


def log_odds(features: Floats, weights: Mapping[str, Floats] | None = None) -> Floats:
    """Of AF, for each beat."""
    fitted = weights or _weights()
    count = features.shape[1]

    def layer(name: str, inputs: Floats) -> Floats:
        """A convolution along the beats. Its weights are (taps, inputs, outputs)."""
        taps = fitted[f"{name}.weight"]
        if len(taps) > 1:
            padded = np.zeros((len(inputs), count + len(taps) - 1), np.float32)
            padded[:, len(taps) // 2 :][:, :count] = inputs
            inputs = np.concatenate([padded[:, n : n + count] for n in range(len(taps))])
        return taps.reshape(len(inputs), -1).T @ inputs + fitted[f"{name}.bias"][:, None]

    patterns = np.maximum(layer("second", np.maximum(layer("first", features), 0)), 0)
    means = _stretch_means(patterns).reshape(-1, count)
    return layer("last", np.maximum(layer("third", means), 0))[0]


def _stretch_means(patterns: Floats) -> Floats:
    """(stretches, patterns, beats)."""
    means = np.empty((len(STRETCHES), *patterns.shape), np.float32)
    _C.stretch_means(patterns, STRETCHES, np.empty(patterns.shape[1] + 1, np.float32), means)
    return means


@cache
def _weights() -> dict[str, Floats]:
    with np.load(resource(WEIGHTS)) as stored:
        return dict(stored)
