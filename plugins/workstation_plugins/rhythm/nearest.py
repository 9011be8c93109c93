"""From a beat to the step of a scan that is nearest, and back."""

import numpy as np

from workstation import Floats, Ints


def nearest(ordered: Floats | Ints, values: Floats | Ints) -> Ints:
    """For each value, the index of the closest entry of `ordered`, which must not be empty."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)
