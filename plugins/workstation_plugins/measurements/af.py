"""How much of the recording is AF, from the findings that count."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workstation import (
    Analysis,
    Curve,
    Explanation,
    Floats,
    Focus,
    Measurement,
    MeasurementsMethod,
    Panel,
)
from workstation_plugins.measurements.periods import Periods, clock_hours, counted, inside
from workstation_plugins.rhythm.af.method import AF, FEWEST_INTERVALS


class AfBurden(MeasurementsMethod):
    """The share of the readable time that is AF, its longest episode, and the rate in it."""

    name = "af-burden"

    def measure(self, analysis: Analysis) -> Iterator[Measurement]:
        figure = partial(Measurement, section="Atrial fibrillation")
        episodes = counted(analysis, AF.name)
        rr_s = analysis.beats.rr_s
        unknown = "" if episodes else _why_unknown(analysis)
        hours = clock_hours(analysis)
        af_s, readable_s = _times_s(analysis, hours)
        yield figure(
            name="af_burden_percent",
            title="AF burden",
            value=None if unknown else float(100 * af_s.sum() / max(readable_s.sum(), 1e-9)),
            unit="%",
            decimals=1,
            is_headline=True,
            caution=unknown or _undecided(analysis),
            course_s=hours.middles_s,
            course=100 * af_s / np.where((readable_s > 1e-6) & (not unknown), readable_s, np.nan),
        )
        longest = max(episodes, key=lambda episode: episode.duration_s, default=None)
        yield figure(
            name="af_longest_s",
            title="Longest AF episode",
            value=longest.duration_s if longest else None,
            unit="s",
            caution="" if longest else unknown or "no AF",
            at_s=longest.peak_s if longest else None,
        )
        in_af = inside(episodes, analysis.beat_times_s)
        in_af[1:] &= in_af[:-1].copy()
        in_af &= np.isfinite(rr_s)
        yield figure(
            name="af_rate_bpm",
            title="Mean rate in AF",
            value=float(60 / rr_s[in_af].mean()) if in_af.any() else None,
            unit="bpm",
            caution="" if episodes else unknown or "no AF",
            course_s=hours.middles_s,
            course=60 / hours.means(analysis.beat_times_s[in_af], rr_s[in_af]),
        )

    def explain(self, analysis: Analysis, focus: Focus) -> Explanation | None:
        burden = next(self.measure(analysis))
        if burden.value is None:
            return Explanation(f"There is no AF burden: {burden.caution}.", ())
        af_s, readable_s = (hours_s.sum() for hours_s in _times_s(analysis, clock_hours(analysis)))
        text = (
            f"The AF episodes that count cover {af_s / 60:,.1f} of the "
            f"{readable_s / 60:,.1f} minutes in which a lead can be read."
        )
        curve = Curve("AF", burden.course_s, burden.course, "points")
        return Explanation(text, (Panel("AF by the hour", (curve,), "%"),))


def _why_unknown(analysis: Analysis) -> str:
    if AF.name not in analysis.automatic.rhythm.kinds:
        return "AF was not sought"
    if np.isfinite(analysis.beats.rr_s).sum() < FEWEST_INTERVALS:
        return "too few readable beats"
    if analysis.beats.paced.mean() > 0.9:
        return "pacing hides the rhythm of the atria"
    return ""


def _undecided(analysis: Analysis) -> str:
    findings = (one for one in analysis.findings if one.kind == AF.name)
    count = sum(one.urgency == "possible" and not one.is_reviewed for one in findings)
    return f"without {count} possible episode{'s' * (count > 1)}" if count else ""


def _times_s(analysis: Analysis, periods: Periods) -> tuple[Floats, Floats]:
    """The readable time in AF, and all readable time, in each period."""
    recording, episodes = analysis.recording, counted(analysis, AF.name)
    lost_s = np.ravel(analysis.unreadable.covered_in_all(len(recording.leads)), "F")
    lost_s = lost_s / recording.fs_hz
    bounds_s = [bound for episode in episodes for bound in (episode.start_s, episode.end_s)]
    cuts_s = np.unique(np.concatenate([periods.edges_s, lost_s, bounds_s]))
    middles_s = (cuts_s[1:] + cuts_s[:-1]) / 2
    readable_s = np.diff(cuts_s) * (lost_s.searchsorted(middles_s) % 2 == 0)
    af_s = readable_s * inside(episodes, middles_s)
    return periods.sums(middles_s, af_s), periods.sums(middles_s, readable_s)
