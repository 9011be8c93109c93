"""The classic morphological filter that Park and Kim compare theirs with."""

import scipy

from workstation import BaselineMethod, Beats, Ecg, Explanation, Floats, Focus, parameter
from workstation_plugins import papers
from workstation_plugins.baseline.panels import before_and_after, trace


class OpenClose(BaselineMethod):
    """Shaves off every narrow peak, then fills every narrow trough.

    An opening and then a closing with one flat element: the paper's Eq. 6.
    """

    name = "open-close"
    citation = papers.PARK_KIM

    length_s: float = parameter(
        0.25,
        "Length of the element, which must exceed the widest wave",
        unit="s",
        low=0.05,
        high=1.0,
    )

    @property
    def margin_s(self) -> float:
        return 3 * self.length_s

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        return scipy.ndimage.grey_closing(self._opened(ecg), (1, ecg.samples(self.length_s)))

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        opened = trace("Opening", ecg, self._opened(ecg), focus)
        return Explanation(
            f"The opening removes peaks narrower than {self.length_s:g} s, and the closing then "
            "fills troughs as narrow. A wider ST-T wave is partly taken for wander.",
            before_and_after(ecg, self.estimate(ecg, beats), focus, opened),
        )

    def _opened(self, ecg: Ecg) -> Floats:
        return scipy.ndimage.grey_opening(ecg.mv, (1, ecg.samples(self.length_s)))
