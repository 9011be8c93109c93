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
from workstation_plugins import papers
from workstation_plugins.baseline.blocks import block_edges
from workstation_plugins.baseline.panels import before_and_after, trace

_MEDIAN_LENGTHS = 4
_REACH_LENGTHS = 4
_RATE_BLOCK_S = 10.0
_RR_RANGE_S = (0.25, 2.0)


class MorphologyPair(BaselineMethod):
    """Fills the troughs, shaves off the peaks, and takes the running median of what is left.

    A flat dilation of length μ, a flat erosion of length 2μ + 1, and a median 4μ long.

    Departures: the paper gives no μ, and leaves adapting it as an open problem. With
    `follow_rate`, μ grows with the RR interval, so that by default the median spans one heartbeat.
    """

    name = "morphology-pair"
    version = "2"
    citation = papers.PARK_KIM

    length_s: float = parameter(
        0.25, "μ, which must exceed the widest wave", unit="s", low=0.05, high=1.0
    )
    median: bool = parameter(True, "Smooth the estimate with a running median")
    follow_rate: bool = parameter(False, "Take μ as the length at 60 bpm, and adapt it to the rate")

    @property
    def margin_s(self) -> float:
        if self.follow_rate:
            return _REACH_LENGTHS * self.length_s * max(_RR_RANGE_S) + _RATE_BLOCK_S
        return _REACH_LENGTHS * self.length_s + 0.1

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        return self._steps(ecg, beats)[-1]

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        dilated, eroded, *_ = steps = self._steps(ecg, beats)
        inner = trace("Dilation", ecg, dilated, focus), trace("Erosion", ecg, eroded, focus)
        return Explanation(
            "The dilation fills Q and S waves. The erosion, twice as long, then removes P, R and T."
            + (" A running median removes the bumps that remain." if self.median else ""),
            before_and_after(ecg, steps[-1], focus, *inner),
        )

    def _steps(self, ecg: Ecg, beats: Beats) -> Floats:
        if not self.follow_rate:
            return self._filtered(ecg.mv, ecg.samples(self.length_s))
        parts = []
        for start, stop in pairwise(block_edges(ecg, ecg.samples(_RATE_BLOCK_S))):
            rr_s = known_median(beats.rr_s[slice(*np.searchsorted(beats.sample, [start, stop]))])
            scale = float(np.clip(np.nan_to_num(rr_s, nan=1), *_RR_RANGE_S))
            length = ecg.samples(self.length_s * scale)
            first = max(0, start - _REACH_LENGTHS * length)
            steps = self._filtered(ecg.mv[:, first : stop + _REACH_LENGTHS * length], length)
            parts.append(steps[..., start - first : stop - first])
        return np.concatenate(parts, axis=-1)

    def _filtered(self, mv: Floats, length: int) -> Floats:
        """(steps, leads, samples): the dilation, the erosion of that, and perhaps its median."""
        dilated = scipy.ndimage.maximum_filter1d(mv, length, mode="nearest")
        eroded = scipy.ndimage.minimum_filter1d(dilated, 2 * length + 1, mode="nearest")
        if not self.median:
            return np.stack([dilated, eroded])
        # Lead by lead, since only the one-dimensional median is fast.
        size = _MEDIAN_LENGTHS * length + 1
        median = [scipy.ndimage.median_filter(lead, size, mode="nearest") for lead in eroded]
        return np.stack([dilated, eroded, np.array(median)])
