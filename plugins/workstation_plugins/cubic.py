"""Cubic curves through points.

`scipy.interpolate` gives the same numbers, but loading it takes as long as analysing an hour of
ECG, and calling it takes longer than fitting a short strip.
"""

import numpy as np

from workstation import Floats
from workstation_native import Kernels

_C = Kernels(__file__)


def natural_slopes(x: Floats, y: Floats) -> Floats:
    """At each point, of the spline that does not bend at its ends. Points are the last axis."""
    _check(x, y)
    _C.natural_slopes(x, y, np.empty(len(x)), slopes := np.empty(y.shape))
    return slopes


def through(x: Floats, y: Floats, slopes: Floats, wanted: Floats) -> Floats:
    """The values of the curve that has these slopes at these points."""
    _check(x, y)
    values = np.empty((*y.shape[:-1], len(wanted)))
    _C.through(x, y, slopes, wanted, x[1:-1].searchsorted(wanted, "right"), values)
    return values


def draw(x: Floats, y: Floats, slopes: Floats, row: Floats) -> None:
    """Fills a row of float32 with the same curve, where `x` counts its columns."""
    _check(x, y)
    _C.draw(x, y, slopes, row)


def resampling(x: Floats, wanted: Floats) -> Floats:
    """(x, wanted): a product with it reads values that were taken at `x` from their spline."""
    unit = np.eye(len(x))
    weights = through(x, unit, natural_slopes(x, unit), wanted)
    return weights.round(6).astype(np.float32)  # Tiny weights would slow the product.


def _check(x: Floats, y: Floats) -> None:
    if not 2 <= len(x) == y.shape[-1]:
        raise ValueError("A curve needs two points or more, and a value for each")
