"""Wave bounds from running median beats."""

import numpy as np
import scipy

from workstation import Beats, Ecg, Waves, WavesMethod


class MedianBeat(WavesMethod):
    """Marks the median of neighbouring beats of one shape, using all leads together."""

    name = "median-beat"

    @property
    def margin_s(self) -> float:
        return 21.0

    def delineate(self, ecg: Ecg, beats: Beats) -> Waves:
        marks = np.full((4, len(beats)), np.nan)
        windows, mark = ecg.around(beats.sample, 0.2, 0.4), ecg.samples(0.2)
        block = ecg.time_s(beats.sample) // 20 * 2 + (beats.label == "V")
        for key in np.unique(block):
            median = np.median(windows[:, block == key], axis=1)
            slope = scipy.ndimage.gaussian_filter1d(median, 0.005 * ecg.fs_hz, order=1)
            speed = scipy.ndimage.maximum_filter1d(np.hypot.reduce(slope), ecg.samples(0.016))
            quiet = np.flatnonzero(speed < 0.1 * speed.max())
            before, after = quiet[quiet < mark], quiet[quiet > mark]
            if len(before) and len(after):
                onset, j = before[-1] + ecg.samples(0.004), after[0] - ecg.samples(0.004)
                t_from = min(j + ecg.samples(0.08), median.shape[1] - 1)
                t_peak = t_from + np.hypot.reduce(median - median[:, [onset]])[t_from:].argmax()
                found = np.array([onset - ecg.samples(0.016), onset, j, t_peak])
                marks[:, block == key] = (found[:, None] - mark) / ecg.fs_hz
        return Waves(*marks)
