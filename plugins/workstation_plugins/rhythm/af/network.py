"""The fitted model: a small network that weighs each beat together with its neighbours.

Two convolutions describe each beat's pattern. Their means over several stretches of beats then
give the odds of AF. `python -m training.af` fits it.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from workstation import Floats, Rhythm, resource
from workstation_plugins.rhythm.af import intervals, p_waves
from workstation_plugins.rhythm.atrial import nearest

WEIGHTS = "models/af.npz"
FEATURE_COUNT = intervals.FEATURE_COUNT + p_waves.FEATURE_COUNT
STRETCHES = ((-2, 2), (-12, 0), (0, 12), (-36, 36))
"""The first and the last beat of each mean, counted from the beat that is judged."""
_BEATS_AT_ONCE = 2048
_REACH = 40


def features_of(rhythm: Rhythm, rows: slice = slice(None)) -> Floats:
    """(features, beats): those of the intervals, and then those of the P wave."""
    beats = rhythm.beats[rows]
    conducted = intervals.is_conducted(beats)
    p_wave = rhythm.scan[nearest(rhythm.scan_s, rhythm.time_s[rows])].T * conducted
    return np.vstack([intervals.interval_features(beats.rr_s, conducted), p_wave], dtype=np.float32)


def without_p_waves(features: Floats) -> Floats:
    blind = features.copy()
    blind[intervals.FEATURE_COUNT :] = 0
    return blind


def log_odds(features: Floats, weights: Mapping[str, Floats] | None = None) -> Floats:
    """Of AF, for each beat."""
    odds = np.empty(features.shape[1], np.float32)
    for start in range(0, len(odds), _BEATS_AT_ONCE):
        first, stop = max(start - _REACH, 0), start + _BEATS_AT_ONCE
        part = _forward(features[:, first : stop + _REACH].T, weights or _weights())
        odds[start:stop] = part[start - first : stop - first]
    return odds


def _forward(values: Floats, weights: Mapping[str, Floats]) -> Floats:
    def layer(name: str, inputs: Floats) -> Floats:
        """A convolution along the beats. Its weights are (taps, inputs, outputs)."""
        taps = weights[f"{name}.weight"]
        padded = np.pad(inputs, ((len(taps) // 2,) * 2, (0, 0))) if len(taps) > 1 else inputs
        products = (padded[n : n + len(inputs)] @ tap for n, tap in enumerate(taps))
        return sum(products, weights[f"{name}.bias"])

    patterns = np.maximum(layer("second", np.maximum(layer("first", values), 0)), 0)
    total = np.zeros((len(patterns) + 1, patterns.shape[1]), np.float32)
    np.cumsum(patterns, axis=0, out=total[1:])
    beat, means = np.arange(len(patterns)), []
    for first, last in STRETCHES:
        start, stop = np.clip([beat + first, beat + last + 1], 0, len(patterns))
        means.append(
            (total.take(stop, 0) - total.take(start, 0))
            / (stop - start).astype(np.float32)[:, None]
        )
    return layer("last", np.maximum(layer("third", np.hstack(means)), 0))[:, 0]


@cache
def _weights() -> dict[str, Floats]:
    with np.load(resource(WEIGHTS)) as stored:
        return dict(stored)
