"""Jeong and Yu's R wave detector."""

from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple

import numpy as np
import scipy

from workstation import Curve, Ecg, Explanation, Floats, Ints, Panel, parameter
from workstation_plugins import papers
from workstation_plugins.qrs import peaks, working
from workstation_plugins.qrs.peaks import Peak, Verdict
from workstation_plugins.qrs.single_lead import SingleLeadQrs

_LINES_IN_THIRDS = ((3, 2), (3, 1), (3, 0), (2, 1), (2, 0), (1, 0))
"""Where each try starts and ends, in thirds of the last peak."""
_RESTART_S = 30.0
_LEAST_MV_S = 6.0
_WEAK_MV_S = 15.0
_NOISE_REACH_S = 0.6
_OVER_NOISE = 3
_R_REACH_S = 0.08
_PR_SHARE = 0.4
"""Of the RR interval: at a fast rate, a peak close before a beat is a beat too."""


class _Line(NamedTuple):
    start_s: float
    end_s: float
    start: float
    end: float

    def at(self, time_s: float) -> float:
        gone = (time_s - self.start_s) / (self.end_s - self.start_s)
        return self.start + gone * (self.end - self.start)


@dataclass(slots=True, eq=False)
class _Peak(Peak):
    noise: float


@dataclass(slots=True)
class _Verdict(Verdict):
    line: _Line


class _Slopes(NamedTuple):
    """In mV/s."""

    slope: Floats
    block_middle: Ints
    folded: Floats


class SlopeFold(SingleLeadQrs):
    """Finds beats in one lead where a steep rise and a steep fall lie side by side.

    The slope over 20 ms is cut into 40 ms blocks, and negative blocks are folded onto their
    positive neighbours. The threshold is a line that falls from the last peak over 1.5 RR.
    If nothing passes it, lower ends are tried, and then lower starts, in thirds of that peak.

    Departures: the paper's figure of the fold is lost, so a block's steepest rise gains the
    steepest fall in it or beside it. A peak must reach a fifth of the usual one, or a line that
    ends at zero would find a beat in every pause; a weak peak must also stand out from the noise.
    A peak under half the last beat and within 360 ms of it is a T wave. An earlier peak of a
    third of the winner's size is taken first, so that two beats in one window are both found.
    A line starts at no more than twice the usual peak, and a window without a beat is followed by
    another. A negative QRS is marked at its lowest point.
    """

    name = "slope-fold"
    citation = papers.JEONG_YU

    slope_s: float = parameter(0.02, "Span of the slope", unit="s", low=0.01, high=0.05)
    block_s: float = parameter(0.04, "Length of a block", unit="s", low=0.02, high=0.08)
    window_rr: float = parameter(
        1.5, "RR intervals over which the threshold falls", low=1.1, high=2.0
    )
    floor: float = parameter(0.2, "Smallest peak, as a share of the usual one", low=0.05, high=0.6)
    keep_early_beats: bool = parameter(
        True, "Take a smaller peak before the largest of a window; off is the paper's rule"
    )

    @property
    def margin_s(self) -> float:
        return _RESTART_S + peaks.RUN_UP_S + 2

    def _detect_in(self, ecg: Ecg) -> Ints:
        return peaks.beat_samples(self._verdicts(ecg, self._slopes(ecg)))

    def _explain_in(self, ecg: Ecg, time_s: float) -> Explanation:
        slopes = self._slopes(ecg)
        verdicts = self._verdicts(ecg, slopes)
        beat_lines = {
            verdict.line: peak.time_s for peak, verdict in verdicts.items() if verdict.is_beat
        }
        corners = [
            (at_s, line.at(at_s))
            for line in dict.fromkeys(verdict.line for verdict in verdicts.values())
            for at_s in (line.start_s, beat_lines.get(line, line.end_s))
        ]
        corner_s, height = np.reshape(corners, (-1, 2)).T
        folded = (
            Curve("Folded slope", ecg.time_s(slopes.block_middle), slopes.folded),
            Curve("Threshold", corner_s, height, "dashed"),
            working.peaks_curve("Beats", verdicts, beats=True),
        )
        return Explanation(
            working.verdict_text(verdicts, time_s, "the folded slope", "mV/s"),
            (
                working.ecg_panel(ecg, verdicts),
                Panel("Slope", (working.signal_curve("Slope", ecg, slopes.slope),), "mV/s"),
                Panel("Folded slope", folded, "mV/s"),
            ),
        )

    def _slopes(self, ecg: Ecg) -> _Slopes:
        span, block = ecg.samples(self.slope_s), ecg.samples(self.block_s)
        padded = np.pad(ecg.mv[0], (span // 2, span - span // 2), "edge")
        slope = (padded[span:] - padded[:-span]) * (ecg.fs_hz / span)
        lead_in = ecg.start % block
        blocks = np.pad(slope, (lead_in, -(lead_in + len(slope)) % block)).reshape(-1, block)
        rise, fall = blocks.max(axis=1), np.maximum(-blocks.min(axis=1), 0)
        folded = np.where(rise > 0, rise + scipy.ndimage.maximum_filter1d(fall, 3), 0)
        middle = np.arange(len(blocks)) * block + block // 2 - lead_in
        return _Slopes(slope, middle.clip(0, len(slope) - 1), folded)

    def _verdicts(self, ecg: Ecg, slopes: _Slopes) -> dict[_Peak, _Verdict]:
        at = peaks.summits(slopes.folded, round(peaks.REFRACTORY_S / self.block_s), _LEAST_MV_S)
        noise = peaks.background(slopes.folded, at, round(_NOISE_REACH_S / self.block_s))
        middle = slopes.block_middle[at]
        r_sample = peaks.r_waves(ecg, middle, _R_REACH_S)
        columns = (ecg.time_s(middle), slopes.folded[at], r_sample, noise)
        found = list(map(_Peak, *(column.tolist() for column in columns)))
        restarts_s = peaks.restarts_s(ecg, _RESTART_S)
        return peaks.judged(ecg, found, restarts_s, lambda some, _: self._search(some))

    def _search(self, found: Sequence[_Peak]) -> dict[_Peak, _Verdict]:
        verdicts: dict[_Peak, _Verdict] = {}
        times_s = [peak.time_s for peak in found]
        last = replace(peaks.typical_qrs(found), time_s=times_s[0] - 0.5)
        sizes = deque([last.size] * 3, maxlen=8)
        start_s, rr_s = last.time_s, 1.0
        while (first := len(verdicts)) < len(found):
            end_s = start_s + self.window_rr * rr_s
            window = found[first : bisect_right(times_s, end_s)]
            usual = median(sizes)
            objections = {peak: self._objection(peak, last, usual) for peak in window}
            possible = [peak for peak in window if not objections[peak]]
            line, winner = _winner(possible, start_s, end_s, min(last.size, 2 * usual))
            beat = winner and self._first_beat(possible, winner, usual, rr_s)
            for peak in window:
                threshold = line.at(peak.time_s)
                if peak is beat:
                    reason = "it passes the falling line"
                    if peak.size <= threshold:
                        reason = "a later peak passes the line, and this is too large to skip"
                    verdicts[peak] = _Verdict(True, threshold, reason, line)
                    break
                reason = "it stays under the falling line"
                if peak.size > threshold:
                    reason = "a larger peak follows in the same window"
                verdicts[peak] = _Verdict(False, threshold, objections[peak] or reason, line)
            start_s = beat.time_s if beat else end_s
            if beat:
                sizes.append(beat.size)
                last, rr_s = beat, min(beat.time_s - last.time_s, peaks.SLOWEST_RR_S)
        return verdicts

    def _objection(self, peak: _Peak, last: _Peak, usual: float) -> str:
        if peak.size < self.floor * usual:
            return "it is too small beside the recent beats"
        if peak.is_t_wave_of(last):
            return "it is taken for the T wave of the beat before"
        if peak.size < min(max(usual / 2, _WEAK_MV_S), _OVER_NOISE * peak.noise):
            return "it is weak, and does not stand out from the noise"
        return ""

    def _first_beat(
        self, possible: Sequence[_Peak], winner: _Peak, usual: float, rr_s: float
    ) -> _Peak:
        """A window can hold two beats, and the larger, which wins, need not be the first."""
        least = min(winner.size, usual) / 3
        latest_s = winner.time_s - min(peaks.PR_S, _PR_SHARE * rr_s)
        early = (peak for peak in possible if peak.size > least and peak.time_s < latest_s)
        return next(early, winner) if self.keep_early_beats else winner


def _winner(
    possible: Sequence[_Peak], start_s: float, end_s: float, height: float
) -> tuple[_Line, _Peak | None]:
    """The first line that is passed, or the last one tried, and the largest peak above it."""
    for start, end in _LINES_IN_THIRDS:
        line = _Line(start_s, end_s, height * start / 3, height * end / 3)
        if above := [peak for peak in possible if peak.size > line.at(peak.time_s)]:
            return line, max(above, key=lambda peak: peak.size)
    return line, None
