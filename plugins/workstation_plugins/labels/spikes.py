"""What may be a pacing spike before each beat."""

import numpy as np

from workstation import Ecg, Floats, Ints
from workstation_plugins.shortcuts import cut_out, middle_of_three

FINE_FROM_HZ = 200
"""At a lower rate the tip of an R wave is as brief as a spike."""
NEAR_S, _FAR_S = 0.14, 0.25
_QRS_AFTER_S = 0.1
_HALF_WIDTH_S = 0.007
_QUIET_FROM_S, _QUIET_TO_S = 0.04, 0.014
_LEAST_MV, _OVER_STIR = 0.08, 1.2


def spikes(ecg: Ecg, calm_mv: Floats, sample: Ints) -> Floats:
    """(3, leads, beats): size, time before the beat, and the part that `calm_mv` lacks.

    Of an atrial and a ventricular spike, the second is taken. All are 0 where there is none.
    """
    mark = ecg.samples(_FAR_S)
    jut_mv = middle_of_three(ecg.mv, ecg.samples(_HALF_WIDTH_S))
    np.abs(np.subtract(jut_mv, ecg.mv, out=jut_mv), out=jut_mv)
    jutting = cut_out(jut_mv, sample - mark, 2 * mark + 1)
    quiet = np.arange(-ecg.samples(_QUIET_FROM_S), 1 - ecg.samples(_QUIET_TO_S))[:, None]

    found = np.zeros((3, ecg.lead_count, len(sample)), np.float32)
    lead, beat = np.nonzero(jutting[..., : mark + 1].max(axis=2) > _LEAST_MV)
    windows_mv = jutting[lead, beat]
    # Hum and muscle noise go on after the QRS.
    noise_mv = windows_mv[:, mark + ecg.samples(_QRS_AFTER_S) :].max(axis=1, initial=0)
    for within in (mark, ecg.samples(NEAR_S)):
        early = within - windows_mv[:, mark - within : mark + 1].argmax(axis=1)
        at = np.maximum(sample[beat] - early, 0)
        size_mv = jut_mv[lead, at] - noise_mv
        stir_mv = np.ptp(ecg.mv[lead, np.maximum(at + quiet, 0)], axis=0)
        brief_mv = np.abs(ecg.mv[lead, at] - calm_mv[lead, at])
        abrupt = size_mv > np.maximum(_LEAST_MV, _OVER_STIR * stir_mv)
        values = np.array([size_mv, early / ecg.fs_hz, np.minimum(brief_mv, size_mv)])
        found[:, lead[abrupt], beat[abrupt]] = values[:, abrupt]
    return found
