"""No baseline correction."""

import numpy as np

from workstation import BaselineMethod, Beats, Ecg, Floats


class NoBaseline(BaselineMethod):
    """Leaves the wander in: ST is still read against each beat's own PR level."""

    name = "none"

    @property
    def margin_s(self) -> float:
        return 0.0

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        return np.zeros_like(ecg.mv)
