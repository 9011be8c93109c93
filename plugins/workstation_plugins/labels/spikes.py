"""What may be a pacing spike before each beat."""

import numpy as np

from workstation import Ecg, Floats, Ints
from workstation_native import Kernels

_C = Kernels(__file__)

FINE_FROM_HZ = 200
"""At a lower rate the tip of an R wave is as brief as a spike."""
NEAR_S, _FAR_S = 0.14, 0.25
_QRS_AFTER_S = 0.1
_HALF_WIDTH_S = 0.007
_QUIET_FROM_S, _QUIET_TO_S = 0.04, 0.014
_LEAST_MV, _OVER_STIR = 0.08, 1.2


def spikes(ecg: Ecg, calm_mv: Floats, sample: Ints) -> Floats:
    """(beats, leads, 3): size, time before the beat, and the part that `calm_mv` lacks.

    Of an atrial and a ventricular spike, the second is taken. All are 0 where there is none.
    """
    far, near = ecg.samples(_FAR_S), ecg.samples(NEAR_S)
    lengths = map(ecg.samples, (_HALF_WIDTH_S, _QRS_AFTER_S, _QUIET_FROM_S, _QUIET_TO_S))
    rule = [far, near], *lengths, _LEAST_MV, _OVER_STIR
    jut_mv = np.empty(2 * far + 1, np.float32)
    found = np.zeros((len(sample), ecg.lead_count, 3), np.float32)
    _C.find_spikes(ecg.mv, calm_mv, sample, ecg.fs_hz, *rule, jut_mv, found)
    return found
