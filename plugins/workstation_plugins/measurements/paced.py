"""How many of the beats are paced."""

from collections.abc import Iterator

from workstation import Analysis, Curve, Explanation, Focus, Measurement, MeasurementsMethod, Panel
from workstation_plugins.measurements.periods import clock_hours, inside
from workstation_plugins.rhythm.paced import PACED

_MANY = 0.2


class PacedShare(MeasurementsMethod):
    """The share of the beats that are paced, less those of the stretches that were rejected."""

    name = "paced-share"
    version = "2"

    def measure(self, analysis: Analysis) -> Iterator[Measurement]:
        time_s, hours = analysis.beat_times_s, clock_hours(analysis)
        rejected = (f for f in analysis.findings if f.kind == PACED.name and f.status == "rejected")
        paced = analysis.beats.paced & ~inside(rejected, time_s)
        caution = "" if len(paced) else "no beats"
        if (
            len(paced)
            and not analysis.beats.paced.any()
            and (analysis.beats.label == "Q").mean() >= _MANY
        ):
            caution = "many beats are unclassified, and may be paced"
        yield Measurement(
            name="paced_percent",
            title="Paced beats",
            value=float(100 * paced.mean()) if not caution else None,
            unit="%",
            decimals=1,
            section="Pacing",
            is_headline=bool(paced.any()),
            caution=caution,
            at_s=float(time_s[paced][0]) if paced.any() else None,
            course_s=hours.middles_s,
            course=hours.means(time_s, 100.0 * paced),
        )

    def explain(self, analysis: Analysis, focus: Focus) -> Explanation | None:
        share = next(self.measure(analysis))
        if share.value is None:
            return None
        curve = Curve("Paced", share.course_s, share.course, "points")
        return Explanation(
            f"{share.value:.1f}% of the {len(analysis.beats):,} beats are paced in the ventricle. "
            "Pacing of the atrium alone is not counted, nor pacing whose spikes were not recorded.",
            (Panel("Paced beats by the hour", (curve,), "%"),),
        )
