"""Stretches in which a lead's value does not change at all."""

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.usable import usable_of

_C = Kernels(__file__)
_SHORTEST_S = 0.04
"""A shorter plateau is the tip of a tall R wave, which leaves PR and ST as they were."""
_FLAT_S, _SURELY_FLAT_S = 0.5, 10.0
_REST_S, _REST_REACH_S = 0.15, 3.0
_CORNER_S, _CORNER_MV = 0.02, 0.03
_STEP_MV = 0.06
_RAIL_MV, _LONGEST_CLIP_S = 0.2, 30.0
_LOOKS_S = np.append(np.arange(0.01, 1, 0.02), np.arange(1, 20, 0.37))
"""Where to look from a plateau: closely at the next beat, and loosely at the baseline."""
_SETTLING_S = 0.15


def stuck(ecg: Ecg) -> tuple[Bools, Bools]:
    """The (leads, samples) masks of flat line and of clipping."""
    flat, clipped = np.zeros((2, *ecg.mv.shape), bool)
    settling = ecg.samples(_SETTLING_S)
    for lead, (mv, usable) in enumerate(zip(ecg.mv, usable_of(ecg), strict=True)):
        start, stop = _plateaus(mv, usable, max(ecg.samples(_SHORTEST_S), 4))
        if not len(start):
            continue
        at_rail = _at_rail(ecg, mv, start, stop)
        dead = _dead(ecg, mv, start, stop) & ~at_rail
        for mask, chosen in ((flat, dead), (clipped, at_rail)):
            firsts, lasts = np.maximum(start[chosen] - settling, 0), stop[chosen] + settling
            # What lies between two close spans is too short to read.
            lasts[:-1] = np.where(firsts[1:] - lasts[:-1] < ecg.fs_hz, firsts[1:], lasts[:-1])
            for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
                mask[lead, first:last] = True
    return flat, clipped


def _plateaus(mv: Floats, usable: Bools, shortest: int) -> tuple[Ints, Ints]:
    bounds = np.empty((len(mv) // shortest, 2), np.int64)
    start, stop = bounds[: _C.plateaus(mv, usable, shortest, bounds)].T
    return start, stop


def _leap_mv(mv: Floats, start: Ints, stop: Ints, distance: int) -> Floats:
    """How far the signal is from each plateau, that many samples off its steeper end."""
    outside = mv[np.clip([start - distance, stop - 1 + distance], 0, len(mv) - 1)]
    return np.abs(outside - mv[start]).max(axis=0)


def _at_rail(ecg: Ecg, mv: Floats, start: Ints, stop: Ints) -> Bools:
    """A plateau that is met at speed or lasts, far from the baseline, with nothing beyond it."""
    at_rail = _leap_mv(mv, start, stop, ecg.samples(_CORNER_S)) > _CORNER_MV
    at_rail |= stop - start >= ecg.samples(_FLAT_S)
    at_rail &= stop - start < ecg.samples(_LONGEST_CLIP_S)
    chosen = np.flatnonzero(at_rail)
    steps = (_LOOKS_S * ecg.fs_hz).astype(np.int64)
    around = np.hstack([start[chosen, None] - steps, stop[chosen, None] + steps])
    offset_mv = mv[np.clip(around, 0, len(mv) - 1)] - mv[start[chosen], None]
    one_sided = (offset_mv.min(axis=1) >= 0) | (offset_mv.max(axis=1) <= 0)
    at_rail[chosen] = one_sided & (np.abs(offset_mv.mean(axis=1)) > _RAIL_MV)
    return at_rail


def _dead(ecg: Ecg, mv: Floats, start: Ints, stop: Ints) -> Bools:
    """A live lead is never quite still, even in asystole, unless it is so between all its beats.

    A coarse or heavily filtered recorder gives such a lead, and its pauses must stay pauses.
    """
    length_s = (stop - start) / ecg.fs_hz
    abrupt = (_leap_mv(mv, start, stop, 1) > _STEP_MV) | (start == 0) | (stop == len(mv))
    rests, reach = (length_s >= _REST_S) & ~abrupt, ecg.samples(_REST_REACH_S)
    nearby = np.searchsorted(start[rests], stop + reach) - np.searchsorted(
        stop[rests], start - reach
    )
    unusual = abrupt | (nearby <= rests)
    return (length_s >= _SURELY_FLAT_S) | ((length_s >= _FLAT_S) & unusual)
