"""Jung, Lee, Lee and Lee's QRS detector in time-delay coordinates."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
import scipy

from workstation import Curve, Ecg, Explanation, Floats, Ints, Panel, parameter
from workstation_plugins import papers
from workstation_plugins.qrs import peaks, working
from workstation_plugins.qrs.peaks import Peak, Verdict
from workstation_plugins.qrs.single_lead import SingleLeadQrs

_RESTART_S = 30.0
_FILTER_REACH_S = 0.06
_LEAST_MV = 0.08
_WEAK_MV = 0.25
_OVER_NOISE = 8
"""How many times the trajectory's usual distance from the diagonal a weak loop must reach."""
_NOISE_REACH_S = 0.6
_R_REACH_S = 0.06
_REMEMBERED = 8
_OVERDUE_RR = 1.5
_LATE_T_WAVE_S = 0.45
"""At half the threshold, the T wave of a wide beat would pass for an overdue one."""
_BEAT_SHOWN_S = (-0.3, 0.5)
_LOOP_SHOWN_S = (-0.08, 0.06)


@dataclass(slots=True, eq=False)
class _Loop(Peak):
    start: int
    tip: int


class PhasePortrait(SingleLeadQrs):
    """Finds beats in one lead by the large loops that it draws against itself 20 ms earlier.

    The low-passed signal is followed as the point (x(t), x(t − 20 ms)). Each wave draws a loop,
    which wander only slides along the diagonal. A loop is a QRS when its tip lies far enough
    from its start. Once the first 12 s are learnt, no decision waits for more than 4 s.

    Departures: the paper's turning pattern is lost, so a loop is where the point turns back along
    the diagonal. It starts at the turn before, or 35 ms earlier if that is nearer, and its tip is
    the point of that bend farthest from the start. The threshold is not given either. Here it
    lies between the medians of the last eight QRS loops and the last eight others, and is halved
    for a beat that is overdue. A loop must reach 80 µV, and under 250 µV must stand out from the
    noise. A loop under half the last beat and within 360 ms of it is a T wave. The mark goes on
    the R wave nearest the loop.
    """

    name = "phase-portrait"
    citation = papers.JUNG

    delay_s: float = parameter(
        0.02, "Delay of the second coordinate", unit="s", low=0.01, high=0.05
    )
    low_pass_hz: float = parameter(40.0, "Low-pass filter", unit="Hz", low=10.0, high=50.0)
    rise_s: float = parameter(
        0.035, "Longest time from a loop's start to its tip", unit="s", low=0.02, high=0.1
    )
    threshold: float = parameter(
        0.4, "Threshold, on the way from other loops up to QRS loops", low=0.1, high=0.8
    )

    @property
    def margin_s(self) -> float:
        return _RESTART_S + peaks.RUN_UP_S + 1

    def _detect_in(self, ecg: Ecg) -> Ints:
        return peaks.beat_samples(self._verdicts(ecg, self._trajectory(ecg)))

    def _explain_in(self, ecg: Ecg, time_s: float) -> Explanation:
        points = self._trajectory(ecg)
        verdicts = self._verdicts(ecg, points)
        loop = working.peak_at(verdicts, time_s)
        after_s = ecg.time_s(np.arange(ecg.sample_count)) - (loop.time_s if loop else time_s)

        def shown(span_s: tuple[float, float]) -> Floats:
            return points[:, (span_s[0] <= after_s) & (after_s <= span_s[1])]

        portrait = [Curve("Trajectory", *shown(_BEAT_SHOWN_S))]
        if loop:
            x, y = points[:, [loop.start, loop.tip]]
            portrait += [
                Curve("This loop", *shown(_LOOP_SHOWN_S)),
                Curve("Start to tip", x, y, "dashed"),
                Curve("Tip", x[1:], y[1:], "points"),
            ]
        displacements = (
            working.threshold_steps(verdicts),
            working.peaks_curve("Beats", verdicts, beats=True),
            working.peaks_curve("Other loops", verdicts, beats=False),
        )
        earlier = f"{1000 * self.delay_s:g} ms earlier, mV"
        return Explanation(
            working.verdict_text(verdicts, time_s, "the loop's displacement", "mV"),
            (
                working.ecg_panel(ecg, verdicts),
                Panel("Displacement of each loop", displacements, "mV"),
                Panel("Phase portrait", tuple(portrait), earlier, "ECG, mV"),
            ),
        )

    def _trajectory(self, ecg: Ecg) -> Floats:
        """(2, samples): the low-passed lead, and the same delayed."""
        # A steep filter: every ripple of mains hum that it let through would be a turn.
        reach = ecg.samples(_FILTER_REACH_S)
        lags_s = np.arange(-reach, reach + 1) / ecg.fs_hz
        kernel = np.sinc(2 * self.low_pass_hz * lags_s) * np.hamming(len(lags_s))
        smooth = scipy.ndimage.convolve1d(ecg.mv[0], kernel / kernel.sum(), mode="nearest")
        delayed = np.pad(smooth, (ecg.samples(self.delay_s), 0), "edge")[: len(smooth)]
        return np.stack([smooth, delayed])

    def _loops(self, ecg: Ecg, points: Floats) -> list[_Loop]:
        """The largest loop of each refractory period, if it is more than noise would draw."""
        rise = ecg.samples(self.rise_s)
        outward = np.diff(points[0] + points[1]) > 0
        turns = np.flatnonzero(outward[1:] != outward[:-1]) + 1
        starts = np.maximum(np.append(0, turns)[:-1], turns - rise)
        swing = np.zeros(ecg.sample_count, np.float32)
        swing[turns] = np.hypot(*(points[:, turns] - points[:, starts]))
        largest = peaks.summits(swing, ecg.samples(peaks.REFRACTORY_S), _LEAST_MV)
        starts = starts[np.searchsorted(turns, largest)]

        steps = np.arange(-ecg.samples(self.delay_s), ecg.samples(self.delay_s) + 1)
        bend = np.clip(largest[:, None] + steps, starts[:, None], ecg.sample_count - 1)
        distance = np.hypot(*(points[:, bend] - points[:, starts, None]))
        tips, size = bend[np.arange(len(bend)), distance.argmax(axis=1)], distance.max(axis=1)
        noise = peaks.background(abs(points[0] - points[1]), tips, ecg.samples(_NOISE_REACH_S))
        clear = size > np.minimum(_OVER_NOISE * noise, _WEAK_MV)
        columns = (ecg.time_s(tips), size, peaks.r_waves(ecg, starts, _R_REACH_S), starts, tips)
        return list(map(_Loop, *(column[clear].tolist() for column in columns)))

    def _verdicts(self, ecg: Ecg, points: Floats) -> dict[_Loop, Verdict]:
        loops, restarts_s = self._loops(ecg, points), peaks.restarts_s(ecg, _RESTART_S)
        end_s = restarts_s[-1]
        return peaks.judged(ecg, loops, restarts_s, lambda some, _: self._classify(some, end_s))

    def _classify(self, loops: Sequence[_Loop], end_s: float) -> dict[_Loop, Verdict]:
        verdicts: dict[_Loop, Verdict] = {}
        last = replace(peaks.typical_qrs(loops), time_s=loops[0].time_s - 1)
        qrs_mv, other_mv, rr_s = (
            deque([first] * _REMEMBERED, _REMEMBERED) for first in (last.size, 0.0, 1.0)
        )
        runner_up: _Loop | None = None

        def take(beat: _Loop, threshold: float, reason: str) -> None:
            nonlocal last, runner_up
            verdicts[beat] = Verdict(True, threshold, reason)
            qrs_mv.append(beat.size)
            rr_s.append(min(beat.time_s - last.time_s, peaks.SLOWEST_RR_S))
            last, runner_up = beat, None

        def take_if_overdue(now_s: float) -> None:
            if runner_up and now_s - last.time_s > _OVERDUE_RR * median(rr_s):
                halved = verdicts[runner_up].threshold / 2
                take(runner_up, halved, "a beat was overdue, and this was the largest loop")

        for loop in loops:
            take_if_overdue(loop.time_s)
            floor = median(other_mv)
            threshold = floor + self.threshold * (median(qrs_mv) - floor)
            if loop.is_t_wave_of(last):
                reason = "it is taken for the T wave of the beat before"
            elif loop.size > threshold:
                take(loop, threshold, "the loop is large enough for a QRS")
                continue
            else:
                reason = "the loop is too small for a QRS"
                to_beat = runner_up.size if runner_up else threshold / 2
                if loop.size > to_beat and not loop.is_t_wave_of(last, _LATE_T_WAVE_S):
                    runner_up = loop
            verdicts[loop] = Verdict(False, threshold, reason)
            other_mv.append(loop.size)
        take_if_overdue(end_s)
        return verdicts
