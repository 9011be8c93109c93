"""Cubic curves through points.

`scipy.interpolate` gives the same numbers, but loading it takes as long as analysing an hour of
ECG, and calling it takes longer than fitting a short strip.
"""

from functools import cache

import numpy as np
import scipy

from workstation import Floats, Ints
from workstation_plugins.shortcuts import sliding


def natural_slopes(x: Floats, y: Floats) -> Floats:
    """At each point, of the spline that does not bend at its ends. Points run along axis 0."""
    nearness = np.concatenate([[0], 1 / np.diff(x), [0]])
    pull = np.zeros((len(x) + 1, *y.shape[1:]))
    pull[1:-1] = (3 * np.diff(y, axis=0).T * nearness[1:-1] ** 2).T
    bands = np.array([nearness[:-1], 2 * (nearness[:-1] + nearness[1:])])
    return scipy.linalg.solveh_banded(bands, pull[:-1] + pull[1:], check_finite=False)


def through(x: Floats, y: Floats, slopes: Floats, wanted: Floats | Ints) -> Floats:
    """The values of the curve that has these slopes at these points."""
    width = np.diff(x)
    y, slopes = y.T, slopes.T
    mean_slope = np.diff(y) / width
    cube = (slopes[..., :-1] + slopes[..., 1:] - 2 * mean_slope) / width**2
    square = (mean_slope - slopes[..., :-1]) / width - cube * width
    span = np.searchsorted(x[1:-1], wanted, "right")
    along = wanted - x[span]
    values = cube.take(span, -1)
    for coefficients in (square, slopes, y):
        values = values * along + coefficients.take(span, -1)
    return values.T


def resampling(x: Floats, wanted: Floats) -> Floats:
    """(x, wanted): a product with it reads values that were taken at `x` from their spline."""
    unit = np.eye(len(x))
    weights = through(x, unit, natural_slopes(x, unit), wanted).T
    return weights.round(6).astype(np.float32, order="C")  # Tiny weights would slow the product.


def filled_in(rows: Floats, step: int) -> Floats:
    """`step` values for each one given, from the second on and without the last two."""
    return (np.ascontiguousarray(sliding(rows, 4)) @ _between(step)).reshape(len(rows), -1)


@cache
def _between(step: int) -> Floats:
    """The weights of four even points, for the cubic through them between the middle two."""
    powers = np.vander(np.arange(step) / step, 4)
    return (powers @ np.linalg.inv(np.vander(np.arange(-1, 3)))).T.astype(np.float32)
