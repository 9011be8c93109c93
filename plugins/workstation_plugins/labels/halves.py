"""To and from half floats, which numpy converts one value at a time."""

import numpy as np

from workstation import Floats
from workstation_native import Kernels

_C = Kernels(__file__)


def narrowed(values: Floats, largest: float) -> Floats:
    """A size over `largest` is cut to that."""
    halves = np.empty(values.shape, np.float16)
    _C.narrow(values, largest, halves.view(np.int16))
    return halves


def widened(values: Floats) -> Floats:
    """As float32. They must be finite."""
    if values.dtype != np.float16:
        return values.astype(np.float32, copy=False)
    _C.widen(values.view(np.int16), wide := np.empty(values.shape, np.float32))
    return wide
