"""The ST segment and T wave, as curves of phase: 0 is the J point and 1 the T peak."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from workstation.model.arrays import Floats

T_END = 1.45
_PHASES = np.linspace(0, T_END, 581)


@dataclass(frozen=True)
class Contour:
    """A smooth curve through (phase, value) knots, which is back at zero when the T wave ends."""

    knots: tuple[tuple[float, float], ...]

    @cached_property
    def _table(self) -> Floats:
        at_t_peak = self.knots[-1][1]
        descent = ((1.1, 0.84 * at_t_peak), (1.3, 0.2 * at_t_peak), (T_END, 0), (2, 0))
        phases, values = zip(*self.knots, *descent, strict=True)
        return scipy.interpolate.PchipInterpolator(phases, values)(_PHASES)

    def __call__(self, phase: Floats) -> Floats:
        return np.interp(phase, _PHASES, self._table)


def _contour(*values: float) -> Contour:
    return Contour(tuple(zip((0, 0.2, 0.4, 0.55, 0.7, 0.88, 1), values, strict=True)))


@dataclass(frozen=True)
class Shape:
    """One lead's ST segment and T wave: `relief_mv`, plus `level` times the size of the change."""

    relief_mv: Contour
    level: Contour
    has_s_wave: bool


NORMAL_T = _contour(0, 0.03, 0.08, 0.17, 0.42, 0.87, 1)
VENTRICULAR_T = _contour(0.2, 0.3, 0.48, 0.68, 0.86, 0.98, 1)
PLATEAU = _contour(1, 1, 1, 1, 0.9, 0.62, 0.45)
_FADING = _contour(1, 1, 1, 1, 0.72, 0.15, 0)

SHAPES = {
    "concave": Shape(_contour(0.02, 0, 0.02, 0.07, 0.17, 0.34, 0.38), PLATEAU, False),
    "upsloping": Shape(_contour(-0.12, -0.055, 0.01, 0.065, 0.13, 0.25, 0.28), _FADING, True),
    "horizontal": Shape(_contour(0, 0, 0, 0.008, 0.05, 0.16, 0.19), _FADING, True),
    "downsloping": Shape(_contour(0.07, 0.025, -0.02, -0.04, -0.03, 0.08, 0.12), _FADING, True),
    "negative-t": Shape(_contour(0.06, 0.015, 0, -0.004, -0.07, -0.25, -0.29), PLATEAU, False),
    "convex": Shape(_contour(0.05, 0.028, -0.012, -0.06, -0.11, -0.17, -0.2), _FADING, False),
}
