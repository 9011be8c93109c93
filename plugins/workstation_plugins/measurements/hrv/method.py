"""The standard measures of heart rate variability, for the whole recording and by the hour."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workstation import (
    Analysis,
    Curve,
    Explanation,
    Focus,
    Measurement,
    MeasurementsMethod,
    Panel,
    parameter,
)
from workstation_plugins.measurements.hrv import time_domain
from workstation_plugins.measurements.hrv.intervals import LONGEST_S, NormalIntervals
from workstation_plugins.measurements.hrv.spectra import HF_HZ, LF_HZ, Spectra
from workstation_plugins.measurements.periods import HOUR_S, clock_hours, counted, inside


class _Figure(NamedTuple):
    title: str
    unit: str
    decimals: int
    needs: str


_MINUTE = "a minute of normal intervals"
_STRETCH = "two minutes of nearly unbroken sinus rhythm"
_FIGURES = {
    "sdnn_ms": _Figure("SDNN", "ms", 0, _MINUTE),
    "rmssd_ms": _Figure("RMSSD", "ms", 0, "a minute of successive normal intervals"),
    "sdann_ms": _Figure("SDANN", "ms", 0, "15 minutes of normal intervals"),
    "pnn50_percent": _Figure("pNN50", "%", 1, "a minute of successive normal intervals"),
    "triangular_index": _Figure("Triangular index", "", 1, "20 minutes of normal intervals"),
    "lf_ms2": _Figure("LF power", "ms²", 0, _STRETCH),
    "hf_ms2": _Figure("HF power", "ms²", 0, _STRETCH),
    "lf_hf_ratio": _Figure("LF/HF", "", 2, _STRETCH),
}
_HEADLINES = ("sdnn_ms", "rmssd_ms")
_NOT_SINUS = ("af", "block", "s-run")
_TRUSTED_SHARE = 0.7


class HeartRateVariability(MeasurementsMethod):
    """Time and frequency measures of the intervals between two normal beats, outside AF."""

    name = "hrv"
    version = "3"
    citation = "Task Force of the ESC and NASPE, Circulation 1996;93:1043"

    largest_ratio: float = parameter(
        1.8,
        "An interval this many times longer or shorter than its neighbours is left out",
        low=1.1,
        high=100,
    )

    def measure(self, analysis: Analysis) -> Iterator[Measurement]:
        normal, fs_hz = self._normal(analysis), analysis.recording.fs_hz
        spectra, hours = Spectra.of(normal), clock_hours(analysis)
        hourly = [
            figures(normal.between(*hour_s), spectra.between(*hour_s), fs_hz)
            for hour_s in pairwise(hours.edges_s.tolist())
        ]
        caution = _caution(analysis, normal)
        for name, value in figures(normal, spectra, fs_hz).items():
            figure = _FIGURES[name]
            yield Measurement(
                name=name,
                title=figure.title,
                value=None if math.isnan(value) else value,
                unit=figure.unit,
                decimals=figure.decimals,
                section="Heart rate variability",
                is_headline=name in _HEADLINES,
                caution=f"needs {figure.needs}, outside AF" if math.isnan(value) else caution,
                course_s=hours.middles_s,
                course=np.array([hour[name] for hour in hourly]),
            )

    def explain(self, analysis: Analysis, focus: Focus) -> Explanation | None:
        normal = self._normal(analysis)
        text = (
            f"{len(normal.nn_ms):,} of {np.isfinite(analysis.beats.rr_s).sum():,} intervals are "
            "used: those between two N beats, outside AF, block and S runs, no longer than "
            f"{LONGEST_S:g} s, and within {self.largest_ratio:g} times their neighbours."
        )
        if not len(normal.nn_ms):
            return Explanation(text, ())
        near_s = focus.time_s - time_domain.SEGMENT_S / 2, focus.time_s + time_domain.SEGMENT_S / 2
        used, rows = normal.between(*near_s), slice(*analysis.beat_times_s.searchsorted(near_s))
        time_s, rr_ms = analysis.beat_times_s[rows], 1000 * analysis.beats.rr_s[rows]
        other = ~np.isin(time_s, used.time_s)
        intervals = (
            Curve("Used", used.time_s, used.nn_ms, "points"),
            Curve("Left out", time_s[other], rr_ms[other], "points"),
        )
        counts = Curve("Normal intervals", *time_domain.histogram(normal, analysis.recording.fs_hz))
        panels = [
            Panel("Intervals", intervals, "ms"),
            Panel("The whole recording's histogram", (counts,), "count", "ms"),
        ]
        spectra = Spectra.of(normal).between(focus.time_s - HOUR_S / 2, focus.time_s + HOUR_S / 2)
        if len(spectra.time_s):
            shown = (spectra.frequency_hz >= LF_HZ[0]) & (spectra.frequency_hz <= HF_HZ[1])
            power = Curve("Power", spectra.frequency_hz[shown], spectra.density.mean(0)[shown])
            panels.append(
                Panel("This hour's spectrum: HF is from 0.15 Hz", (power,), "ms²/Hz", "Hz")
            )
        return Explanation(text, tuple(panels))

    def _normal(self, analysis: Analysis) -> NormalIntervals:
        time_s = analysis.beat_times_s
        not_sinus = [finding for kind in _NOT_SINUS for finding in counted(analysis, kind)]
        left_out = inside(not_sinus, time_s)
        return NormalIntervals.of(analysis.beats, time_s, left_out, self.largest_ratio)


def figures(normal: NormalIntervals, spectra: Spectra, fs_hz: float) -> dict[str, float]:
    lf_ms2, hf_ms2 = spectra.power_ms2(LF_HZ), spectra.power_ms2(HF_HZ)
    return {
        "sdnn_ms": time_domain.sdnn_ms(normal),
        "rmssd_ms": time_domain.rmssd_ms(normal),
        "sdann_ms": time_domain.sdann_ms(normal),
        "pnn50_percent": time_domain.pnn50_percent(normal),
        "triangular_index": time_domain.triangular_index(normal, fs_hz),
        "lf_ms2": lf_ms2,
        "hf_ms2": hf_ms2,
        "lf_hf_ratio": lf_ms2 / hf_ms2 if hf_ms2 > 0 else math.nan,
    }


def _caution(analysis: Analysis, normal: NormalIntervals) -> str:
    if "af" not in analysis.automatic.rhythm.kinds:
        return "AF was not sought, and may be in it"
    if (share := normal.covered_s / max(analysis.recording.duration_s, 1)) < _TRUSTED_SHARE:
        return f"from only {share:.0%} of the recording"
    possible = (f for f in analysis.findings if f.urgency == "possible" and not f.is_reviewed)
    if any(finding.kind == "af" for finding in possible):
        return "includes possible AF"
    return "from under five minutes" if normal.covered_s < time_domain.SEGMENT_S else ""
