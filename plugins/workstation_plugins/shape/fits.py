"""Jeong and Yu's least-squares curves. Each kind of fit is one matrix, made once."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.shape.segments import PHASE, STEPS

WHOLE_DEGREE = 9
_THIRDS = (STEPS // 3, 2 * STEPS // 3)
_MOVE = STEPS // 12
"""A quarter of a piece: the paper's h."""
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
    joints = np.column_stack([_quiet_joint(uv, third, quiet_uv) for third in _THIRDS])
    joints[(joints == _NO_JOINT).any(axis=1)] = _NO_JOINT
    fitted_uv = np.empty_like(uv)
    kind = joints @ (STEPS, 1)
    for each in np.unique(kind).tolist():
        rows = kind == each
        matrix = _projection((*divmod(each, STEPS), STEPS), piece_degree) if each else _whole()
        fitted_uv[rows] = uv[rows] @ matrix.T.astype(uv.dtype)
    return Fits(fitted_uv, joints)


def _quiet_joint(uv: Floats, third: int, quiet_uv: float) -> Ints:
    places = (third, third - _MOVE, third + _MOVE)
    return np.select([noise_uv(uv, place) <= quiet_uv for place in places], places, _NO_JOINT)


def noise_uv(uv: Floats, joint: int) -> Floats:
    """Eq. 1 as an RMS: how far the points around a joint lie from the triangle that they span."""
    misses_uv = uv[:, joint - _MOVE : joint + _MOVE + 1] @ _triangle_misses().T
    return np.sqrt(np.einsum("rp,rp->r", misses_uv, misses_uv) / misses_uv.shape[1])


@cache
def _triangle_misses() -> Floats:
    """A row for each point under each of the triangle's three sides."""
    point = np.eye(2 * _MOVE + 1)
    sides = ((0, _MOVE), (_MOVE, 2 * _MOVE), (0, 2 * _MOVE))
    return np.vstack(
        [point[a : b + 1] - np.linspace(point[a], point[b], b - a + 1) for a, b in sides],
        dtype=np.float32,
    )


def _whole() -> Floats:
    return _projection((STEPS,), WHOLE_DEGREE)


@cache
def _projection(ends: tuple[int, ...], degree: int) -> Floats:
    """Pieces share the point at a joint, which takes the mean of their two values."""
    matrix = np.zeros((len(PHASE), len(PHASE)))
    for first, last in pairwise((0, *ends)):
        basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, last - first + 1), degree)
        matrix[first : last + 1, first : last + 1] += basis @ np.linalg.pinv(basis)
    matrix[list(ends[:-1])] /= 2
    return matrix
