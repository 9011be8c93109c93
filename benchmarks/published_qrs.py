"""The three published QRS detectors on lead 0 of whole records, beside their papers' figures."""

from pathlib import Path

from benchmarks.data import records, scratch_home
from workstation.cli.tables import aligned
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import BeatScore, load_reference, score_beats

PAPER = {"summed-wavelet": "99.67", "phase-portrait": "99.3", "slope-fold": "none"}
OTHER_DATABASES = ("edb", "qtdb", "stdb", "nstdb")

# Lee and Park's Table 3: false and missed beats in each record.
TABLE_3 = {
    "100": (0, 0), "101": (2, 0), "102": (0, 1), "103": (0, 0), "104": (17, 8), "105": (40, 11),
    "106": (5, 7), "107": (0, 5), "108": (13, 15), "109": (2, 0), "111": (0, 1), "112": (1, 0),
    "113": (1, 0), "114": (1, 0), "115": (1, 0), "116": (0, 16), "117": (0, 0), "118": (1, 0),
    "119": (1, 0), "121": (0, 0), "122": (0, 0), "123": (0, 1), "124": (0, 1), "200": (14, 1),
    "201": (0, 18), "202": (0, 4), "203": (11, 35), "205": (0, 5), "208": (7, 15), "209": (5, 0),
    "210": (3, 12), "212": (2, 0), "213": (0, 0), "214": (2, 0), "215": (3, 7), "217": (2, 2),
    "219": (5, 0), "220": (0, 0), "221": (8, 0), "222": (1, 7), "223": (0, 2), "228": (10, 15),
    "230": (0, 0), "231": (0, 2), "232": (0, 1), "233": (2, 0), "234": (0, 0),
}  # fmt: skip


def measured(
    paths: list[Path], name: str, **parameters: object
) -> tuple[dict[str, BeatScore], float]:
    """Each record's score, and the detector's processor time."""
    pipeline = Pipeline.load(use={"qrs": name})
    pipeline = pipeline.with_settings({f"qrs.{key}": value for key, value in parameters.items()})
    scores, run_time_s = {}, 0.0
    for path in paths:
        recording = open_recording(path, ImportOptions(leads="0"))
        reference, stages = load_reference(recording), Runner(recording, pipeline)
        found_s = stages.qrs_samples / recording.fs_hz
        scores[path.stem] = score_beats(
            reference.beat_times_s, found_s, unscored_s=reference.flutter_s
        )
        run_time_s += stages.calls.run_time_s("qrs")
    return scores, run_time_s


def right_percent(scores: dict[str, BeatScore]) -> float:
    total = sum(scores.values(), BeatScore())
    return 100 * (1 - total.errors / total.reference_count)


def mitdb_for(name: str) -> list[Path]:
    return [p for p in records("mitdb") if name != "summed-wavelet" or p.stem in TABLE_3]


def print_table(title: str, lines: list[list[str]]) -> None:
    print(f"{title}\n{aligned(lines)}\n", flush=True)


def against_the_papers() -> None:
    lines = [["Detector", "Records", "Beats", "False", "Missed", "Right %", "Paper %", "CPU s"]]
    for name in PAPER:
        scores, run_time_s = measured(mitdb_for(name), name)
        total, right = sum(scores.values(), BeatScore()), right_percent(scores)
        counts = (f"{n:,}" for n in (len(scores), total.reference_count, total.false, total.missed))
        lines.append([name, *counts, f"{right:.2f}", PAPER[name], f"{run_time_s:.1f}"])
        if name == "summed-wavelet":
            record_by_record(scores)
    print_table("MIT-BIH Arrhythmia. Right = 1 - (false + missed) / beats.", lines)


def record_by_record(scores: dict[str, BeatScore]) -> None:
    lines = [["Record", "Beats", "False", "Missed", "Paper false", "Paper missed"]]
    for record, score in scores.items():
        counts = (score.reference_count, score.false, score.missed, *TABLE_3[record])
        lines.append([record, *map(str, counts)])
    print_table("summed-wavelet beside Lee and Park's Table 3", lines)


def with_the_papers_rule_for_early_beats() -> None:
    lines = [["Detector", "Right %"]]
    for name in ("summed-wavelet", "slope-fold"):
        scores, _ = measured(mitdb_for(name), name, keep_early_beats=False)
        lines.append([name, f"{right_percent(scores):.2f}"])
    print_table("MIT-BIH Arrhythmia, with keep_early_beats=false", lines)


def on_other_databases() -> None:
    annotated = [
        [path for path in records(database) if path.with_suffix(".atr").exists()]
        for database in OTHER_DATABASES
    ]
    lines = [
        ["Right %", *(f"{d} ({len(p)})" for d, p in zip(OTHER_DATABASES, annotated, strict=True))]
    ]
    for name in PAPER:
        lines.append([name, *(f"{right_percent(measured(p, name)[0]):.2f}" for p in annotated)])
    print_table("Other databases (records)", lines)


def main() -> None:
    with scratch_home():
        against_the_papers()
        with_the_papers_rule_for_early_beats()
        on_other_databases()


if __name__ == "__main__":
    main()
