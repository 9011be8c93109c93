"""The P waves inside long intervals.

The clearest small wave after the T wave is taken for a P wave, and its like is sought in the rest
of the interval. That needs no steady PR interval, so it holds in complete block too.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.rhythm.smooth import smoothed

_C = Kernels(__file__)
LONGEST_SEARCH_S = 4.0
SAME_FROM = 0.8
"""The likeness from which a wave is another P wave."""
EVEN_WITHIN = 0.15
"""The share by which the atria's intervals may differ."""
AFTER_T_S = 0.52
SLOW_S = 1.15
"""From here on, every interval is searched."""

_LONG_S = 1.6
_LONE_FROM_S = 0.75
_LONE_RATIO = 1.3
_GRID_S = 0.01
_WIDTH = 17
_QRS_BEFORE_MARK_S = 0.06
_AFTER_QRS_S = 0.25
_SHORTEST_PP_S = 0.36
_MOST_WAVES = 6
_FLOOR_MV = 0.001


class Atria(NamedTuple):
    """What was seen in each of several intervals."""

    rr_s: Floats
    waves: Floats
    """How many evenly spaced P waves lead up to its end; 0 if it was not searched."""
    likeness: Floats
    """Of the two waves that are most alike."""
    clarity: Floats
    pr_s: Floats
    """From the middle of the last P wave to the beat's mark."""
    pp_s: Floats


@dataclass(frozen=True, eq=False)
class Search:
    """Of several intervals. Places count back from the beat that ends each."""

    before_s: Floats
    likeness: Floats
    """(intervals, places): 1 where the wave has the shape and size of the clearest one."""
    clarity: Floats
    """The clearest wave's size against the ripple of its interval."""

    def atria(self, rr_s: Floats) -> Atria:
        left, places_s, values = self.likeness.copy(), [], []
        for _ in range(_MOST_WAVES):
            places_s.append(self.before_s[left.argmax(axis=1)])
            values.append(left.max(axis=1))
            if len(values) > 1 and values[-1].max() < SAME_FROM:
                break
            left[np.abs(self.before_s - places_s[-1][:, None]) < _SHORTEST_PP_S] = 0
        waves_s = np.sort(np.where(np.array(values) >= SAME_FROM, places_s, np.nan), axis=0)
        pp_s = np.diff(waves_s, axis=0)
        count = 1 + np.cumprod(np.abs(pp_s / pp_s[0] - 1) < EVEN_WITHIN, axis=0).sum(axis=0)
        return Atria(rr_s, count, values[1], self.clarity, *np.nan_to_num([waves_s[0], pp_s[0]]))


def is_lone(rr_s: Floats) -> Bools:
    """Whether each interval is much longer than both of its neighbours."""
    padded = np.concatenate([[np.nan], rr_s, [np.nan]])
    return (rr_s >= _LONE_RATIO * np.maximum(padded[:-2], padded[2:])) & (rr_s >= _LONE_FROM_S)


def follows_early_v(beats: Beats) -> Bools:
    """Whether each interval is the pause after a V beat, which is long without any block."""
    follows = np.zeros(len(beats), bool)
    follows[1:] = (beats.label[:-1] == "V") & (beats.rr_s[1:] >= _LONE_RATIO * beats.rr_s[:-1])
    return follows


def features(ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
    """The `Atria` of the interval that holds each sample, as (samples, fields)."""
    found = np.zeros((len(beats) + 1, len(Atria._fields)), np.float16)
    lone = is_lone(beats.rr_s)
    rows = np.flatnonzero((lone | (beats.rr_s >= SLOW_S)) & ~follows_early_v(beats))
    # Intervals of about one length are searched together.
    sorts = 2 * (beats.rr_s[rows] > _LONG_S) + lone[rows]
    for sort in set(sorts.tolist()):
        alike = rows[sorts == sort]
        searched = search(ecg, beats.sample[alike], beats.rr_s[alike], on_t=lone[alike[0]])
        found[alike] = np.transpose(searched.atria(beats.rr_s[alike]))
    return found.take(beats.sample.searchsorted(sample), axis=0)


def search(ecg: Ecg, sample: Ints, rr_s: Floats, *, on_t: bool) -> Search:
    """With `on_t`, the T wave is searched too, after the next beat's has been taken from it.

    That suits a lone interval. In a row of long ones, both T waves would hold the same P wave.
    """
    smooth, first_s = smoothed(ecg), _AFTER_QRS_S if on_t else AFTER_T_S
    # A correction may leave an interval with nothing to search, and the grid must not be empty.
    room_s = min(max(rr_s.max() - first_s, _WIDTH * _GRID_S), LONGEST_SEARCH_S)
    reach_s = room_s + (_WIDTH // 2 + 1) * _GRID_S
    grid_s = np.arange(_QRS_BEFORE_MARK_S, reach_s, _GRID_S)
    before_s = grid_s[_WIDTH // 2 : -(_WIDTH // 2)]
    after_s = rr_s[:, None] - before_s
    # Places count back from the end, so those that are searched, and quiet, are the first so many.
    searched = np.count_nonzero((after_s >= first_s) & (before_s <= LONGEST_SEARCH_S), axis=1)
    quiet = np.minimum(np.count_nonzero(after_s >= AFTER_T_S, axis=1), searched)

    signal, basis, at = smooth.signal, _basis(), ecg.start + sample[:, None] - grid_s * ecg.fs_hz
    shapes = np.zeros((len(sample), len(signal.values), len(basis), len(before_s)), np.float32)
    _C.add_shapes(signal.at(at), basis, [0 * searched, searched], 1, shapes)
    if on_t:
        next_mv = signal.at(at + rr_s[:, None] * ecg.fs_hz)
        _C.add_shapes(next_mv, basis, [quiet, searched], -1, shapes)

    middle = sample - (np.minimum(rr_s, LONGEST_SEARCH_S) * ecg.fs_hz / 2).astype(np.int64)
    usable = smooth.usable[:, sample] & smooth.usable[:, np.maximum(middle, 0)]
    weights, power = usable.T.astype(np.float32, "C"), np.empty(len(before_s), np.float32)
    likeness, clarity = np.zeros(after_s.shape, np.float32), np.empty(len(sample), np.float32)
    _C.compare_shapes(shapes, quiet, searched, _FLOOR_MV**2, weights, power, likeness, clarity)
    return Search(before_s, likeness, clarity)


@cache
def _basis() -> Floats:
    """(5, width): the parts of a shape, without its level and slope."""
    polynomials = np.polynomial.legendre.legvander(np.linspace(-1, 1, _WIDTH), 6)
    return np.linalg.qr(polynomials)[0].T[2:].astype(np.float32, order="C")
