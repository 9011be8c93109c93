"""The morphology pair of Park and Kim."""

from itertools import pairwise

import numpy as np
import scipy

from workstation import (
    BaselineMethod,
    Beats,
    Ecg,
    Explanation,
    Floats,
    Focus,
    known_median,
    parameter,
)
from workstation_plugins.baseline.blocks import block_edges
from workstation_plugins.baseline.panels import before_and_after, trace

CITATION = (
    "Park KH, Kim JH. Removing baseline drift in ECG signal using morphology-pair operation and "
    "median value. 2014."
)
_MEDIAN_LENGTHS = 4
_RATE_BLOCK_S = 10.0
_RR_RANGE_S = (0.25, 2.0)


class MorphologyPair(BaselineMethod):
    """Fills the troughs, shaves off the peaks, and takes the running median of what is left.

    A flat dilation of length μ, a flat erosion of length 2μ + 1, and a median 4μ long.

    Departures: the paper gives no μ, and leaves adapting it as an open problem. With
    `follow_rate`, the dilation and the erosion scale with √RR as the QT interval does.
    """

    name = "morphology-pair"
    citation = CITATION

    length_s: float = parameter(
        0.25, "μ, which must exceed the widest wave", unit="s", low=0.05, high=1.0
    )
    median: bool = parameter(True, "Smooth the estimate with a running median")
    follow_rate: bool = parameter(False, "Take μ as the length at 60 bpm, and adapt it to the rate")

    @property
    def margin_s(self) -> float:
        return 5 * self.length_s + (_RATE_BLOCK_S if self.follow_rate else 0.0)

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        _, eroded = self._envelopes(ecg, beats)
        if not self.median:
            return eroded
        size = _MEDIAN_LENGTHS * ecg.samples(self.length_s) + 1
        # Lead by lead, since only the one-dimensional median is fast.
        return np.array([scipy.ndimage.median_filter(mv, size, mode="nearest") for mv in eroded])

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        dilated, eroded = self._envelopes(ecg, beats)
        inner = trace("Dilation", ecg, dilated, focus), trace("Erosion", ecg, eroded, focus)
        return Explanation(
            "The dilation fills Q and S waves. The erosion, twice as long, then removes P, R and T."
            + (" A running median removes the bumps that remain." if self.median else ""),
            before_and_after(ecg, self.estimate(ecg, beats), focus, *inner),
        )

    def _envelopes(self, ecg: Ecg, beats: Beats) -> Floats:
        if not self.follow_rate:
            return _pair(ecg.mv, ecg.samples(self.length_s))
        parts = []
        for start, stop in pairwise(block_edges(ecg, ecg.samples(_RATE_BLOCK_S))):
            rr_s = known_median(beats.rr_s[slice(*np.searchsorted(beats.sample, [start, stop]))])
            scale = np.sqrt(np.clip(np.nan_to_num(rr_s, nan=1.0), *_RR_RANGE_S))
            length = ecg.samples(self.length_s * scale)
            first = max(0, start - 2 * length)
            envelopes = _pair(ecg.mv[:, first : stop + 2 * length], length)
            parts.append(envelopes[..., start - first : stop - first])
        return np.concatenate(parts, axis=-1)


def _pair(mv: Floats, length: int) -> Floats:
    """The dilation, and the erosion of that."""
    dilated = scipy.ndimage.maximum_filter1d(mv, length, mode="nearest")
    return np.stack(
        [dilated, scipy.ndimage.minimum_filter1d(dilated, 2 * length + 1, mode="nearest")]
    )
