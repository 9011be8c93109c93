"""Jung, Lee, Lee and Lee's QRS detector in time-delay coordinates."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
import scipy

from workstation import Curve, Ecg, Explanation, Floats, Ints, Panel, parameter
from workstation_plugins.qrs import peaks, working
from workstation_plugins.qrs.peaks import Peak, Verdict
from workstation_plugins.qrs.single_lead import SingleLeadQrs

_RESTART_S = 30.0
_LEAST_MV = 0.08
_R_REACH_S = 0.06
_REMEMBERED = 8
_OVERDUE_RR = 1.5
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

    Departures: the paper's turning pattern is lost, so a tip is where the point turns back along
    the diagonal, and its loop starts at the turn before, or 35 ms earlier if that is nearer. Its
    threshold is not given either. Here it lies between the medians of the last eight QRS loops
    and the last eight others, and is halved for a beat that is overdue. A loop under half the
    last beat and within 360 ms of it is a T wave. The mark goes on the R wave nearest the loop.
    """

    name = "phase-portrait"
    citation = (
        "Jung S, Lee J, Lee B, Lee MH. A study on real time QRS complex detection algorithm "
        "using 2-dimensional time-delay coordinates."
    )

    delay_s: float = parameter(
        0.02, "Delay of the second coordinate", unit="s", low=0.01, high=0.05
    )
    low_pass_hz: float = parameter(25.0, "Low-pass filter", unit="Hz", low=10.0, high=50.0)
    rise_s: float = parameter(
        0.035, "Longest time from a loop's start to its tip", unit="s", low=0.02, high=0.1
    )
    threshold: float = parameter(
        0.35, "Threshold, on the way from other loops up to QRS loops", low=0.1, high=0.8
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
            portrait += [
                Curve("This loop", *shown(_LOOP_SHOWN_S)),
                Curve("Start to tip", *points[:, [loop.start, loop.tip]], style="dashed"),
                Curve("Tip", *points[:, [loop.tip]], style="points"),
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
        sigma = np.sqrt(2 * np.log(2)) / (2 * np.pi * self.low_pass_hz) * ecg.fs_hz
        smooth = scipy.ndimage.gaussian_filter1d(ecg.mv[0], sigma, mode="nearest")
        delayed = np.pad(smooth, (ecg.samples(self.delay_s), 0), "edge")[: len(smooth)]
        return np.stack([smooth, delayed])

    def _verdicts(self, ecg: Ecg, points: Floats) -> dict[_Loop, Verdict]:
        outward = np.diff(points[0] + points[1]) > 0
        turns = np.flatnonzero(outward[1:] != outward[:-1]) + 1
        starts = np.maximum(np.append(0, turns)[:-1], turns - ecg.samples(self.rise_s))
        displacement = np.zeros(ecg.sample_count, np.float32)
        displacement[turns] = np.hypot(*(points[:, turns] - points[:, starts]))
        tips = peaks.summits(displacement, ecg.samples(peaks.REFRACTORY_S), _LEAST_MV)
        starts = starts[np.searchsorted(turns, tips)]
        r_sample = peaks.r_waves(ecg, starts, _R_REACH_S)
        columns = (ecg.time_s(tips), displacement[tips], r_sample, starts, tips)
        loops = list(map(_Loop, *(column.tolist() for column in columns)))
        restarts_s = peaks.restarts_s(ecg, _RESTART_S)
        return peaks.judged(ecg, loops, restarts_s, lambda some, _: self._classify(some))

    def _classify(self, loops: Sequence[_Loop]) -> dict[_Loop, Verdict]:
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

        for loop in loops:
            if runner_up and loop.time_s - last.time_s > _OVERDUE_RR * median(rr_s):
                halved = verdicts[runner_up].threshold / 2
                take(runner_up, halved, "a beat was overdue, and this was the largest loop")
            floor = median(other_mv)
            threshold = floor + self.threshold * (median(qrs_mv) - floor)
            if loop.is_t_wave_of(last):
                reason = "it is taken for the T wave of the beat before"
            elif loop.size > threshold:
                take(loop, threshold, "the loop is large enough for a QRS")
                continue
            else:
                reason = "the loop is too small for a QRS"
                if loop.size > (runner_up.size if runner_up else threshold / 2):
                    runner_up = loop
            verdicts[loop] = Verdict(False, threshold, reason)
            other_mv.append(loop.size)
        return verdicts
