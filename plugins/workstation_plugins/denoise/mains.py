"""Removal of mains hum."""

import numpy as np
import scipy

from workstation import DenoiseMethod, Ecg, Floats


class Mains(DenoiseMethod):
    """Finds 50 or 60 Hz hum and subtracts it; a signal without hum is left alone."""

    name = "mains"

    def clean(self, ecg: Ecg) -> Floats:
        mv, block = ecg.mv, ecg.samples(0.1)
        first = -ecg.start % block
        count = (ecg.sample_count - first) // block
        for hum_hz in (50, 60) if count > 0 and ecg.fs_hz > 125 else ():
            carrier = np.exp(2j * np.pi * hum_hz * ecg.time_s(np.arange(ecg.sample_count)))
            mixed = (ecg.mv * carrier.conj())[:, first : first + count * block]
            blocks = 2 * mixed.reshape(ecg.lead_count, count, block).mean(axis=2)
            real, imag = (
                np.array([scipy.ndimage.median_filter(lead, 21) for lead in part])
                for part in (blocks.real, blocks.imag)
            )
            hum = np.where(np.hypot(real, imag) > 0.02, real + 1j * imag, 0)
            if hum.any():
                at = np.clip((np.arange(ecg.sample_count) - first) // block, 0, count - 1)
                mv = mv - (hum[:, at] * carrier).real.astype(np.float32)
        return mv
