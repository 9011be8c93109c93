from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from workstation import (
    Beats,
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
from workstation_plugins.rhythm.v_runs import triplets
from workstation_plugins.rhythm.v_runs.candidates import FEWEST_BEATS, candidates
from workstation_plugins.rhythm.v_runs.scan import TRIPLET, scanned
from workstation_plugins.rhythm.vf import network
from workstation_plugins.rhythm.vf.panels import SHOWN_S, ecg_panel, score_panels

V_RUN = Kind(
    name="v-run", title="V run", plural="V runs", colour="#c2408f", gravity=90, beat_label="V"
)
_SUSTAINED_S = 30.0
_TACHYCARDIA_BPM = 100.0
_MISSED_BEAT = 1.8
"""An interval this many times the median one holds a beat that was not found."""
_STEADY_BEATS = 10
"""A shorter run is often irregular, so there a long interval is taken as it is."""


class VRuns(RhythmMethod):
    """Finds three or more V beats in a row, and wide tachycardias whatever their labels.

    A run in noise, or one in AF that may be aberrant conduction, is listed as possible.
    """

    name = "v-runs"
    version = "10"
    kinds = (V_RUN,)
    step_s = network.STEP_S

    critical_s: float = parameter(30.0, "A run this long is critical", unit="s", low=0.0)
    least_score: float = parameter(
        0.6, "With a lower score a run may be artefact", low=0.0, high=1.0
    )

    @property
    def margin_s(self) -> float:
        return 2 * triplets.CONTEXT_S

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        return scanned(ecg, beats, sample).astype(np.float16)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        for one in candidates(rhythm, self.least_score):
            found = Finding(kind=V_RUN.name, start_s=one.start_s, end_s=one.end_s)
            yield self.describe(rhythm, replace(found, doubt=one.doubt, confidence=one.score))

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        is_sustained = bool(finding.duration_s >= _SUSTAINED_S)
        finding = replace(
            finding,
            urgency="critical" if finding.duration_s >= self.critical_s else "abnormal",
            values={"sustained": float(is_sustained)},
        )
        rr_s = np.diff(rhythm.time_s[rhythm.rows(finding.start_s, finding.end_s)])
        if (count := len(rr_s) + 1) < FEWEST_BEATS:
            return finding
        is_single = (rr_s < _MISSED_BEAT * np.median(rr_s)) | (count < _STEADY_BEATS)
        rate_bpm = 60 / float(rr_s[is_single].mean())
        # A fast run with missed beats is slow on average, but keeps some of its short intervals.
        is_slow = round(60 / float(rr_s.min())) < _TACHYCARDIA_BPM
        remarks = ["sustained"] * is_sustained + ["idioventricular"] * is_slow
        return replace(
            finding,
            text=", ".join([f"V run of {count} beats at {rate_bpm:.0f} bpm", *remarks]),
            # Of two runs with as many beats, the faster is the worse.
            severity=count + rate_bpm / 1000,
            values={"beat_count": count, "rate_bpm": rate_bpm, **finding.values},
        )

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation:
        ecg = rhythm.ecg(focus.time_s - SHOWN_S, focus.time_s + SHOWN_S)
        here = (one for one in self.find(rhythm) if one.start_s <= focus.time_s <= one.end_s)
        if (found := next(here, None)) is None:
            text = "Here there are neither three V beats in a row nor a wide tachycardia."
        else:
            text = f"{found.text or V_RUN.title}. {_grounds(rhythm, ecg, found, focus)}"
            text += f" It is only possible: {found.doubt}." if found.doubt else ""
        shown = np.abs(rhythm.scan_s - focus.time_s) < SHOWN_S
        time_s = rhythm.scan_s[shown]
        curves = (
            Curve("Three V beats", time_s, rhythm.scan[shown, TRIPLET], "points"),
            Curve("Limit", time_s, np.full(len(time_s), self.least_score), "dashed"),
        )
        triplet_panel = Panel("Score as beats rather than artefact", curves)
        return Explanation(text, (ecg_panel(ecg, focus.lead), triplet_panel, score_panels(ecg)[0]))


def _grounds(rhythm: Rhythm, ecg: Ecg, found: Finding, focus: Focus) -> str:
    rows = triplets.middles(rhythm.beats)
    time_s = rhythm.time_s[rows]
    rows = rows[
        (time_s > found.start_s)
        & (time_s < found.end_s)
        & (abs(time_s - focus.time_s) < triplets.CONTEXT_S)
    ]
    if not len(rows):
        return "Its beats are not labelled V, but the waves are wide and fast."
    beats = replace(rhythm.beats, sample=rhythm.beats.sample - ecg.start)
    votes = triplets.votes(triplets.features(ecg, beats, rows))
    del votes[triplets.PRIOR]
    by_sign = defaultdict[str, float](float)
    for name, vote in votes.items():
        # A sign's lowest and highest value among the leads have a vote each.
        by_sign[name.partition(",")[0]] += float(vote.mean())
    against, *_, best = sorted(by_sign, key=by_sign.__getitem__)
    return f"Most for its being real: {best}. Most for artefact: {against}."
