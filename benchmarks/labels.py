"""Labels and groups of our own detections on whole records, and how much is marked unreadable."""

from pathlib import Path

import numpy as np

from benchmarks.data import records, scratch_home
from workstation import Beats, runs
from workstation.cli.tables import aligned
from workstation.model.events import RUN_BEATS
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import BeatScore, Reference, load_reference, match_beats, score_beats

DS1 = {
    101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122,
    124, 201, 203, 205, 207, 208, 209, 215, 220, 223, 230,
}  # fmt: skip
PACED = {102, 104, 107, 217}
TARGET_SE, TARGET_PP = 0.93, 0.90
HELD_OUT = "mitdb DS2"
WORST_SHOWN = 5


def record_sets() -> dict[str, list[Path]]:
    mitdb = records("mitdb")
    others = {
        name: [path for path in records(name) if path.with_suffix(".atr").exists()]
        for name in ("qtdb", "stdb", "edb")
    }
    return {
        "mitdb DS1": [path for path in mitdb if int(path.stem) in DS1],
        HELD_OUT: [path for path in mitdb if int(path.stem) not in DS1 | PACED],
        "mitdb paced": [path for path in mitdb if int(path.stem) in PACED],
    } | others


def stages_of(path: Path) -> Runner:
    return Runner(open_recording(path, ImportOptions()), Pipeline.load())


def percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.1f}"


def right_by_groups(beats: Beats, time_s: np.ndarray, reference: Reference) -> int:
    """How many beats would be right as to V or not, if each group were given its best label."""
    theirs, ours = match_beats(reference.beat_times_s, time_s)
    group, ventricular = beats.group[ours], reference.beat_labels[theirs] == "V"
    counts = np.zeros((group.max(initial=0) + 1, 2), int)
    np.add.at(counts, (group[group >= 0], ventricular[group >= 0].astype(int)), 1)
    return int(counts.max(axis=1).sum())


def report_labels() -> None:
    labels = [["Records", *(f"{label} {x}" for label in "VSFQ" for x in ("beats", "Se", "+P"))]]
    groups = [["Records", "Groups, median", "most", "Beats in none %", "Pure %"]]
    for title, paths in record_sets().items():
        scores, counts, lone, grouped, right = {}, [], 0, 0, 0
        for path in paths:
            stages = stages_of(path)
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
            lone, grouped = lone + (beats.group < 0).sum(), grouped + (beats.group >= 0).sum()
            right += right_by_groups(beats, time_s, reference)
        total = sum(scores.values(), BeatScore())
        labels.append([title])
        for label in "VSFQ":
            shares = (total.label_sensitivity(label), total.label_predictivity(label))
            labels[-1] += [f"{total.label_count(label):,}", *map(percent, shares)]
        shares = (lone / (lone + grouped), right / grouped)
        groups.append([title, f"{np.median(counts):g}", str(max(counts)), *map(percent, shares)])
        if title == HELD_OUT:
            report_held_out(scores, total)
    print(f"{aligned(labels)}\n\n{aligned(groups)}\n", flush=True)


def report_held_out(scores: dict[str, BeatScore], total: BeatScore) -> None:
    se, pp = total.label_sensitivity("V") or 0, total.label_predictivity("V") or 0
    verdict = "met" if se >= TARGET_SE and pp >= TARGET_PP else "MISSED"
    print(f"Target for V on {HELD_OUT}, Se {TARGET_SE:.0%} and +P {TARGET_PP:.0%}: {verdict}")
    for label in "VS":
        missed = {
            record: round(score.label_count(label) * (1 - (score.label_sensitivity(label) or 0)))
            for record, score in scores.items()
        }
        worst = sorted(missed.items(), key=lambda item: -item[1])[:WORST_SHOWN]
        print(f"Most {label} beats missed: {', '.join(f'{record} {n}' for record, n in worst)}")
    print()


def report_runs() -> None:
    """A run is right when it overlaps one of the other side's, or annotated flutter."""

    def spans_s(time_s: np.ndarray, label: np.ndarray) -> list[tuple[float, float]]:
        stretches = zip(*runs(label == "V"), strict=True)
        return [(time_s[a], time_s[b - 1]) for a, b in stretches if b - a >= RUN_BEATS]

    def met(spans: list[tuple[float, float]], others: list[tuple[float, float]]) -> list[bool]:
        return [any(start < b and a < end for a, b in others) for start, end in spans]

    found, true = [], []
    for stages in map(stages_of, records("mitdb")):
        reference = load_reference(stages.recording)
        theirs = spans_s(reference.beat_times_s, reference.beat_labels)
        ours = spans_s(stages.beats.sample / stages.recording.fs_hz, stages.beats.label)
        found += met(theirs, ours)
        true += met(ours, [*theirs, *reference.flutter_s])
    print(f"V runs in mitdb: {sum(found)} of {len(found)} found; {sum(true)} of {len(true)} true\n")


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
    with scratch_home():
        report_labels()
        report_runs()
        report_unreadable()


if __name__ == "__main__":
    main()
