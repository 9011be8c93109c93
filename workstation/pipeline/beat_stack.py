"""The median trusted beat of every few seconds."""

from functools import cache

import numpy as np

from workstation.model.arrays import Bools, Floats, Ints
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.model.trend import BeatStack
from workstation_native import Kernels

MARGIN_S = 3.0
"""Enough for a beat's own waves, and for the neighbours that make it trusted."""
_C = Kernels(__file__)
_FEWEST_BEATS = 3
_MOST_BEATS = 11


def stacked(ecg: Ecg, beats: Beats, iso_s: Floats, counts: Bools, edges: Ints) -> BeatStack:
    """One median for each step between `edges`, of the (leads, beats) that `counts` marks.

    Only the commonest shape is taken, where it has enough beats, so that two are not blended.
    """
    rows = np.flatnonzero(counts.any(axis=0))
    bounds = beats.sample[rows].searchsorted(edges - ecg.start)
    iso_uv = np.where(counts, ecg.level_uv(beats.sample, iso_s), np.nan)
    # The median is taken on whole samples, and only then read at the stack's own times.
    offsets, weights = _reading(ecg.fs_hz)
    uv = np.full((ecg.lead_count, len(edges) - 1, len(offsets)), np.nan, np.float32)
    given = ecg.mv, beats.sample, beats.group, iso_uv, rows, bounds, offsets
    _C.medians(*given, _FEWEST_BEATS, _MOST_BEATS, uv)
    return BeatStack(weights @ uv.swapaxes(1, 2))


@cache
def _reading(fs_hz: float) -> tuple[Ints, Floats]:
    """The samples nearest to the stack's times, and the matrix that takes them to those times."""
    wanted = BeatStack.OFFSET_S * fs_hz
    offsets = np.unique(np.rint(wanted)).astype(np.int64)
    weights = [np.interp(wanted, offsets, row) for row in np.eye(len(offsets))]
    return offsets, np.array(weights, np.float32).T
