"""From a beat to the step of a scan that is nearest, and back."""

import numpy as np

from workstation import Floats, Ints, Rhythm


def nearest(ordered: Floats | Ints, values: Floats | Ints) -> Ints:
    """For each value, the index of the closest entry of `ordered`, which must not be empty."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)


def nearest_steps(rhythm: Rhythm, time_s: Floats) -> Ints:
    """The same for the rows of the scan, without a copy as long as the recording."""
    half_step_s = rhythm.scan_s[0]
    return np.minimum(rhythm.scan_s.searchsorted(time_s - half_step_s), len(rhythm.scan_s) - 1)
