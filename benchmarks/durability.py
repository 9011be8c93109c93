"""Kills a process at random moments of import, analysis, correction and export.

python -m benchmarks.durability [KILLS]
"""

import os
import random
import sys
from collections import Counter
from itertools import count
from pathlib import Path

import numpy as np

from benchmarks.data import scratch_home
from benchmarks.killing import Say, said_until_killed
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


def work_until_killed(say: Say, phase: str, path: Path) -> None:
    """Says "ready", and then the time of each correction at the moment a window would show it."""
    os.environ["ECG_WORKSTATION_HOME"] = str(path.parent)
    analysis = analyze(path, reviewed=False)
    review = Review.of(analysis.recording)
    say("ready")
    for number in count(len(review.corrections)):
        if phase == "correction":
            review.apply(RelabelBeats(times_s=(float(number),), label="V"))
            say(float(number))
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
        path = write_wfdb(synthesise(180, wander_mv=0.2, muscle_uv=10), home / "record")
        whole, exported = analyze(path), path.with_name("beats.csv")
        whole_mv = whole.filtered.read(0, whole.recording.sample_count)
        export(whole, "csv", exported)
        whole_export, shown = exported.read_bytes(), set()
        for kill in range(kills):
            phase = PHASES[kill % len(PHASES)]
            wait_s = chance.uniform(0, _LONGEST_WAIT_S)
            shown.update(said_until_killed(work_until_killed, phase, path, wait_s=wait_s)[1:])
            kept = {edit.at_s for edit in Review.of(whole.recording).corrections}
            again = analyze(path, reviewed=False)
            again_mv = again.filtered.read(0, whole.recording.sample_count)
            same = np.array_equal(again.st.level_uv, whole.st.level_uv, equal_nan=True)
            faults["corrections lost"] += len(shown - kept)
            faults["wrong results"] += not (same and np.array_equal(again_mv, whole_mv))
            faults["partial exports"] += exported.read_bytes() != whole_export
    print(f"{kills} kills, {len(shown):,} corrections shown:", dict(faults))
    return +faults


if __name__ == "__main__":
    sys.exit(bool(faults_after_kills(int(sys.argv[1]) if sys.argv[1:] else 200)))
