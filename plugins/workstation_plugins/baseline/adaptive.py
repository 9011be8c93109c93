"""The plain adaptive filter that Lee and Park compare theirs with."""

import numpy as np

from workstation import BaselineMethod, Beats, Ecg, Explanation, Floats, Focus, parameter
from workstation_plugins import papers
from workstation_plugins.baseline import lms
from workstation_plugins.baseline.panels import before_and_after


class AdaptiveFilter(BaselineMethod):
    """Follows the signal sample by sample. It distorts the ST segment: for comparison only.

    This is the LMS filter of `waf` without the wavelet transform.

    Departures: the paper gives no reference input and no step. A constant and 0.027 reproduce the
    J level of its Table 2.
    """

    name = "adaptive"
    citation = papers.LEE_PARK

    step: float = parameter(
        0.027, "Share of its error that the filter takes up in 1/360 s", low=0.001, high=0.5
    )

    @property
    def margin_s(self) -> float:
        return lms.memory_s(self.step, 1 / lms.PAPER_FS_HZ)

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        return lms.weights(ecg.mv, self.step, lms.PAPER_FS_HZ / ecg.fs_hz).astype(np.float32)

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        return Explanation(
            "The estimate moves towards every sample, those of the QRS included. It is still "
            "returning during the ST segment, which is therefore pushed away from the QRS.",
            before_and_after(ecg, self.estimate(ecg, beats), focus),
        )
