"""A cubic spline through the PR levels."""

import numpy as np
import scipy

from workstation import BaselineMethod, Beats, Ecg, Floats


class Spline(BaselineMethod):
    """Draws a smooth curve through the PR level of each normal beat."""

    name = "spline"

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        knots = beats.sample[np.isin(beats.label, ["N", "Q"])] - ecg.samples(0.07)
        level_mv = ecg.level_uv(knots, 0.0) / 1000
        known = np.isfinite(level_mv[0])
        if known.sum() < 2:
            return np.broadcast_to(np.median(ecg.mv, axis=1, keepdims=True), ecg.mv.shape)
        knots = knots[known]
        curve = scipy.interpolate.PchipInterpolator(knots, level_mv[:, known], axis=1)
        return curve(np.clip(np.arange(ecg.sample_count), knots[0], knots[-1])).astype(np.float32)
