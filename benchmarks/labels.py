"""Labels and groups of our own detections on whole records, and how much is marked unreadable.

Name some of the parts (held-out, fitted, rates, healthy, unreadable) to run only those.
"""

import sys
from pathlib import Path

import numpy as np
import scipy

from benchmarks.data import patients, records, scratch_home
from training.labels.examples import detected
from training.labels.records import DS1, PACED, read, training_headers
from workstation import Beats, Texts, runs
from workstation.cli.tables import aligned
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import BeatScore, Reference, load_reference, match_beats, score_beats
from workstation_plugins.labels.learned import Learned
from workstation_plugins.labels.templates import Templates

RUN_BEATS = 3
WORST_SHOWN = 4
RATES_HZ = (128, 250, 1000)
RESAMPLED_S = 300


def held_out() -> dict[str, list[Path]]:
    return {
        "mitdb DS2": [path for path in records("mitdb") if int(path.stem) not in DS1 + PACED],
        "svdb, locked": patients("svdb", locked=True),
        "stdb, locked": patients("stdb", locked=True),
    }


def fitted_on() -> dict[str, list[Path]]:
    return {
        "mitdb DS1": [path for path in records("mitdb") if int(path.stem) in DS1],
        "mitdb paced": [path for path in records("mitdb") if int(path.stem) in PACED],
        "svdb, the rest": [path for path in training_headers() if path.parent.name == "svdb"],
    }


def stages_of(path: Path, pipeline: Pipeline | None = None) -> Runner:
    return Runner(open_recording(path, ImportOptions()), pipeline or Pipeline.load())


def percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.1f}"


def right_by_groups(beats: Beats, time_s: np.ndarray, reference: Reference) -> int:
    """How many beats would be right as to V or not, if each group were given its best label."""
    theirs, ours = match_beats(reference.beat_times_s, time_s)
    group, ventricular = beats.group[ours], reference.beat_labels[theirs] == "V"
    counts = np.zeros((group.max(initial=0) + 1, 2), int)
    np.add.at(counts, (group[group >= 0], ventricular[group >= 0].astype(int)), 1)
    return int(counts.max(axis=1).sum())


def v_runs_s(time_s: np.ndarray, label: Texts) -> list[tuple[float, float]]:
    stretches = zip(*runs(label == "V"), strict=True)
    return [(time_s[a], time_s[b - 1]) for a, b in stretches if b - a >= RUN_BEATS]


def overlapping(spans: list[tuple[float, float]], others: list[tuple[float, float]]) -> list[bool]:
    return [any(start < b and a < end for a, b in others) for start, end in spans]


def scored(paths: list[Path], pipeline: Pipeline) -> tuple[list[str], dict[str, BeatScore]]:
    """A row of the table, for the beats as the reader gets them: after AF and VF are found."""
    scores, counts, grouped, right, paced, found, true = {}, [], 0, 0, 0, [], []
    for path in paths:
        stages = stages_of(path, pipeline)
        beats, reference = stages.beats, load_reference(stages.recording)
        time_s = beats.sample / stages.recording.fs_hz
        scores[path.stem] = score_beats(
            reference.beat_times_s,
            time_s,
            reference_labels=reference.beat_labels,
            test_labels=beats.label,
            unscored_s=reference.flutter_s,
        )
        counts.append(beats.group.max() + 1)
        grouped, paced = grouped + (beats.group >= 0).sum(), paced + beats.paced.sum()
        right += right_by_groups(beats, time_s, reference)
        theirs = v_runs_s(reference.beat_times_s, reference.beat_labels)
        ours = v_runs_s(time_s, beats.label)
        found += overlapping(theirs, ours)
        true += overlapping(ours, [*theirs, *reference.flutter_s])
    total = sum(scores.values(), BeatScore())
    row = [
        f"{percent(total.label_sensitivity(label))} / {percent(total.label_predictivity(label))}"
        f" ({total.label_count(label):,})"
        for label in "VSFQ"
    ]
    row += [f"{100 * total.confusion[0, 4] / total.label_count('N'):.2f}", f"{paced:,}"]
    row += [f"{sum(found)}/{len(found)}", f"{sum(true)}/{len(true)}"]
    row += [f"{np.median(counts):g}, {max(counts)}", percent(right / grouped)]
    return [*row, f"{100 * total.errors / total.reference_count:.3f}"], scores


def report_labels(sets: dict[str, list[Path]]) -> None:
    lines = [["Records", "Method", *"VSFQ", "N as Q %", "Paced", "V runs found", "true"]]
    lines[0] += ["Groups", "Pure %", "Detection errors %"]
    for title, paths in sets.items():
        for method in (Templates(), Learned()):
            row, scores = scored(paths, Pipeline.load().with_method("labels", method))
            lines.append([title, method.name, *row])
        for n, label in ((2, "V"), (1, "S")):
            for fault, axis in (("missed", 1), ("false", 0)):
                wrong = {
                    record: int(score.confusion.sum(axis)[n] - score.confusion[n, n])
                    for record, score in scores.items()
                }
                worst = sorted(wrong, key=lambda record: -wrong[record])[:WORST_SHOWN]
                print(f"{title}, {label} {fault}:", *(f"{each} ({wrong[each]})" for each in worst))
    print(f"\n{aligned(lines)}\n", flush=True)


def report_rates() -> None:
    """Each record's first minutes are resampled, and detected and labelled anew."""

    def labelled(mv: np.ndarray, fs_hz: float) -> tuple[np.ndarray, Texts]:
        ecg, beats = detected(mv, fs_hz)
        return beats.sample / fs_hz, Learned().label(beats, Learned().describe(ecg, beats)).label

    lines = [["Same label %", *(f"{fs_hz} Hz" for fs_hz in RATES_HZ)]]
    for title, paths in (held_out() | {"mitdb paced": fitted_on()["mitdb paced"]}).items():
        same, count = np.zeros(len(RATES_HZ)), 0
        for record in map(read, paths):
            mv = record.mv[:, : round(RESAMPLED_S * record.fs_hz)]
            time_s, label = labelled(mv, record.fs_hz)
            count += len(label)
            for n, fs_hz in enumerate(RATES_HZ):
                other_mv = scipy.signal.resample_poly(mv, fs_hz, round(record.fs_hz), axis=1)
                other_s, other = labelled(other_mv, fs_hz)
                first, second = match_beats(time_s, other_s)
                same[n] += (label[first] == other[second]).sum()
        lines.append([title, *map(percent, same / count)])
    print(f"{aligned(lines)}\n", flush=True)


def report_healthy() -> None:
    lines = [["nsrdb", "Fitted on", "Beats", *"VSQ", "V runs"]]
    for path in records("nsrdb"):
        beats = stages_of(path).beats
        counts = [(beats.label == label).sum() for label in "VSQ"]
        counts = [len(beats), *counts, len(v_runs_s(beats.sample, beats.label))]
        lines.append(
            [
                path.stem,
                "no" if path in patients("nsrdb", locked=True) else "yes",
                *map(str, counts),
            ]
        )
    print(f"{aligned(lines)}\n", flush=True)


def report_unreadable() -> None:
    lines = [["Records", "Lead time marked %", "Most in a record %"]]
    for database in ("ltst", "edb", "qtdb", "stdb", "mitdb", "nstdb"):
        marked, lengths = [], []
        for stages in map(stages_of, records(database)):
            leads = range(len(stages.recording.leads))
            marked.append(sum(np.diff(stages.unreadable.covered(n), axis=0).sum() for n in leads))
            lengths.append(len(leads) * stages.recording.sample_count)
        shares = (sum(marked) / sum(lengths), max(np.divide(marked, lengths)))
        lines.append([database, *(f"{100 * share:.2f}" for share in shares)])
    print(aligned(lines))


def main() -> None:
    parts = {
        "held-out": lambda: report_labels(held_out()),
        "fitted": lambda: report_labels(fitted_on()),
        "rates": report_rates,
        "healthy": report_healthy,
        "unreadable": report_unreadable,
    }
    with scratch_home():
        for name in sys.argv[1:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
