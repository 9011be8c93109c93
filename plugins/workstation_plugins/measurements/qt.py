"""The QT interval, and its corrections for the heart rate."""

from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

from workstation import (
    Analysis,
    Bools,
    Curve,
    Explanation,
    Floats,
    Focus,
    Measurement,
    MeasurementsMethod,
    Panel,
    parameter,
)
from workstation_plugins.measurements.qt_minutes import Minutes
from workstation_plugins.shortcuts import sliding

_SUSTAINED_MINUTES = 3
_CAUTION_SHARE = 0.25
_SHORT_QTC_S = 0.33
"""A shorter one is far more often a wrong T end, or T waves taken for beats, than it is true."""


class Qt(MeasurementsMethod):
    """QT from the QRS onset to the T end of median beats, minute by minute at a steady rate.

    The figures are medians over the minutes. AF and pacing are left out where there is any other
    rhythm to measure.
    """

    name = "qt"
    version = "3"
    citation = "Fridericia 1920; Bazett 1920"

    steady_percent: float = parameter(
        10.0, "A rate within this of the minute before is steady", unit="%", low=1.0, high=100.0
    )

    def measure(self, analysis: Analysis) -> Iterator[Measurement]:
        minutes = Minutes.of(analysis)
        used = self._used(minutes)
        figure = partial(Measurement, section="QT interval", unit="ms")
        caution = self._caution(analysis, minutes, used)
        for name, title, values_s in (
            ("qt_ms", "QT", minutes.qt_s),
            ("qtc_ms", "QTc (Fridericia)", minutes.fridericia_s),
            ("qtc_bazett_ms", "QTc (Bazett)", minutes.bazett_s),
        ):
            value_s = median(values_s[used].tolist()) if used.any() else None
            yield figure(
                name=name,
                title=title,
                value=value_s and 1000 * value_s,
                is_headline=name == "qtc_ms",
                caution=caution,
                at_s=value_s and _time_nearest_s(minutes, values_s, used, value_s),
                course_s=minutes.time_s,
                course=np.where(used, 1000 * values_s, np.nan),
            )
        longest = _longest(minutes.fridericia_s, used)
        yield figure(
            name="qtc_longest_ms",
            title="Longest QTc (Fridericia)",
            value=1000 * float(minutes.fridericia_s[longest][0]) if used.any() else None,
            caution=self._caution(analysis, minutes, longest),
            at_s=float(minutes.time_s[longest][0]) if used.any() else None,
        )

    def explain(self, analysis: Analysis, focus: Focus) -> Explanation | None:
        minutes = Minutes.of(analysis)
        if not (used := self._used(minutes)).any():
            return Explanation(f"There is no QT: {self._caution(analysis, minutes, used)}.", ())
        time_s, qt_ms, rr_s = minutes.time_s[used], 1000 * minutes.qt_s[used], minutes.rr_s[used]
        qtc_ms, here = 1000 * minutes.fridericia_s[used], np.abs(time_s - focus.time_s).argmin()
        text = (
            f"In the nearest measured minute, QT is {qt_ms[here]:.0f} ms at {60 / rr_s[here]:.0f} "
            f"bpm. Divided by the cube root of RR, that is {qtc_ms[here]:.0f} ms. Minutes that "
            f"count: {used.sum()} of {len(used)}."
        )
        curves = Curve("QT", time_s, qt_ms, "points"), Curve("QTc", time_s, qtc_ms, "points")
        against_rr = Curve("QT", 1000 * rr_s, qt_ms, "points")
        return Explanation(
            text,
            (Panel("QT", curves, "ms"), Panel("QT against RR", (against_rr,), "ms", "RR, ms")),
        )

    def _is_unsteady(self, minutes: Minutes) -> Bools:
        """QT takes a minute or two to follow the rate, and until then no correction holds."""
        return 100 * minutes.rate_change > self.steady_percent

    def _used(self, minutes: Minutes) -> Bools:
        used = np.isfinite(minutes.qt_s)
        for unwanted in minutes.is_paced, minutes.is_af, self._is_unsteady(minutes):
            if (used & ~unwanted).any():
                used &= ~unwanted
        return used

    def _caution(self, analysis: Analysis, minutes: Minutes, used: Bools) -> str:
        if not used.any():
            if np.isfinite(analysis.waves.t_end_s).any() or not len(analysis.beats):
                return "too few readable conducted beats"
            return "no T end was found"
        reasons = {
            "pacing lengthens QT": minutes.is_paced,
            "the wide QRS lengthens QT": minutes.is_wide & ~minutes.is_paced,
            "AF makes the correction uncertain": minutes.is_af,
            "the rate is not steady": self._is_unsteady(minutes),
            "the T wave is flat": minutes.is_flat,
            "so short that it may be a wrong mark": minutes.fridericia_s < _SHORT_QTC_S,
        }
        enough = _CAUTION_SHARE * np.count_nonzero(used)
        return "; ".join(
            why for why, holds in reasons.items() if np.count_nonzero(holds & used) > enough
        )


def _longest(qtc_s: Floats, used: Bools) -> Bools:
    """The minute that tops a running median, so that one false T end is never the longest."""
    rows, longest = np.flatnonzero(used), np.zeros(len(used), bool)
    if len(rows):
        spans = sliding(rows, min(_SUSTAINED_MINUTES, len(rows)))
        middles = np.take_along_axis(spans, qtc_s[spans].argsort(), 1)[:, spans.shape[1] // 2]
        longest[middles[qtc_s[middles].argmax()]] = True
    return longest


def _time_nearest_s(minutes: Minutes, values_s: Floats, used: Bools, value_s: float) -> float:
    return float(minutes.time_s[used][np.abs(values_s[used] - value_s).argmin()])
