"""The beats, count and rate of every V run that the experts marked, locked records included."""

from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.data import records, scratch_home
from benchmarks.labels import stages_of
from benchmarks.ventricular import findings_of, overlap_s
from benchmarks.ventricular_truth import Span
from workstation import runs
from workstation.scoring import load_reference, match_beats
from workstation_plugins.rhythm.v_runs.candidates import FEWEST_BEATS

DATABASES = ("mitdb", "svdb", "edb", "qtdb", "stdb")
SAME_RATE = 0.1


def tally_of(header: Path) -> Counter[str]:
    stages, tally = stages_of(header), Counter[str]()
    reference = load_reference(stages.recording)
    starts, stops = runs(reference.beat_labels == "V")
    is_run = stops - starts >= FEWEST_BEATS
    if not is_run.any():
        return tally
    detected = match_beats(reference.beat_times_s, stages.qrs_samples / stages.recording.fs_hz)[0]
    listed = [one for one in findings_of(stages) if one.kind == "v-run"]
    for start, stop in zip(starts[is_run], stops[is_run], strict=True):
        time_s = reference.beat_times_s[start:stop]
        tally.update({"runs": 1, "their beats": len(time_s)})
        tally["their beats missed"] += int(np.isin(range(start, stop), detected, invert=True).sum())
        span = Span("run", time_s[0], time_s[-1])
        if over := [one for one in listed if overlap_s(one, span) > 0]:
            values = max(over, key=lambda one: overlap_s(one, span)).values
            rate_share = values.get("rate_bpm", 0) * np.diff(time_s).mean() / 60
            tally["runs listed"] += 1
            tally["with the right count"] += int(values.get("beat_count") == len(time_s))
            tally[f"with the rate within {SAME_RATE:.0%}"] += int(abs(rate_share - 1) < SAME_RATE)
    return tally


def main() -> None:
    headers = [path for database in DATABASES for path in records(database)]
    tally = Counter[str]()
    with scratch_home():
        for header in headers:
            if header.with_suffix(".atr").exists():
                tally.update(tally_of(header))
    for name, count in tally.items():
        print(f"{count:5}  {name}")


if __name__ == "__main__":
    main()
