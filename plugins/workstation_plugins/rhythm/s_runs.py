"""Runs of supraventricular beats, and tachycardias that start like one."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from workstation import (
    Bools,
    Curve,
    Explanation,
    Finding,
    Floats,
    Focus,
    Kind,
    Panel,
    Rhythm,
    RhythmMethod,
    known_median,
    parameter,
    runs,
)
from workstation_plugins.rhythm.af.intervals import is_conducted
from workstation_plugins.shortcuts import sliding

S_RUN = Kind(
    name="s-run", title="S run", plural="S runs", colour="#6f9a2e", gravity=40, beat_label="S"
)
_FEWEST_BEATS = 3
_FEWEST_UNLABELLED = 5
_BEATS_BEFORE = 5
_ENDS_AT = 0.87
"""A tachycardia is over once its interval is back at this share of the one before it."""
_REGULAR_WITHIN = 0.08
_ABRUPT_END = 1.15
_FAST_FROM_THE_START_S = 0.4
_SHOWN_S = 20.0


class SRuns(RhythmMethod):
    """Finds three or more S beats in a row, and a sudden regular narrow tachycardia."""

    name = "s-runs"
    version = "2"
    kinds = (S_RUN,)

    tachycardia_bpm: float = parameter(
        100.0, "The rate from which beats labelled N can make a run", unit="bpm", low=60, high=250
    )
    sudden_share: float = parameter(
        0.78,
        "Such a run starts with intervals under this share of those before",
        low=0.3,
        high=0.85,
    )

    def find(self, rhythm: Rhythm) -> Iterator[Finding]:
        is_s = rhythm.beats.label == "S"
        # Each entry joins a beat to the next.
        joined = is_s[:-1] & is_s[1:] & np.isfinite(rhythm.beats.rr_s[1:])
        for first, last in self._tachycardias(rhythm):
            joined[first:last] = True
        for first, last in zip(*runs(joined), strict=True):
            if last - first + 1 >= _FEWEST_BEATS:
                start_s, end_s = rhythm.time_s[[first, last]]
                doubt = _doubt(rhythm, first, last)
                span = Finding(kind=S_RUN.name, start_s=start_s, end_s=end_s, doubt=doubt)
                yield self.describe(rhythm, span)

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        rr_s = rhythm.beats.rr_s[rhythm.rows(finding.start_s, finding.end_s)]
        finding = replace(finding, severity=len(rr_s))
        if not len(known_s := rr_s[1:][np.isfinite(rr_s[1:])]):
            return finding
        rate_bpm = float(60 / known_s.mean())
        text = f"S run of {len(rr_s):,} beats at {rate_bpm:.0f} bpm"
        return replace(finding, text=text, values={"rate_bpm": rate_bpm})

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation | None:
        rows = rhythm.rows(focus.time_s - _SHOWN_S, focus.time_s + _SHOWN_S)
        time_s, rr_ms = rhythm.time_s[rows], 1000 * rhythm.beats.rr_s[rows]
        is_s = rhythm.beats.label[rows] == "S"
        curves = (
            Curve("Interval", time_s, rr_ms),
            Curve("S beats", time_s[is_s], rr_ms[is_s], "points"),
            Curve("A sudden start", time_s, 1000 * self._limits_s(rhythm)[0][rows], "dashed"),
        )
        text = (
            f"A run is three or more S beats in a row; there are {is_s.sum()} S beats here. So are "
            f"{_FEWEST_UNLABELLED} or more regular narrow beats whose intervals drop at once "
            "under the dashed line. Inside AF there is none."
        )
        return Explanation(text, (Panel("Intervals", curves, "ms"),))

    def _limits_s(self, rhythm: Rhythm) -> tuple[Floats, Floats]:
        """For each beat, the interval under which a tachycardia starts, and that which ends it."""
        padded = np.append(np.full(_BEATS_BEFORE, np.nan), rhythm.beats.rr_s).astype(np.float32)
        # An unknown interval counts as long, and most of them must be known.
        padded[np.isnan(padded)] = np.inf
        usual_s = known_median(sliding(padded[:-1], len(rhythm.beats)), axis=0)
        usual_s[np.isinf(usual_s)] = np.nan
        start_s = np.minimum(self.sudden_share * usual_s, 60 / self.tachycardia_bpm)
        return start_s, start_s * _ENDS_AT / self.sudden_share

    def _tachycardias(self, rhythm: Rhythm) -> Iterator[tuple[int, int]]:
        """The first and the last beat of each. A labeller soon takes their rate for the usual."""
        if len(rhythm.beats) <= _FEWEST_UNLABELLED:
            return
        rr_s = np.where(rhythm.inside("af"), np.inf, rhythm.beats.rr_s)
        narrow = is_conducted(rhythm.beats)
        ahead_s = np.append(np.where(narrow, rr_s, np.inf), [np.inf] * (_FEWEST_UNLABELLED - 1))
        slowest_s = reduce(np.maximum, sliding(ahead_s, _FEWEST_UNLABELLED).T)
        if not (slowest_s < max(60 / self.tachycardia_bpm, _FAST_FROM_THE_START_S)).any():
            return
        start_s, end_s = self._limits_s(rhythm)
        starts = (slowest_s < start_s) & (rr_s < _ENDS_AT * np.roll(rr_s, 1))
        # A strip may begin in the middle of one.
        starts[1] = slowest_s[1] < _FAST_FROM_THE_START_S
        end_s[1] = _ABRUPT_END * _FAST_FROM_THE_START_S
        last = 0
        for first in np.flatnonzero(starts).tolist():
            if first > last:
                last = _last_beat(rr_s, narrow, first, end_s[first])
                run_s = rhythm.beats.rr_s[first : last + 1]
                is_regular = np.nanmedian(np.abs(np.diff(np.log(run_s)))) < _REGULAR_WITHIN
                if is_regular and narrow[first : last + 1].mean() > 0.7:
                    yield first, last


def _last_beat(rr_s: Floats, narrow: Bools, first: int, end_s: float) -> int:
    """One long interval does not end it if a V beat, a missed beat or noise accounts for it."""
    for beat in range(first + 1, len(rr_s)):
        if rr_s[beat] < end_s:
            continue
        is_double = abs(rr_s[beat] / rr_s[beat - 1] - 2) < _REGULAR_WITHIN
        is_explained = is_double or np.isnan(rr_s[beat]) or not narrow[beat - 1]
        if not (is_explained and beat + 1 < len(rr_s) and rr_s[beat + 1] < end_s):
            return beat - 1
    return len(rr_s) - 1


def _doubt(rhythm: Rhythm, first: int, last: int) -> str:
    if (rhythm.beats.label[first : last + 1] == "S").mean() > 0.5:
        return ""
    beats = rhythm.beats[first : last + 1]
    if np.mean(beats.group < 0) > 0.25:
        return "may be noise"
    if first == 1:
        return "may be sinus tachycardia, as its start is not recorded"
    after_s = rhythm.beats.rr_s[last + 1 : last + 2]
    return "may be sinus tachycardia" if any(after_s < _ABRUPT_END * beats.rr_s[-1]) else ""
