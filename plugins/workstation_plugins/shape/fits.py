"""Jeong and Yu's least-squares curves. Each kind of fit is one matrix, made once."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.shape.segments import PHASE, STEPS

WHOLE_DEGREE = 9

_C = Kernels(__file__)
_MOVE = STEPS // 12
"""A quarter of a piece: the paper's h."""
_PLACES = np.add.outer([STEPS // 3, 2 * STEPS // 3], [0, -_MOVE, _MOVE])
"""For each joint, where it may lie, in order of preference."""
_NO_JOINT = 0


@dataclass(frozen=True, eq=False)
class Fits:
    uv: Floats
    """(rows, PHASE)."""
    joints: Ints
    """(rows, 2): the points where the three pieces meet; zeros for a fit in one piece."""

    @property
    def in_pieces(self) -> Bools:
        return self.joints[:, 0] != _NO_JOINT


def fit(uv: Floats, piece_degree: int, quiet_uv: float) -> Fits:
    """Three pieces that meet at quiet points, or a single one where there are no such points."""
    _C.quiet_joints(uv, _PLACES, _MOVE, quiet_uv, joints := np.zeros((len(uv), 2), np.int64))
    # Nearly all rows have the usual joints, so those are not picked out.
    usual = int(_PLACES[0, 0] * STEPS + _PLACES[1, 0])
    fitted_uv = uv @ _matrix(usual, piece_degree, uv.dtype)
    kind = joints[:, 0] * STEPS + joints[:, 1]
    for each in set(np.flatnonzero(np.bincount(kind)).tolist()) - {usual}:
        rows = np.flatnonzero(kind == each)
        fitted_uv[rows] = uv[rows] @ _matrix(each, piece_degree, uv.dtype)
    return Fits(fitted_uv, joints)


@cache
def _matrix(kind: int, piece_degree: int, dtype: np.dtype[Any]) -> Floats:
    if kind == _NO_JOINT:
        return _projection((STEPS,), WHOLE_DEGREE).T.astype(dtype, "C")
    return _projection((*divmod(kind, STEPS), STEPS), piece_degree).T.astype(dtype, "C")


def _projection(ends: tuple[int, ...], degree: int) -> Floats:
    """Pieces share the point at a joint, which takes the mean of their two values."""
    matrix = np.zeros((len(PHASE), len(PHASE)))
    for first, last in pairwise((0, *ends)):
        basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, last - first + 1), degree)
        matrix[first : last + 1, first : last + 1] += basis @ np.linalg.pinv(basis)
    matrix[list(ends[:-1])] /= 2
    return matrix
