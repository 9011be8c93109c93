"""VF, V runs and pauses against what the databases say.

    ECG_DATA=FOLDER python -m benchmarks.ventricular [--development] [DATABASE ...]

It scores the locked quarter of the patients, on whom nothing was fitted, or else the others.
"""

import argparse
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks.data import patients, scratch_home
from benchmarks.labels import stages_of
from benchmarks.ventricular_truth import ALARM_S, Span, alarms, rhythm_spans
from workstation import Finding, runs
from workstation.pipeline.rhythm import beatless, is_hidden, underlying
from workstation.pipeline.runner import Runner
from workstation.scoring import load_reference

DATABASES = ("vfdb", "cudb", "cinc2015", "mitdb", "svdb", "nsrdb", "nstdb", "stdb", "ltst")
METHODS = ("vf", "af", "v-runs", "pauses", "brady")
"""AF is not scored here, but V runs are doubted within it."""
VENTRICULAR = ("vf", "v-run")
ALARM_KINDS = {"asystole": ("pause",), "ventricular-tachycardia": VENTRICULAR}
LONG_S, PAUSE_S, NEAR_S = 10.0, 2.0, 0.15


def findings_of(stages: Runner) -> list[Finding]:
    kinds, found = stages.calls.pipeline.kinds, list[Finding]()
    for name in METHODS:
        beats, slot = stages.labelled if name == "vf" else stages.beats, f"rhythm.{name}"
        new = stages.findings(slot, beats, stages.unreadable, underlying(found, kinds))
        found += [one for one in new if not is_hidden(one, beatless(found, kinds))]
    return [one for one in found if one.kind != "af"]


def overlap_s(one: Finding | Span, other: Finding | Span) -> float:
    return min(one.end_s, other.end_s) - max(one.start_s, other.start_s)


def best(found: Iterable[Finding], kinds: tuple[str, ...], span: Span) -> str:
    over = [one for one in found if one.kind in kinds and overlap_s(one, span) > 0]
    return "counted" if any(one.counts for one in over) else "possible" if over else "not listed"


def beat_spans(stages: Runner) -> list[Span]:
    """The runs and pauses among the reference beats."""
    reference = load_reference(stages.recording)
    time_s = reference.beat_times_s
    found = zip(*runs(reference.beat_labels == "V"), strict=True)
    spans = [Span("run", time_s[a], time_s[b - 1]) for a, b in found if b - a >= 3]
    long = np.flatnonzero(np.diff(time_s) >= PAUSE_S)
    return spans + [Span("pause", time_s[n] + NEAR_S, time_s[n + 1] - NEAR_S) for n in long]


def tally_of(header: Path) -> Counter[str]:
    stages = stages_of(header)
    found, spans = findings_of(stages), rhythm_spans(header)
    tally = Counter({"records": 1, "seconds": round(stages.recording.duration_s)})
    if header.parent.name == "cinc2015":
        alarm, is_true = alarms()[header.stem]
        if alarm in ALARM_KINDS:
            verdict = best(found, ALARM_KINDS[alarm], Span(alarm, *ALARM_S))
            tally[f"{'true' if is_true else 'false'} {alarm} alarms: {verdict}"] += 1
        return tally

    for span in (span for span in spans if span.end_s - span.start_s >= LONG_S):
        if span.kind in ("vf", "vt"):
            tally[f"{span.kind} episodes, as vf or v-run: {best(found, VENTRICULAR, span)}"] += 1
        if span.kind == "asystole":
            tally[f"asystole episodes, as pause: {best(found, ('pause',), span)}"] += 1
        if span.kind == "vf":
            tally[f"vf episodes, as vf: {best(found, ('vf',), span)}"] += 1
            tally["vf seconds"] += round(span.end_s - span.start_s)
            inside_s = (max(overlap_s(f, span), 0) for f in found if f.kind == "vf" and f.counts)
            tally["vf seconds within a counted vf"] += round(sum(inside_s))
    if header.with_suffix(".atr").exists():
        flutter, spans = spans, spans + beat_spans(stages)
        for span in spans[len(flutter) :]:
            if not any(overlap_s(span, other) > 0 for other in flutter):
                kinds = VENTRICULAR if span.kind == "run" else ("pause",)
                tally[f"reference {span.kind}s: {best(found, kinds, span)}"] += 1
    for one in found:
        under = sorted({span.kind for span in spans if overlap_s(one, span) > 0})
        place = "vf" if "vf" in under else " and ".join(under) or "nothing marked"
        tally[f"{'counted' if one.counts else 'possible'} {one.kind} findings in {place}"] += 1
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("databases", nargs="*", default=DATABASES)
    parser.add_argument("--development", action="store_true")
    given = parser.parse_args()
    with scratch_home():
        for database in given.databases:
            tally = sum(map(tally_of, patients(database, locked=not given.development)), Counter())
            count, hours = tally.pop("records", 0), tally.pop("seconds", 0) / 3600
            print(f"{database}: {count} records, {hours:.1f} h")
            for name, count in sorted(tally.items()):
                print(f"  {count:5}  {name}", flush=True)


if __name__ == "__main__":
    main()
