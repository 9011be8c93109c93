"""Lee and Park's QRS detector for exercise ECG."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
import scipy

from workstation import Ecg, Explanation, Floats, Ints, Panel, parameter
from workstation_plugins import papers
from workstation_plugins.denoise.wavelet_threshold import WaveletThreshold
from workstation_plugins.qrs import peaks, working
from workstation_plugins.qrs.peaks import Peak, Verdict
from workstation_plugins.qrs.single_lead import SingleLeadQrs

_PAPER_RATE_HZ = 360.0
_R_REACH_S = 5 / _PAPER_RATE_HZ
_STAGE_S = 180.0
_KEPT = 0.8
"""The old threshold's weight in the new one (Eq. 11)."""
_WEAKEST_BAND = 0.1
"""Of the usual peak in D3 and in D4 (Eq. 14)."""

_LEAST_MV = 0.02
_NOISE_REACH_S = 0.5
_SEARCH_BACK_S = 5.0
# How many times the median of |D3| a peak must be: when weak, in a search back, and to be
# believed where the rhythm has no room for it.
_OVER_NOISE, _OVER_NOISE_BACK, _OVER_NOISE_EXTRA = 12, 20, 30
_CLEARLY_LARGER = 1.25
"""The beats of a ventricular run are about equal, and none of them may be taken for noise."""


@dataclass(slots=True, eq=False)
class _Peak(Peak):
    d3: float
    d4: float
    noise: float


class SummedWavelet(SingleLeadQrs):
    """Finds beats in one lead where its 11 to 45 Hz wavelet bands, summed, pass a threshold.

    After wavelet denoising, the Haar details D3 and D4 are added. The threshold follows 30% of
    the sum's peaks. A long RR interval is searched again at a fifth of it, a beat that is tiny in
    both bands is dropped, and the next search starts about half an RR interval on.

    Departures: the transform is undecimated, so that a beat's size does not depend on where it
    falls. A peak under half the last beat and within 360 ms of it is a T wave. A weak peak must
    stand out from the noise, and so must one that splits a normal RR interval. The start point
    holds back only weak peaks, so that early beats are kept. A search back looks no more than 5 s
    behind, and also follows an interval that is long against the last eight. One peak can at most
    double its share of the threshold, which falls after 2 s without a beat. The threshold is
    learnt again from the 12 s before each stage. The sum must reach 20 µV.
    """

    name = "summed-wavelet"
    citation = papers.LEE_PARK

    threshold: float = parameter(0.3, "Threshold, as a share of the peaks", low=0.1, high=0.8)
    long_rr: float = parameter(
        1.8, "Search back when RR is this many times the one before", low=1.2, high=3.0
    )
    search_back: float = parameter(
        0.2, "Threshold of a search back, as a share of the usual one", low=0.05, high=1.0
    )
    keep_early_beats: bool = parameter(
        True, "Take a strong peak before the next search starts; off is the paper's rule"
    )

    @property
    def margin_s(self) -> float:
        return _STAGE_S + peaks.RUN_UP_S + WaveletThreshold().margin_s

    def _detect_in(self, ecg: Ecg) -> Ints:
        return peaks.beat_samples(self._verdicts(ecg, *_details(ecg)))

    def _explain_in(self, ecg: Ecg, time_s: float) -> Explanation:
        d3, d4 = _details(ecg)
        verdicts = self._verdicts(ecg, d3, d4)
        summed = (
            working.signal_curve("|D3 + D4|", ecg, np.abs(d3 + d4)),
            working.threshold_steps(verdicts),
            working.peaks_curve("Beats", verdicts, beats=True),
        )
        return Explanation(
            working.verdict_text(verdicts, time_s, "the sum of D3 and D4", "mV"),
            (
                working.ecg_panel(ecg, verdicts),
                Panel("D3, 22 to 45 Hz", (working.signal_curve("D3", ecg, d3),), "mV"),
                Panel("D4, 11 to 22 Hz", (working.signal_curve("D4", ecg, d4),), "mV"),
                Panel("Their sum", summed, "mV"),
            ),
        )

    def _verdicts(self, ecg: Ecg, d3: Floats, d4: Floats) -> dict[_Peak, Verdict]:
        mv, summed = ecg.mv[0], d3 + d4
        at = peaks.summits(np.abs(summed), ecg.samples(peaks.REFRACTORY_S), _LEAST_MV)
        reach = ecg.samples(_R_REACH_S)
        windows = np.clip(at[:, None] + np.arange(-reach, reach + 1), 0, len(mv) - 1)
        r_sample = windows[np.arange(len(at)), np.argmax(mv[windows] * summed[at, None], axis=1)]
        raw_d3 = _approximation(mv, 2, ecg.fs_hz) - _approximation(mv, 3, ecg.fs_hz)
        noise = peaks.background(np.abs(raw_d3), at, ecg.samples(_NOISE_REACH_S))
        columns = (ecg.time_s(at), abs(summed[at]), r_sample, abs(d3[at]), abs(d4[at]), noise)
        return peaks.judged(
            ecg,
            list(map(_Peak, *(column.tolist() for column in columns))),
            peaks.restarts_s(ecg, _STAGE_S, ecg.stage_starts_s),
            lambda found, stage_start_s: _Search(self, found, stage_start_s).run(),
        )


def _details(ecg: Ecg) -> tuple[Floats, Floats]:
    """D3 and D4 of the denoised lead, rebuilt to its full length."""
    clean = WaveletThreshold().clean(ecg)[0]
    a2, a3, a4 = (_approximation(clean, level, ecg.fs_hz) for level in (2, 3, 4))
    return a2 - a3, a3 - a4


def _approximation(mv: Floats, level: int, fs_hz: float) -> Floats:
    """The undecimated Haar approximation is a triangular mean, which scales to any rate."""
    width = 2**level * fs_hz / _PAPER_RATE_HZ
    kernel = width - np.abs(np.arange(-int(width), int(width) + 1))
    return scipy.ndimage.convolve1d(mv, kernel / kernel.sum(), mode="nearest")


class _Search:
    """The rules, over one stage."""

    def __init__(self, method: SummedWavelet, found: Sequence[_Peak], stage_start_s: float) -> None:
        self.method, self.found, self.stage_start_s = method, found, stage_start_s
        self.verdicts: dict[_Peak, Verdict] = {}
        self.usual = replace(peaks.typical_qrs(found))
        """The running mean of the beats' sizes. Eq. 11 is 30% of this."""
        self.last = replace(self.usual, time_s=-np.inf)
        self.passed_over: list[_Peak] = []
        self.recent_rr_s = deque([1.0], maxlen=8)
        self.stage_rr_s: list[float] = []
        self.start_point_s = peaks.REFRACTORY_S

    def run(self) -> dict[_Peak, Verdict]:
        for n, peak in enumerate(self.found):
            threshold = self._threshold(peak)
            if reason := self._objection(peak, threshold, self.found[n + 1 : n + 3]):
                self.verdicts[peak] = Verdict(False, threshold, reason)
                self.passed_over.append(peak)
            else:
                self._search_back(peak)
                self._take(peak, threshold, "it passes the threshold")
        return self.verdicts

    def _threshold(self, peak: _Peak) -> float:
        silence_s = peak.time_s - self.last.time_s if self.stage_rr_s else 0.0
        fall = max(1 / 3, peaks.SLOWEST_RR_S / max(silence_s, peaks.SLOWEST_RR_S))
        return self.method.threshold * self.usual.size * fall

    def _objection(self, peak: _Peak, threshold: float, following: Sequence[_Peak]) -> str:
        if peak.size < threshold:
            return "it stays under the threshold"
        if peak.is_t_wave_of(self.last):
            return "it is taken for the T wave of the beat before"
        is_weak = peak.size < self.usual.size / 2
        is_early = peak.time_s < self.last.time_s + self.start_point_s
        if is_early and (is_weak or not self.method.keep_early_beats):
            return "it comes before the next search starts"
        if is_weak and peak.size < _OVER_NOISE * peak.noise:
            return "it is weak, and does not stand out from the noise"
        if self._tiny_in_both_bands(peak):
            return "D3 and D4 are both under a tenth of their usual peaks"
        if peak.size < min(_OVER_NOISE_EXTRA * peak.noise, self.last.size):
            due_s = self.last.time_s + 1.2 * median(self.recent_rr_s)
            larger = _CLEARLY_LARGER * peak.size
            if any(other.size > larger and other.time_s < due_s for other in following):
                return "it lies in noise, between two larger beats that keep the rhythm"
        return ""

    def _tiny_in_both_bands(self, peak: _Peak) -> bool:
        return peak.d3 < _WEAKEST_BAND * self.usual.d3 and peak.d4 < _WEAKEST_BAND * self.usual.d4

    def _search_back(self, beat: _Peak) -> None:
        while self.passed_over:
            rr_s = min(self.recent_rr_s[-1], median(self.recent_rr_s))
            if beat.time_s - self.last.time_s <= self.method.long_rr * rr_s:
                return
            threshold = self.method.search_back * self.method.threshold * self.usual.size
            possible = [
                peak
                for peak in self.passed_over
                if peaks.PR_S < beat.time_s - peak.time_s < _SEARCH_BACK_S
                and peak.size > max(threshold, _OVER_NOISE_BACK * peak.noise)
                and not peak.is_t_wave_of(self.last)
                and not self._tiny_in_both_bands(peak)
            ]
            if not possible:
                return
            best = max(possible, key=lambda peak: peak.size)
            self._take(best, threshold, "a long RR interval was searched again")

    def _take(self, beat: _Peak, threshold: float, reason: str) -> None:
        self.verdicts[beat] = Verdict(True, threshold, reason)
        self.passed_over = [peak for peak in self.passed_over if peak.time_s > beat.time_s]
        usual = self.usual
        usual.size = _KEPT * usual.size + (1 - _KEPT) * min(beat.size, 2 * usual.size)
        usual.d3 = _KEPT * usual.d3 + (1 - _KEPT) * min(beat.d3, 2 * usual.d3)
        usual.d4 = _KEPT * usual.d4 + (1 - _KEPT) * min(beat.d4, 2 * usual.d4)

        rr_s = min(beat.time_s - self.last.time_s, peaks.SLOWEST_RR_S)
        if self.last.time_s < self.stage_start_s <= beat.time_s:
            self.stage_rr_s.clear()
        self.stage_rr_s.append(rr_s)
        self.recent_rr_s.append(rr_s)
        mean_rr_s = sum(self.stage_rr_s) / len(self.stage_rr_s)
        self.start_point_s = (0.3 * mean_rr_s + 0.2 * min(self.stage_rr_s) + 0.5 * rr_s) / 2
        self.last = beat
