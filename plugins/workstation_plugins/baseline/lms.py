"""The LMS filter that Lee and Park run on wavelet coefficients, and its rival on samples."""

import numpy as np
import scipy

from workstation import Floats

PAPER_FS_HZ = 360.0
_FORGOTTEN = 1e-6


def weights(primary: Floats, step: float, interval_ratio: float) -> Floats:
    """The weight that each value of `primary` meets, under a constant reference input.

    `w += step * (primary - w)` is a one-pole filter. Values come `interval_ratio` times as far
    apart as in the paper, and the step is scaled to forget as much in a second as it does there.
    """
    kept = (1 - step) ** interval_ratio
    first = primary[:, :1]
    return first + scipy.signal.lfilter([0, 1 - kept], [1, -kept], primary - first)


def memory_s(step: float, interval_s: float) -> float:
    """How long the weight takes to forget its start."""
    return float(interval_s * np.log(_FORGOTTEN) / np.log(1 - step))
