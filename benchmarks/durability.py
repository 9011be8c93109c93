"""Kills a process at random moments of import, analysis, correction and export.

python -m benchmarks.durability [KILLS]
"""

import random
import subprocess
import sys
import time
from collections import Counter
from itertools import count
from pathlib import Path

import numpy as np

from benchmarks.data import scratch_home
from workstation import analyze
from workstation.cache import limit
from workstation.export import export
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review.analysis import analyse
from workstation.review.corrections import RelabelBeats
from workstation.review.journal import Review
from workstation.synthetic import synthesise, write_wfdb

PHASES = ("import", "analysis", "correction", "export")
_LONGEST_WAIT_S = 0.3


def work_until_killed(phase: str, path: Path) -> None:
    """Says "ready", and then the time of each correction at the moment a window would show it."""
    analysis = analyze(path, reviewed=False)
    review = Review.of(analysis.recording)
    print("ready", flush=True)
    for number in count(len(review.corrections)):
        if phase == "correction":
            review.apply(RelabelBeats(times_s=(float(number),), label="V"))
            print(number, flush=True)
        elif phase == "export":
            export(analysis, "csv", path.with_name("beats.csv"))
        else:
            limit.clear()
            recording = open_recording(path)
            if phase == "analysis":
                analyse(recording, Pipeline.load())


def faults_after_kills(kills: int, seed: int = 0) -> Counter[str]:
    chance, faults = random.Random(seed), Counter[str]()
    with scratch_home() as home:
        path = write_wfdb(synthesise(600, wander_mv=0.2, muscle_uv=10), home / "record")
        whole, exported = analyze(path), path.with_name("beats.csv")
        whole_mv = whole.filtered.read(0, whole.recording.sample_count)
        export(whole, "csv", exported)
        whole_export, shown = exported.read_bytes(), set()
        for kill in range(kills):
            phase = PHASES[kill % len(PHASES)]
            shown |= _killed_in(phase, path, chance.uniform(0, _LONGEST_WAIT_S))
            kept = {edit.at_s for edit in Review.of(whole.recording).corrections}
            again = analyze(path, reviewed=False)
            again_mv = again.filtered.read(0, whole.recording.sample_count)
            same = np.array_equal(again.st.level_uv, whole.st.level_uv, equal_nan=True)
            faults["corrections lost"] += len(shown - kept)
            faults["wrong results"] += not (same and np.array_equal(again_mv, whole_mv))
            faults["partial exports"] += exported.read_bytes() != whole_export
    print(f"{kills} kills, {len(shown):,} corrections shown:", dict(faults))
    return +faults


def _killed_in(phase: str, path: Path, wait_s: float) -> set[float]:
    command = [sys.executable, "-m", __spec__.name, phase, path]
    root = Path(__file__).parent.parent
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=root) as process:
        assert process.stdout is not None
        assert process.stdout.readline().strip() == b"ready"
        time.sleep(wait_s)
        assert process.poll() is None, "the work ended by itself"
        process.kill()
        return {float(line) for line in process.stdout if line.endswith(b"\n")}


if __name__ == "__main__":
    if len(sys.argv) == 3:
        work_until_killed(sys.argv[1], Path(sys.argv[2]))
    sys.exit(bool(faults_after_kills(int(sys.argv[1]) if sys.argv[1:] else 200)))
