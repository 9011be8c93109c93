"""Stretches of pacing."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from workstation import (
    Curve,
    Explanation,
    Finding,
    Focus,
    Kind,
    Panel,
    Rhythm,
    RhythmMethod,
    parameter,
    runs,
)

PACED = Kind(name="paced", title="Pacing", colour="#2a9d8f", gravity=15)
_MOST_ENTRIES = 5
_FEWEST_BEATS = 3
_HALF_A_BEAT_S = 0.1
_SHOWN_S = 30.0


class Pacing(RhythmMethod):
    """Lists the stretches in which a pacemaker drives the ventricles, in five entries at most.

    Pacing on demand comes and goes all day, so stretches are parted only at their longest breaks.
    """

    name = "paced"
    kinds = (PACED,)

    break_s: float = parameter(
        300.0, "A shorter time without pacing never ends a stretch", unit="s", low=1.0
    )

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        if not len(time_s := rhythm.time_s[rhythm.beats.paced]):
            return
        breaks_s = np.diff(time_s)
        longest = np.argsort(-breaks_s, kind="stable")[: _MOST_ENTRIES - 1]
        for stretch_s in np.split(time_s, np.sort(longest[breaks_s[longest] >= self.break_s]) + 1):
            doubt = "too few beats to be sure" if len(stretch_s) < _FEWEST_BEATS else ""
            start_s = max(float(stretch_s[0]) - _HALF_A_BEAT_S, 0)
            end_s = min(float(stretch_s[-1]) + _HALF_A_BEAT_S, rhythm.duration_s)
            span = Finding(kind=PACED.name, start_s=start_s, end_s=end_s, doubt=doubt)
            yield self.describe(rhythm, span)

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        rows = rhythm.rows(finding.start_s, finding.end_s)
        paced = rhythm.beats.paced[rows]
        if not (count := int(paced.sum())):
            return finding
        starts, stops = runs(paced)
        percent = 100 * count / len(paced)
        values = {"paced_count": count, "paced_percent": percent}
        text = f"Pacing, {count:,} beat{'s' * (count > 1)}"
        return replace(
            finding,
            peak_s=float(rhythm.time_s[rows][starts[np.argmax(stops - starts)]]),
            text=text if paced.all() else f"Pacing, {count:,} of {len(paced):,} beats",
            values=values,
        )

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation:
        rows = rhythm.rows(focus.time_s - _SHOWN_S, focus.time_s + _SHOWN_S)
        paced, time_s, rr_s = rhythm.beats.paced[rows], rhythm.time_s[rows], rhythm.beats.rr_s[rows]
        curves = tuple(
            Curve(name, time_s[chosen], 1000 * rr_s[chosen], "points")
            for name, chosen in (("Paced", paced), ("Other beats", ~paced))
        )
        return Explanation(
            f"{paced.sum()} of the {len(paced)} beats around here are marked as paced. A stretch "
            f"of pacing goes on through any break of under {self.break_s:g} s, and through longer "
            f"ones where there would be more than {_MOST_ENTRIES} stretches.",
            (Panel("Intervals", curves, "ms"),),
        )
