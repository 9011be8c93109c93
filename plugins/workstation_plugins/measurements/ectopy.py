"""Couplets, bigeminy and trigeminy: counted, each with its best example."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workstation import (
    Analysis,
    Beats,
    Curve,
    Explanation,
    Focus,
    Ints,
    Measurement,
    MeasurementsMethod,
    Panel,
)
from workstation_plugins.measurements.periods import clock_hours


class _Pattern(NamedTuple):
    title: str
    labels: bytes
    """A regular expression over the beats' labels. It is found much sooner if a letter leads."""


_PATTERNS = {
    "v_couplet_count": _Pattern("V couplets", rb"V(?<!VV)V(?!V)"),
    "v_bigeminy_count": _Pattern("V bigeminy episodes", rb"V(?<!VV)(?:[NSQ]V(?!V)){2,}"),
    "v_trigeminy_count": _Pattern("V trigeminy episodes", rb"V(?<!VV)(?:[NSQ]{2}V(?!V)){2,}"),
    "s_couplet_count": _Pattern("S couplets", rb"S(?<!SS)S(?!S)"),
}
_SHOWN_S = 30.0


class Ectopy(MeasurementsMethod):
    """Counts couplets, and bigeminy and trigeminy of three or more V beats."""

    name = "ectopy"

    def measure(self, analysis: Analysis) -> Iterator[Measurement]:
        time_s, hours = analysis.beat_times_s, clock_hours(analysis)
        has_beats = hours.counts(time_s) > 0
        for name, (first, last) in occurrences(analysis.beats).items():
            yield Measurement(
                name=name,
                title=_PATTERNS[name].title,
                value=len(first) if len(time_s) else None,
                section="Ectopy",
                caution="" if len(time_s) else "no beats",
                at_s=_best_example_s(analysis, first, last) if len(first) else None,
                course_s=hours.middles_s,
                course=np.where(has_beats, hours.counts(time_s[first]), np.nan),
            )

    def explain(self, analysis: Analysis, focus: Focus) -> Explanation | None:
        time_s, rr_ms = analysis.beat_times_s, 1000 * analysis.beats.rr_s
        shown = np.arange(*time_s.searchsorted([focus.time_s - _SHOWN_S, focus.time_s + _SHOWN_S]))
        curves = [Curve("All beats", time_s[shown], rr_ms[shown], "dashed")]
        for name, (first, last) in occurrences(analysis.beats).items():
            rows = shown[first.searchsorted(shown, "right") > last.searchsorted(shown)]
            if len(rows):
                curves.append(Curve(_PATTERNS[name].title, time_s[rows], rr_ms[rows], "points"))
        text = (
            "Counted from the beats' labels. A couplet is exactly two in a row. Bigeminy is three "
            "or more single V beats with one other beat between them, and trigeminy with two."
        )
        return Explanation(text, (Panel("Intervals", tuple(curves), "ms"),))


def occurrences(beats: Beats) -> dict[str, tuple[Ints, Ints]]:
    """The first and the last beat of each pattern. None reaches across an unreadable stretch."""
    breaks = np.flatnonzero(np.isnan(beats.rr_s))
    letters = beats.label.astype("U1").view(np.uint32).astype(np.uint8)
    labels = np.insert(letters, breaks, ord(" ")).tobytes()
    spaces = breaks + np.arange(len(breaks))
    found: dict[str, tuple[Ints, Ints]] = {}
    for name, pattern in _PATTERNS.items():
        spans = [match.span() for match in re.finditer(pattern.labels, labels)]
        start, stop = np.array(spans, np.int64).reshape(-1, 2).T
        found[name] = start - spaces.searchsorted(start), stop - 1 - spaces.searchsorted(stop)
    return found


def _best_example_s(analysis: Analysis, first: Ints, last: Ints) -> float:
    """One that every lead shows; then the longest; then the commonest shape, as noise has none."""
    beats = analysis.beats
    starts, stops = analysis.unreadable.covered_in_any()
    is_clear = starts.searchsorted(beats.sample[last]) <= stops.searchsorted(beats.sample[first])
    alike = np.bincount(beats.group + 1)[beats.group + 1] * (beats.group >= 0)
    best = np.lexsort((np.minimum(alike[first], alike[last]), last - first, is_clear))[-1]
    return float(analysis.beat_times_s[[first[best], last[best]]].mean())
