"""AF, S runs, block and SDNN against the experts, on the locked patients.

`python -m benchmarks.atrial [DATABASE...]`. With `--fitted`, on the other patients instead.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.data import patients, scratch_home
from training.af.cases import (
    AF_NOTES,
    INTERVALS_ONLY,
    UNSCORED_NOTES,
    WITH_SIGNALS,
    Note,
    cases,
    is_noted,
    notes_of,
)
from workstation import Analysis, Finding, Floats, analyze, runs
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import load_reference
from workstation_plugins.measurements.periods import inside
from workstation_plugins.rhythm.af import AtrialFibrillation

KINDS = ("af", "s-run", "block")
BLOCK_NOTES = ("(BII", "(B3")
SDNN_FROM_S = 300


def share(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f}%" if whole else "none"


def by_time(
    notes: Sequence[Note], names: Sequence[str], duration_s: float, found: Iterable[Finding]
) -> Counter[str]:
    second_s = np.arange(0.5, duration_s)
    second_s = second_s[~is_noted(notes, UNSCORED_NOTES, second_s)]
    true, ours = is_noted(notes, names, second_s), inside(found := list(found), second_s)
    starts, stops = runs(true)
    return Counter(
        true=true.sum(),
        ours=ours.sum(),
        both=(true & ours).sum(),
        episodes=(stops - starts >= 30).sum(),
        findings=len(found),
    )


def print_by_time(title: str, total: Counter[str]) -> None:
    print(
        f"  {title} by time: Se {share(total['both'], total['true'])}, "
        f"+P {share(total['both'], total['ours'])} of {total['true']:,} s; "
        f"{total['findings']} findings for {total['episodes']} episodes of 30 s"
    )


def s_runs(time_s: Floats, is_s: np.ndarray, found: Sequence[Finding]) -> Counter[str]:
    true = [(time_s[a], time_s[b - 1]) for a, b in zip(*runs(is_s), strict=True) if b - a >= 3]
    meets = np.array([[f.start_s < b and f.end_s > a for f in found] for a, b in true], bool)
    meets = meets.reshape(len(true), len(found))
    return Counter(
        true=len(true),
        found=meets.any(axis=1).sum(),
        ours=len(found),
        right=meets.any(axis=0).sum(),
    )


def sdnn_error(analysis: Analysis, time_s: Floats, normal: np.ndarray) -> float | None:
    """Against every interval between two of the experts' N beats, with no further rule."""
    nn_s = np.diff(time_s)[normal[1:] & normal[:-1]]
    if nn_s.sum() < SDNN_FROM_S:
        return None
    ours_ms = next(one.value for one in analysis.measurements if one.name == "sdnn_ms")
    return (ours_ms or 0) / (1000 * nn_s.std(ddof=1)) - 1


def score_recordings(headers: Sequence[Path]) -> None:
    af, block, s_run, counts, errors = Counter(), Counter(), Counter(), Counter(), {}
    for header in headers:
        analysis, notes = analyze(header), notes_of(header)
        duration_s = analysis.recording.duration_s
        found = {k: [f for f in analysis.findings if f.kind == k and f.counts] for k in KINDS}
        af.update(by_time(notes, AF_NOTES, duration_s, found["af"]) if notes else ())
        block.update(by_time(notes, BLOCK_NOTES, duration_s, found["block"]) if notes else ())
        counts.update((f.kind, f.counts) for f in analysis.findings)
        counts["hours"] += duration_s / 3600
        if header.parent.name in ("mitdb", "svdb"):
            experts = load_reference(analysis.recording)
            time_s, label = experts.beat_times_s, experts.beat_labels
            outside = ~is_noted(notes, AF_NOTES, time_s)
            s_run.update(s_runs(time_s, (label == "S") & outside, found["s-run"]))
            if (error := sdnn_error(analysis, time_s, (label == "N") & outside)) is not None:
                errors[header.stem] = error
    listed = ", ".join(f"{k} {counts[k, True]} (possible {counts[k, False]})" for k in KINDS)
    print(f"  counted in {counts['hours']:.1f} h: {listed}")
    for title, total in (("AF", af), ("block", block)):
        if total["true"] or total["ours"]:
            print_by_time(title, total)
    if errors:
        print(f"  S runs: {s_run['found']} of {s_run['true']} found,", end=" ")
        print(f"{s_run['right']} of {s_run['ours']} right")
        off = {name: f"{error:+.0%}" for name, error in errors.items() if abs(error) > 0.05}
        print(f"  SDNN within 5% in {len(errors) - len(off)} of {len(errors)},", end=" ")
        print(f"median error {np.median(np.abs(list(errors.values()))):.1%}; the others: {off}")


def score_strips(headers: Sequence[Path]) -> None:
    total, pipeline = Counter(), Pipeline.load()
    for header in headers:
        stages = Runner(open_recording(header, ImportOptions()), pipeline)
        found = stages.findings("rhythm.af", stages.labelled, stages.unreadable, [])
        true, ours = notes_of(header)[0][1] in AF_NOTES, any(one.counts for one in found)
        total.update(true=true, ours=ours, both=true and ours, listed=true and bool(found))
    print(
        f"  F1 {2 * total['both'] / (total['true'] + total['ours']):.3f}: "
        f"Se {share(total['both'], total['true'])}, +P {share(total['both'], total['ours'])}; "
        f"{share(total['listed'], total['true'])} of {total['true']} AF strips are listed"
    )


def score_intervals(database: str, locked: bool) -> None:
    total, method, taken_s, days = Counter(), AtrialFibrillation(), 0.0, 0.0
    for case in cases(database, locked=locked):
        rhythm, began_s = case.rhythm(method), time.process_time()
        found = [one for one in method.find(rhythm) if not one.doubt]
        taken_s, days = taken_s + time.process_time() - began_s, days + case.duration_s / 86400
        total.update(by_time(case.notes, AF_NOTES, case.duration_s, found))
    print_by_time("AF from the intervals alone", total)
    print(f"  finding it again takes {taken_s / days:.2f} s of processor time for a day")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("databases", nargs="*", default=[*WITH_SIGNALS, *INTERVALS_ONLY])
    parser.add_argument("--fitted", action="store_true")
    arguments = parser.parse_args()
    for database in arguments.databases:
        headers = patients(database, locked=not arguments.fitted)
        print(f"{database}, {len(headers)} records", flush=True)
        with scratch_home():
            if database in INTERVALS_ONLY:
                score_intervals(database, not arguments.fitted)
            else:
                (score_strips if database == "cinc2017" else score_recordings)(headers)


if __name__ == "__main__":
    main()
