"""Second- and third-degree AV block, as findings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workstation import (
    Beats,
    Bools,
    Curve,
    Ecg,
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
)
from workstation_plugins.rhythm.block import p_waves
from workstation_plugins.rhythm.block.dropped import atria_of, dissociated, dropped_counts
from workstation_plugins.rhythm.smooth import low_passed

BLOCK = Kind(name="block", title="2°/3° AV block", colour="#1f9e8f", gravity=75)
_SURE_LIKENESS = 0.9
_SURE_CLARITY = 6.0
_DOUBT = "may be a U wave, noise or a blocked S beat"


class AvBlock(RhythmMethod):
    """Finds P waves that come on time and have no QRS."""

    name = "block"
    version = "3"
    kinds = (BLOCK,)
    step_s = 0.5

    joined_within_s: float = parameter(
        10.0, "Dropped beats this close together are one finding", unit="s", low=0, high=300
    )

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        return p_waves.features(ecg, beats, sample)

    def find(self, rhythm: Rhythm) -> Iterator[Finding]:
        if len(rhythm.beats) < 2 or not rhythm.scan.any():
            return
        atria, time_s = atria_of(rhythm), rhythm.time_s
        dropped = dropped_counts(rhythm, atria)
        is_clear = atria.clarity >= _SURE_CLARITY

        def spanning(rows: Ints, is_sure: Bools) -> Finding:
            return Finding(
                kind=BLOCK.name,
                start_s=time_s[rows[0] - 1],
                end_s=time_s[rows[-1]],
                doubt="" if is_sure.mean() >= 0.5 else _DOUBT,
                confidence=float(0.5 + is_sure.mean() / 2),
            )

        for stretch in dissociated(rhythm, atria):
            dropped[max(stretch.start - 1, 0) : stretch.stop + 1] = 0
            rows = np.arange(stretch.start, stretch.stop)
            yield _as_complete(spanning(rows, is_clear[rows]), atria.rr_s[rows])
        rows = np.flatnonzero(dropped)
        apart = time_s[rows[1:] - 1] - time_s[rows[:-1]] > self.joined_within_s
        for group in np.split(rows, np.flatnonzero(apart) + 1) if len(rows) else ():
            worst = group[dropped[group] == dropped[group].max()]
            finding = spanning(group, is_clear[worst] & (atria.likeness[worst] >= _SURE_LIKENESS))
            shown = worst[atria.likeness[worst].argmax()]
            finding = replace(finding, peak_s=time_s[shown] - atria.rr_s[shown] / 2)
            yield _as_second_degree(finding, dropped[group[0] : group[-1] + 1])

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        rows = rhythm.rows(finding.start_s, finding.end_s)
        if rows.stop - rows.start < 2:
            return finding
        atria, rows = atria_of(rhythm), slice(rows.start + 1, rows.stop)
        if any(s.start < rows.stop and s.stop > rows.start for s in dissociated(rhythm, atria)):
            return _as_complete(finding, atria.rr_s[rows])
        dropped = dropped_counts(rhythm, atria)[rows]
        return _as_second_degree(finding, dropped) if dropped.any() else finding

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation | None:
        rr_s, beat = rhythm.beats.rr_s, int(rhythm.time_s.searchsorted(focus.time_s))
        if beat == len(rr_s) or np.isnan(rr_s[beat]) or not len(rhythm.scan):
            return None
        atria, end_s = atria_of(rhythm), rhythm.time_s[beat]
        text = f"This interval lasts {rr_s[beat]:.2f} s"
        if not atria.clarity[beat] and p_waves.follows_early_v(rhythm.beats)[beat]:
            return Explanation(f"{text}, and is the pause after a V beat.", ())
        if not atria.clarity[beat]:
            return Explanation(f"{text}, which leaves no room for a dropped beat.", ())
        ecg = rhythm.ecg(end_s - min(rr_s[beat], p_waves.LONGEST_SEARCH_S) - 1, end_s + 1.5)
        series, on_t = low_passed(ecg), p_waves.is_lone(rr_s)[beat]
        sample = rhythm.beats.sample[[beat]] - ecg.start
        searched = p_waves.search(ecg, sample, rr_s[[beat]], on_t=on_t)
        if atria.waves[beat] >= 2:
            text += (
                f", and shows {atria.waves[beat]:.0f} P waves {atria.pp_s[beat]:.2f} s apart, "
                f"which agree by {atria.likeness[beat]:.2f}. It is block if they keep the sinus "
                "node's time."
            )
        else:
            text += ", and shows no second P wave."
        at_s = end_s - searched.before_s[::-1]
        likeness = (
            Curve("Likeness", at_s, searched.likeness[0, ::-1]),
            Curve("A P wave from here", at_s, np.full(len(at_s), p_waves.SAME_FROM), "dashed"),
        )
        lead = Curve(rhythm.lead_names[focus.lead], series.times_s(), series.values[focus.lead])
        panels = Panel("Smoothed", (lead,), "mV"), Panel("Against the clearest P wave", likeness)
        return Explanation(text, panels)


def _as_complete(finding: Finding, rr_s: Floats) -> Finding:
    text = f"Complete AV block, {60 / np.nanmean(rr_s):.0f} bpm"
    return replace(finding, urgency="critical", text=text)


def _as_second_degree(finding: Finding, dropped: Ints) -> Finding:
    """`dropped` is the count in each of its intervals."""
    count = int(dropped.sum())
    finding = replace(finding, values={"dropped_count": count})
    if dropped.max() >= 2:
        text = f"High-grade AV block, {dropped.max()} P waves in a row"
        return replace(finding, urgency="critical", text=text)
    name = "2:1" if count >= 2 and dropped.mean() > 0.8 else "Second-degree"
    return replace(finding, text=f"{name} AV block, {count} dropped beat{'s' * (count > 1)}")
