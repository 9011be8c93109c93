"""AF from irregular intervals without a pattern, and the lack of a steady P wave."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workstation import (
    Beats,
    Ecg,
    Explanation,
    Finding,
    Floats,
    Focus,
    Ints,
    Kind,
    Rhythm,
    RhythmMethod,
    parameter,
)
from workstation_plugins.rhythm.af import explaining, network, p_waves
from workstation_plugins.rhythm.af.episodes import episodes
from workstation_plugins.rhythm.af.intervals import is_conducted

AF = Kind(
    name="af",
    title="AF",
    plural="AF episodes",
    colour="#8e5bb5",
    gravity=70,
    relabels={"S": "N"},
)
FEWEST_INTERVALS = 6
_LEAST_CONDUCTED = 0.25
"""V beats and paced beats say nothing about the atria."""
_REGULAR_WITHIN = 0.1
_LISTED_FROM_S = 10.0
_EDGE_S = 3.0
"""AF that holds a beat this near to an end of the recording reaches that end."""


class AtrialFibrillation(RhythmMethod):
    """Atrial fibrillation or flutter, by a small network on the intervals and the P wave."""

    name = "af"
    version = "4"
    kinds = (AF,)
    step_s = 0.5

    shortest_s: float = parameter(
        30.0, "A shorter episode is only possible, unless it is most of the recording",
        unit="s", low=10, high=600,
    )  # fmt: skip
    counted_from: float = parameter(
        0.7, "An episode with a lower confidence is only possible", low=0.5, high=1
    )

    @property
    def margin_s(self) -> float:
        return 2 * p_waves.NEIGHBOURS_S + 1

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        return p_waves.p_wave_features(ecg, beats, sample)

    def find(self, rhythm: Rhythm) -> Iterator[Finding]:
        if len(rhythm.beats) <= FEWEST_INTERVALS:
            return
        log_odds, half_s = network.log_odds_of(rhythm), rhythm.duration_s / 2
        for rows in episodes(rhythm, log_odds):
            beats = rhythm.beats[rows]
            known = np.isfinite(beats.rr_s) & is_conducted(beats)
            if known.sum() < max(FEWEST_INTERVALS, _LEAST_CONDUCTED * len(beats)):
                continue
            start_s, end_s = _bounds_s(rhythm, rows)
            if end_s - start_s < min(_LISTED_FROM_S, half_s):
                continue
            confidence = float(explaining.probability(log_odds[rows][known]).mean())
            doubt = ""
            if end_s - start_s < min(self.shortest_s, half_s):
                doubt = f"under {self.shortest_s:g} s"
            elif _is_regular(beats.rr_s[known]):
                doubt = "regular: flutter, or a sinus rhythm that resembles it"
            elif confidence < self.counted_from:
                doubt = "may be frequent S beats or noise"
            span = Finding(
                kind=AF.name, start_s=start_s, end_s=end_s, doubt=doubt, confidence=confidence
            )
            yield self.describe(rhythm, span)

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        rr_s = rhythm.beats.rr_s[rhythm.rows(finding.start_s, finding.end_s)][1:]
        # The rate leaves out unreadable stretches, which would lower it.
        if not np.isfinite(rr_s).any():
            return finding
        return replace(finding, values={"rate_bpm": float(60 / np.nanmean(rr_s))})

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation | None:
        return explaining.explain(rhythm, focus)


def _is_regular(rr_s: Floats) -> bool:
    """Such an episode rests on the shape of its waves alone, and T and P can mimic flutter."""
    return bool(np.quantile(np.abs(np.diff(np.log(rr_s))), 0.75) < _REGULAR_WITHIN)


def _bounds_s(rhythm: Rhythm, rows: slice) -> tuple[float, float]:
    time_s = rhythm.time_s
    start_s, end_s = float(time_s[rows.start]), float(time_s[rows.stop - 1])
    if rows.start == 0 and start_s < _EDGE_S:
        start_s = 0.0
    if rows.stop == len(time_s) and rhythm.duration_s - end_s < _EDGE_S:
        end_s = rhythm.duration_s
    return start_s, end_s
