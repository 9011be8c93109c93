"""Two ways to keep a piece of a signal in less room than 32 bits a sample. Either may decline."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from workstation.model.arrays import Bools, Floats, Ints

Counts = NDArray[np.int16]

TOLERANCE_MV = 1e-4
"""A fiftieth of the step of a usual Holter recorder."""
GAP_COUNT = -32_768
_FINEST_COUNTS_PER_MV = 1e5
_PART_VALUES = 1 << 18
_BLOCK = 128
_FEWEST_SHAPES, _MOST_SHAPES = 2, 24
_BLOCKS_LOOKED_AT = 400
_SAMPLES_LOOKED_AT = 2000


@dataclass(frozen=True, eq=False)
class Scale:
    """Turns samples back into the recorder's counts, and those into millivolts."""

    counts_per_mv: Floats
    """(leads, 1)"""
    offset_mv: Floats
    """(leads, 1): the value of the count 0."""

    @classmethod
    def guessed(cls, mv: Floats) -> Self:
        leads = [_scale_of(lead[:: len(lead) // _SAMPLES_LOOKED_AT + 1]) for lead in mv]
        return cls(*np.array(leads, np.float32).T[..., None])

    def counts(self, mv: Floats) -> Counts | None:
        """None unless they give every sample back to within `TOLERANCE_MV`."""
        counts = np.empty(mv.shape, np.int16)
        tolerance = TOLERANCE_MV * self.counts_per_mv[:, 0]
        for part in _parts(mv):
            exact = mv[part] - self.offset_mv
            exact *= self.counts_per_mv
            whole = np.rint(exact)
            error = np.abs(np.subtract(exact, whole, out=exact), out=exact)
            # fmax passes over the NaN of a gap.
            if (np.fmax.reduce(error, axis=1) > tolerance).any():
                return None
            if np.fmax.reduce(np.abs(whole, out=error), axis=None) >= -GAP_COUNT:
                return None
            whole[np.isnan(whole)] = GAP_COUNT
            counts[part] = whole
        return counts

    def to_mv(self, counts: Counts, out: Floats) -> None:
        # Dividing, as the readers do, gives the very same numbers for a round gain.
        np.divide(counts, self.counts_per_mv, out=out)
        if self.offset_mv.any():
            out += self.offset_mv
        if counts.min() == GAP_COUNT:
            out[counts == GAP_COUNT] = np.nan


def _parts(mv: Floats) -> Iterator[tuple[slice, slice]]:
    """Small enough to stay in the processor's cache through several steps."""
    step = _PART_VALUES // len(mv)
    return (np.s_[:, start : start + step] for start in range(0, mv.shape[1], step))


def _scale_of(mv: Floats) -> tuple[float, float]:
    levels = np.unique(mv[np.isfinite(mv)]).astype(np.float64)
    if len(levels) < 2:
        return 1.0, float(levels.sum())
    rises = np.diff(levels)
    rough_step = rises[rises < 1.5 * rises.min()].mean()
    gain = min(np.rint(rises / rough_step).sum() / rises.sum(), _FINEST_COUNTS_PER_MV)
    if abs((round_gain := float(f"{gain:.4g}")) / gain - 1) < 1e-6:
        gain = round_gain
    middle = levels[len(levels) // 2]
    offset_mv = middle - round(middle * gain) / gain
    return gain, offset_mv if abs(offset_mv) > TOLERANCE_MV / 10 else 0.0


@dataclass(frozen=True, eq=False)
class Removed:
    """What a filter took out of a piece, to within `TOLERANCE_MV`.

    Wander is smooth and hum repeats, so each block of either is a mix of a few shapes.
    """

    shapes: Floats
    """(shapes, block): the principal components of the blocks."""
    weights: Floats
    """(leads, blocks, shapes)"""
    odd_places: Ints
    """(2, odd blocks): the lead and number of each block that the shapes do not fit."""
    odd_mv: Floats
    """(odd blocks, block)"""

    @classmethod
    def of(cls, mv: Floats, earlier: Self | None = None) -> Self | None:
        """None if that would not halve its size, as with the noise that a wavelet filter takes.

        The shapes of an `earlier` piece usually do for this one too, which saves finding them.
        """
        blocks = np.zeros((len(mv), -(-mv.shape[1] // _BLOCK), _BLOCK), np.float32)
        blocks.reshape(len(mv), -1)[:, : mv.shape[1]] = mv
        rows = blocks.reshape(-1, _BLOCK)
        some = rows[:: len(rows) // _BLOCKS_LOOKED_AT + 1]
        if earlier and _still_suit(earlier.shapes, some):
            shapes: Floats | None = earlier.shapes
        else:
            shapes = _shapes_of(some)
        if shapes is None:
            return None
        weights, is_odd = _fitted(shapes, rows)
        if is_odd.mean() + len(shapes) / _BLOCK > 0.5:
            return None
        places = np.array(np.nonzero(is_odd.reshape(len(mv), -1)))
        return cls(shapes, weights.reshape(len(mv), -1, len(shapes)), places, rows[is_odd])

    def between(self, start: int, stop: int) -> Floats:
        first, last = start // _BLOCK, -(-stop // _BLOCK)
        blocks = self.weights[:, first:last] @ self.shapes
        lead, number = self.odd_places
        near = (number >= first) & (number < last)
        blocks[lead[near], number[near] - first] = self.odd_mv[near]
        return blocks.reshape(len(blocks), -1)[:, start - first * _BLOCK : stop - first * _BLOCK]


def _fitted(shapes: Floats, blocks: Floats) -> tuple[Floats, Bools]:
    """The weights of each block, and whether they miss it."""
    weights, is_odd = blocks @ shapes.T, np.empty(len(blocks), bool)
    for start in range(0, len(blocks), step := _PART_VALUES // _BLOCK):
        part = slice(start, start + step)
        error_mv = weights[part] @ shapes
        error_mv -= blocks[part]
        is_odd[part] = (np.abs(error_mv, out=error_mv) > TOLERANCE_MV).any(axis=1)
    return weights, is_odd


def _still_suit(shapes: Floats, blocks: Floats) -> bool:
    """They fit nearly every block, and fewer would not."""
    misses, misses_with_fewer = (_fitted(some, blocks)[1].mean() for some in (shapes, shapes[2:]))
    return bool(misses < 2 / _BLOCK < misses_with_fewer)


def _shapes_of(blocks: Floats) -> Floats | None:
    """The weakest first."""
    some = blocks.astype(np.float64)
    components = np.linalg.eigh(some.T @ some).eigenvectors
    # The error of leaving out one, two, and so on.
    error_mv = np.sqrt(np.cumsum((some @ components) ** 2, axis=1) / _BLOCK)
    # The worst sample of a block is some three times as far out as the mean one.
    spare = np.count_nonzero((error_mv > TOLERANCE_MV / 3).mean(axis=0) < 1 / _BLOCK)
    if _BLOCK - spare > _MOST_SHAPES:
        return None
    return np.ascontiguousarray(components[:, min(spare, _BLOCK - _FEWEST_SHAPES) :].T, np.float32)


Packing = Scale | Removed | None
"""None for a piece that a filter left as it was."""


def encoded(packing: Packing) -> bytes:
    arrays = vars(packing).values() if packing else ()
    parts = [(array.dtype.str, array.shape, array.tobytes()) for array in arrays]
    return msgspec.msgpack.encode([type(packing).__name__, parts])


def decoded(content: memoryview) -> Packing:
    kind, parts = msgspec.msgpack.decode(content)
    arrays = [np.frombuffer(data, dtype).reshape(shape) for dtype, shape, data in parts]
    return (Scale if kind == Scale.__name__ else Removed)(*arrays) if arrays else None
