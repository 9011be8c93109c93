"""Two ways to keep a piece of a signal in less room than 32 bits a sample. Either may decline."""

from dataclasses import dataclass
from typing import Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from workstation.model.arrays import Bools, Floats, Ints
from workstation_native import Kernels

Bytes = NDArray[np.uint8]
Counts = NDArray[np.int16]

TOLERANCE_MV = 1e-4
"""A fiftieth of the step of a usual Holter recorder."""
_FINEST_COUNTS_PER_MV = 1e5
_BLOCK = 128
"""As in packing.c."""
_FEWEST_SHAPES, _MOST_SHAPES = 2, 24
_BLOCKS_LOOKED_AT = 400
_SAMPLES_LOOKED_AT = 2000
_C = Kernels(__file__)


@dataclass(frozen=True, eq=False)
class Scale:
    """Turns samples back into the recorder's counts, and those into millivolts."""

    counts_per_mv: Floats
    """(leads,)"""
    offset_mv: Floats
    """(leads,): the value of the count 0."""

    @classmethod
    def guessed(cls, mv: Floats) -> Self:
        leads = [_scale_of(lead[:: len(lead) // _SAMPLES_LOOKED_AT + 1]) for lead in mv]
        return cls(*np.array(leads, np.float32).T)

    def counts(self, mv: Floats) -> Counts | None:
        """None unless they give every sample back to within `TOLERANCE_MV`."""
        counts = np.empty(mv.shape, np.int16)
        fits = _C.to_counts(mv, self.counts_per_mv, self.offset_mv, TOLERANCE_MV, counts)
        return counts if fits else None

    def to_mv(self, counts: Counts, start: int, out: Floats) -> None:
        """Fills `out`, from the sample `start` of the counts on."""
        _C.to_mv(counts, start, self.counts_per_mv, self.offset_mv, out)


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
    """(leads, blocks, shapes): zero for an odd block."""
    odd_places: Ints
    """(2, odd blocks): the lead and number of each block that the shapes do not fit."""
    odd_mv: Floats
    """(odd blocks, block)"""

    @classmethod
    def of(cls, before_mv: Floats, after_mv: Floats, earlier: Self | None = None) -> Self | None:
        """None if that would not halve its size, as with the noise that a wavelet filter takes.

        The shapes of an `earlier` piece usually do for this one too, which saves finding them.
        """
        block_count = -(-before_mv.shape[1] // _BLOCK)
        total = len(before_mv) * block_count
        looked_at = np.arange(0, total, total // _BLOCKS_LOOKED_AT + 1)
        some = _blocks(before_mv, after_mv, np.array(np.divmod(looked_at, block_count)))
        if earlier and _still_suit(earlier.shapes, some):
            shapes: Floats | None = earlier.shapes
        else:
            shapes = _shapes_of(some)
        if shapes is None:
            return None
        weights, is_odd = _fitted(shapes, before_mv, after_mv)
        if is_odd.mean() + len(shapes) / _BLOCK > 0.5:
            return None
        places = np.array(is_odd.nonzero())
        return cls(shapes, weights, places, _blocks(before_mv, after_mv, places))

    def subtract_from(self, mv: Floats, start: int) -> None:
        """In place. `mv` begins at the piece's sample `start`."""
        _C.subtract(self.shapes, self.weights, self.odd_places, self.odd_mv, start, mv)


def _blocks(before_mv: Floats, after_mv: Floats, places: Ints) -> Floats:
    """What was removed from the blocks of some leads and numbers."""
    blocks = np.empty((places.shape[1], _BLOCK), np.float32)
    _C.removed_blocks(before_mv, after_mv, places, blocks)
    return blocks


def _fitted(shapes: Floats, before_mv: Floats, after_mv: Floats) -> tuple[Floats, Bools]:
    """The weights of each block of each lead, and whether they miss it."""
    is_odd = np.empty((len(before_mv), -(-before_mv.shape[1] // _BLOCK)), bool)
    weights = np.empty((*is_odd.shape, len(shapes)), np.float32)
    _C.fit(before_mv, after_mv, shapes, TOLERANCE_MV, weights, is_odd)
    return weights, is_odd


def _still_suit(shapes: Floats, blocks: Floats) -> bool:
    """They fit nearly every block, and fewer would not."""
    misses, misses_with_fewer = (
        _fitted(some, blocks, np.zeros_like(blocks))[1].mean() for some in (shapes, shapes[2:])
    )
    return bool(misses < 2 / _BLOCK < misses_with_fewer)


def _shapes_of(blocks: Floats) -> Floats | None:
    """The weakest first."""
    some = blocks.astype(np.float64)
    components = np.linalg.eigh(some.T @ some).eigenvectors
    # The error of leaving out the weakest, the two weakest, and so on.
    error_mv = np.sqrt(np.cumsum((some @ components) ** 2, axis=1) / _BLOCK)
    # The worst sample of a block is some three times as far out as the mean one.
    needless = np.count_nonzero((error_mv > TOLERANCE_MV / 3).mean(axis=0) < 1 / _BLOCK)
    if _BLOCK - needless > _MOST_SHAPES:
        return None
    return np.ascontiguousarray(
        components[:, min(needless, _BLOCK - _FEWEST_SHAPES) :].T, np.float32
    )


Packing = Scale | Removed | None
"""None for a piece that a filter left as it was."""


def encoded(packing: Packing) -> Bytes:
    arrays = vars(packing).values() if packing else ()
    parts = [(array.dtype.str, array.shape, array.tobytes()) for array in arrays]
    return np.frombuffer(msgspec.msgpack.encode([type(packing).__name__, parts]), np.uint8)


def decoded(content: Bytes) -> Packing:
    kind, parts = msgspec.msgpack.decode(content.data)
    arrays = [np.frombuffer(data, dtype).reshape(shape) for dtype, shape, data in parts]
    return (Scale if kind == Scale.__name__ else Removed)(*arrays) if arrays else None
