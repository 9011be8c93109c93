"""Sustained slow rates."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from workstation import (
    Curve,
    Explanation,
    Finding,
    Floats,
    Focus,
    Ints,
    Kind,
    Panel,
    Rhythm,
    RhythmMethod,
    parameter,
    runs,
)
from workstation_plugins.rhythm.pauses.doubts import doubt_of
from workstation_plugins.rhythm.pauses.silence import BEFORE_S, INTO_S, Silence

BRADY = Kind(name="brady", title="Bradycardia", colour="#3d9fa8", gravity=60)
_FEWEST_SLOW = 4
_LOOKS = 5
_SHOWN_S = 300.0


class Bradycardia(RhythmMethod):
    """Finds a rate under 40 bpm for 30 s."""

    name = "brady"
    kinds = (BRADY,)

    slow_bpm: float = parameter(40.0, "A slower rate is listed", unit="bpm", low=20.0, high=60.0)
    critical_bpm: float = parameter(30.0, "A slower rate is critical", unit="bpm", low=0.0)
    shortest_s: float = parameter(30.0, "How long the rate must last", unit="s", low=5.0)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        if np.count_nonzero(np.diff(rhythm.time_s) > 60 / self.slow_bpm) < _FEWEST_SLOW:
            return
        last, rate_bpm = self._windows(rhythm)
        first = np.flatnonzero(rate_bpm < self.slow_bpm)
        # Each slow window covers the intervals from its first beat to its last.
        depth = np.bincount(first, minlength=len(last)) - np.bincount(
            last[first], minlength=len(last)
        )
        for start, stop in zip(*runs(depth.cumsum() > 0), strict=True):
            rr_s = np.diff(rhythm.time_s[start : stop + 1])
            slow = start + np.flatnonzero(rr_s > 60 / self.slow_bpm)
            start_s, end_s = rhythm.time_s[[slow[0], slow[-1] + 1]].tolist()
            # A few pauses among ordinary beats lower the mean too, but are listed as pauses.
            is_rhythm = len(slow) >= max(_FEWEST_SLOW, (slow[-1] + 1 - slow[0]) / 3)
            if is_rhythm and end_s - start_s >= self.shortest_s:
                found = Finding(
                    kind=BRADY.name, start_s=start_s, end_s=end_s, doubt=_doubt(rhythm, slow)
                )
                yield self._described(rhythm, found, rate_bpm)

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        return self._described(rhythm, finding, self._windows(rhythm)[1])

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation:
        rows = rhythm.rows(focus.time_s - _SHOWN_S, focus.time_s + _SHOWN_S)
        time_s, mean_bpm = rhythm.time_s[rows], self._windows(rhythm)[1][rows]
        curves = (
            Curve("Beat to beat", time_s, 60 / rhythm.beats.rr_s[rows], "points"),
            Curve(f"Over {self.shortest_s:g} s", time_s + self.shortest_s / 2, mean_bpm),
            Curve("Limit", time_s, np.full(len(time_s), self.slow_bpm), "dashed"),
        )
        text = (
            f"Bradycardia is a mean rate under {self.slow_bpm:g} bpm for {self.shortest_s:g} s, "
            f"with every interval known. It is critical under {self.critical_bpm:g} bpm."
        )
        return Explanation(text, (Panel("Heart rate", curves, "bpm"),))

    def _windows(self, rhythm: Rhythm) -> tuple[Ints, Floats]:
        """For the window that each beat opens, its last beat and its rate; NaN if not all shown."""
        time_s, first = rhythm.time_s, np.arange(len(rhythm.beats))
        last = np.minimum(time_s.searchsorted(time_s + self.shortest_s), len(time_s) - 1)
        unknown, span_s = np.isnan(rhythm.beats.rr_s).cumsum(), time_s[last] - time_s
        whole = (span_s >= self.shortest_s) & (unknown[last] == unknown)
        return last, 60 * (last - first) / np.where(whole, span_s, np.nan)

    def _described(self, rhythm: Rhythm, finding: Finding, rate_bpm: Floats) -> Finding:
        time_s = rhythm.time_s[rhythm.rows(finding.start_s, finding.end_s)]
        opening = rhythm.rows(finding.start_s, finding.end_s - self.shortest_s)
        if np.isfinite(rate_bpm[opening]).any():
            lowest_bpm = float(np.nanmin(rate_bpm[opening]))
            peak_s = float(time_s[np.nanargmin(rate_bpm[opening])]) + self.shortest_s / 2
        elif len(time_s) > 1:
            lowest_bpm, peak_s = 60 / float(np.diff(time_s).mean()), finding.peak_s
        else:
            return finding
        return replace(
            finding,
            peak_s=peak_s,
            urgency="critical" if lowest_bpm < self.critical_bpm else "abnormal",
            severity=-lowest_bpm,
            text=f"Bradycardia down to {int(lowest_bpm)} bpm",
            values={"lowest_bpm": lowest_bpm},
        )


def _doubt(rhythm: Rhythm, slow: Ints) -> str:
    """Missed beats halve the rate. A few slow intervals are judged as pauses are, by majority."""
    doubts = []
    for row in slow[np.linspace(0, len(slow) - 1, _LOOKS).astype(int)]:
        start_s, end_s = rhythm.time_s[row : row + 2].tolist()
        ecg = rhythm.ecg(start_s - BEFORE_S, min(end_s, start_s + INTO_S) + 1)
        beat = rhythm.beats.sample[rhythm.rows(start_s - BEFORE_S, end_s)] - ecg.start
        length_s = min(end_s - start_s, INTO_S)
        doubts.append(doubt_of(Silence.of(ecg, beat, *beat[-2:].tolist()), 0.9 * length_s))
    doubt, lead = sorted(doubts)[_LOOKS // 2]
    return doubt.words(rhythm.lead_names[lead])
