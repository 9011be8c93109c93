import numpy as np
import scipy

from workstation import Ecg, Ints, QrsMethod
from workstation_plugins.bands import Series


class Multilead(QrsMethod):
    """Finds beats in all leads together, trusting each lead as far as it is clean."""

    name = "multilead"

    def detect(self, ecg: Ecg) -> Ints:
        band = Series.of(ecg).low_pass(40, 125).band_pass(8, 30)
        energy = band.holding(band.values**2).low_pass(6)
        envelope = np.sqrt(energy.values)
        seconds = energy.holding(envelope).blocks(1.0)
        tallest = scipy.ndimage.maximum_filter1d(seconds.values.max(axis=1), 2)
        level = np.maximum(scipy.ndimage.median_filter(tallest, (1, 9)), 0.01)
        weight = (level / (np.median(seconds.values, axis=1) + 0.05 * level)) ** 2
        samples = energy.sample(np.arange(len(energy)))
        gain = (weight / weight.sum(axis=0) / level)[:, seconds.nearest(samples)]
        fused = (envelope * gain).sum(axis=0)
        peaks, _ = scipy.signal.find_peaks(fused, 0.35, distance=energy.count(0.22))
        found = samples[peaks].astype(np.int64) - ecg.start
        return found[ecg.usable[:, found].any(axis=0)]
