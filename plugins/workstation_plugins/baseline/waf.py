"""The wavelet adaptive filter of Lee and Park."""

import numpy as np

from workstation import BaselineMethod, Beats, Ecg, Explanation, Floats, Focus, Ints, parameter
from workstation_plugins import papers
from workstation_plugins.baseline import lms
from workstation_plugins.baseline.blocks import block_edges
from workstation_plugins.baseline.panels import before_and_after, trace

_PAPER_BLOCK_S = 2**7 / lms.PAPER_FS_HZ


class WaveletAdaptiveFilter(BaselineMethod):
    """Follows the wander in steps of about a third of a second, which keeps the ST segment flat.

    The Haar approximation of the band under 1.4 Hz is the primary input of an LMS filter, and the
    filter's error replaces it in the inverse transform. A Haar approximation is the mean of each
    block, and the details return unchanged, so what is removed is the filter's weight.

    Departures: the paper gives no reference input and no step. A constant and 0.15 reproduce its
    Table 2. `smooth` is an addition.
    """

    name = "waf"
    citation = papers.LEE_PARK

    step: float = parameter(
        0.15, "Share of its error that the filter takes up in 0.36 s", low=0.05, high=0.95
    )
    smooth: bool = parameter(False, "Join the steps by lines, so that none falls between PR and ST")

    @property
    def margin_s(self) -> float:
        return lms.memory_s(self.step, _PAPER_BLOCK_S) + 2.0

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        edges, means = _approximation(ecg)
        weights = lms.weights(means, self.step, _block(ecg.fs_hz) / ecg.fs_hz / _PAPER_BLOCK_S)
        if not self.smooth:
            return np.repeat(weights.astype(np.float32), np.diff(edges), axis=1)
        samples, centres = np.arange(ecg.sample_count), (edges[:-1] + edges[1:] - 1) / 2
        return np.array([np.interp(samples, centres, lead) for lead in weights], np.float32)

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        edges, means = _approximation(ecg)
        primary = trace("Haar approximation", ecg, np.repeat(means, np.diff(edges), axis=1), focus)
        return Explanation(
            f"The ECG is averaged in blocks of {_block(ecg.fs_hz) / ecg.fs_hz:.2f} s. The estimate "
            "moves part of the way towards each average once that block has passed, so it lags "
            "behind fast wander.",
            before_and_after(ecg, self.estimate(ecg, beats), focus, primary),
        )


def _block(fs_hz: float) -> int:
    """Samples under one coefficient, at the level whose band is nearest the paper's."""
    return min((2**level for level in range(16)), key=lambda n: abs(fs_hz / n - 1 / _PAPER_BLOCK_S))


def _approximation(ecg: Ecg) -> tuple[Ints, Floats]:
    """The edges of the blocks, and each block's mean."""
    edges = block_edges(ecg, _block(ecg.fs_hz))
    return edges, np.add.reduceat(ecg.mv, edges[:-1], axis=1, dtype=np.float64) / np.diff(edges)
