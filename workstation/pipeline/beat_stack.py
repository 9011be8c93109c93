"""The median trusted beat of every few seconds."""

from functools import cache

import numpy as np

from workstation.model.arrays import Bools, Floats, Ints, known_median
from workstation.model.beats import Beats, in_commonest_group
from workstation.model.ecg import Ecg
from workstation.model.trend import BeatStack

MARGIN_S = 3.0
"""Enough for a beat's own waves, and for the neighbours that make it trusted."""
_FEWEST_BEATS = 3
_MOST_BEATS = 11


def stacked(ecg: Ecg, beats: Beats, iso_s: Floats, counts: Bools, edges: Ints) -> BeatStack:
    """One median for each step between `edges`, of the (leads, beats) that `counts` marks.

    Only the commonest shape is taken, where it has enough beats, so that two are not blended.
    """
    step_count = len(edges) - 1
    rows = np.flatnonzero(counts.any(axis=0))
    if not len(rows):
        shape = (ecg.lead_count, len(BeatStack.OFFSET_S), step_count)
        return BeatStack(np.full(shape, np.nan, np.float32))
    bounds = np.searchsorted(beats.sample[rows], edges - ecg.start)
    count = np.diff(bounds)[:, None]
    place = np.arange(_MOST_BEATS)
    spread = np.where(count > _MOST_BEATS, place * count // _MOST_BEATS, place)
    chosen = rows[np.minimum(bounds[:-1, None] + spread, len(rows) - 1)].ravel()
    iso_uv = ecg.level_uv(beats.sample[chosen], iso_s[:, chosen]).astype(np.float32)
    iso_uv[~(counts[:, chosen] & (place < count).ravel())] = np.nan
    iso_uv = iso_uv.reshape(ecg.lead_count, step_count, _MOST_BEATS)
    usual = in_commonest_group(
        np.where(place < count, beats.group[chosen].reshape(step_count, _MOST_BEATS), np.nan)
    )
    has_enough = (np.isfinite(iso_uv) & usual).sum(axis=-1, keepdims=True) >= _FEWEST_BEATS
    iso_uv[has_enough & ~usual] = np.nan
    iso_uv[np.isfinite(iso_uv).sum(axis=-1) < _FEWEST_BEATS] = np.nan

    # The median is taken on whole samples, and only then read at the stack's own times.
    offsets, weights = _reading(ecg.fs_hz)
    sample = beats.sample[chosen].reshape(step_count, _MOST_BEATS) + offsets[:, None, None]
    uv = np.take(ecg.mv, sample, axis=1, mode="clip")
    uv *= 1000
    uv -= iso_uv[:, None]
    return BeatStack(weights @ known_median(uv))


@cache
def _reading(fs_hz: float) -> tuple[Ints, Floats]:
    """The samples nearest to the stack's times, and the matrix that takes them to those times."""
    wanted = BeatStack.OFFSET_S * fs_hz
    offsets = np.unique(np.rint(wanted)).astype(np.int64)
    weights = [np.interp(wanted, offsets, row) for row in np.eye(len(offsets))]
    return offsets, np.array(weights, np.float32).T
