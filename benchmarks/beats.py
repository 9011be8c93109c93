"""False and missed beats of the default detector and of its open peers, on whole records."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks.data import records, scratch_home
from workstation import Ecg, Floats, Ints
from workstation.cli.tables import aligned
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import BeatScore, load_reference, score_beats
from workstation.synthetic import synthesise

DATABASES = ("mitdb", "stdb", "qtdb", "nstdb", "edb")
OURS = {"multilead": None, "multilead, lead 0": "0"}
WORST_SHOWN = 6


def xqrs(mv: Floats, fs_hz: float) -> Ints:
    from wfdb.processing import xqrs_detect

    return xqrs_detect(mv, fs_hz, verbose=False)


def sleep_ecg(mv: Floats, fs_hz: float) -> Ints:
    import sleepecg

    return sleepecg.detect_heartbeats(mv, fs_hz)


def neurokit(mv: Floats, fs_hz: float) -> Ints:
    import neurokit2

    return neurokit2.ecg_peaks(neurokit2.ecg_clean(mv, fs_hz), fs_hz)[1]["ECG_R_Peaks"]


PEERS: dict[str, tuple[str, Callable[[Floats, float], Ints]]] = {
    "XQRS, lead 0": ("wfdb", xqrs),
    "sleepecg, lead 0": ("sleepecg", sleep_ecg),
    "NeuroKit2, lead 0": ("neurokit2", neurokit),
}


def detections(path: Path) -> Iterator[tuple[str, Ints, float]]:
    """Each detector's name, beats and processor time. Ours includes the quality stage."""
    for name, leads in OURS.items():
        stages = Runner(open_recording(path, ImportOptions(leads=leads)), Pipeline.load())
        yield name, stages.qrs_samples, sum(map(stages.calls.run_time_s, ("quality", "qrs")))
    recording = stages.recording
    mv = np.nan_to_num(recording.signal.read(0, recording.sample_count)[0]).astype(float)
    for name, (package, detect) in PEERS.items():
        if find_spec(package):
            began_s = time.process_time()
            yield name, np.asarray(detect(mv, recording.fs_hz)), time.process_time() - began_s


def report(database: str) -> None:
    scores: dict[str, dict[str, BeatScore]] = defaultdict(dict)
    times_s: dict[str, float] = defaultdict(float)
    for path in records(database):
        if not path.with_suffix(".atr").exists():
            continue
        recording = open_recording(path, ImportOptions())
        reference = load_reference(recording)
        for name, sample, time_s in detections(path):
            times_s[name] += time_s
            scores[name][path.stem] = score_beats(
                reference.beat_times_s, sample / recording.fs_hz, unscored_s=reference.flutter_s
            )
    lines = [["Detector", "False", "Missed", "Errors %", "CPU s"]]
    for name, by_record in scores.items():
        total = sum(by_record.values(), BeatScore())
        percent = f"{100 * total.errors / total.reference_count:.3f}"
        lines.append([name, str(total.false), str(total.missed), percent, f"{times_s[name]:.1f}"])
    ours = scores["multilead"]
    total = sum(ours.values(), BeatScore())
    print(f"{database}: {len(ours)} records, {total.reference_count:,} beats\n{aligned(lines)}")
    worst = sorted(ours.items(), key=lambda item: -item[1].errors)[:WORST_SHOWN]
    listed = ", ".join(f"{record} {score.errors}" for record, score in worst if score.errors)
    print(f"Most errors: {listed}\n", flush=True)


def report_noise() -> None:
    made = synthesise(3600, fs_hz=360, muscle_uv=20)
    noise = Ecg.from_array(np.random.default_rng(0).normal(0, 0.5, made.mv.shape), made.fs_hz)
    lines = [["An hour in two leads of", "Beats", "Quality CPU s", "QRS CPU s"]]
    methods = Pipeline.load().methods
    for name, ecg in {"synthetic ECG": made.ecg, "white noise": noise}.items():
        began_s = time.process_time()
        usable = ~np.any([*methods["quality"].assess(ecg).values()], axis=0)
        assessed_s = time.process_time()
        count = len(methods["qrs"].detect(replace(ecg, usable=usable)))
        times_s = (assessed_s - began_s, time.process_time() - assessed_s)
        lines.append([name, str(count), *(f"{time_s:.2f}" for time_s in times_s)])
    print(aligned(lines))


def main() -> None:
    if absent := [package for package, _ in PEERS.values() if not find_spec(package)]:
        print(f"Left out, since not installed: {', '.join(absent)}. See the `peers` extra.\n")
    with scratch_home():
        for database in DATABASES:
            report(database)
    report_noise()


if __name__ == "__main__":
    main()
