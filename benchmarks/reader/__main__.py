"""How many keys and clicks it takes to get a recording right, and to sign it.

python -m benchmarks.reader [mitdb] [day] [ltst] [RECORD...]

The reader knows the experts' annotations, so the search for what the program missed costs nothing.
`day` is the 48 patients of mitdb end to end. `ltst` is one patient at a time for 8 hours or more,
but only ST is annotated there, and the signal is one lead that was averaged to 50 Hz.
"""

import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest import mock

from PyQt6.QtWidgets import QApplication

from benchmarks import long_recordings
from benchmarks.data import records, scratch_home
from benchmarks.reader.reader import TASKS, Reader
from benchmarks.reader.truth import Truth
from benchmarks.window import shown_window
from workstation.gui import jobs, preferences
from workstation.progress import Progress, unreported
from workstation.recording.importer import preview_recording
from workstation.worker import Worker

_LONG_S = 8 * 3600


class InThread(Worker):
    """Starting worker processes for each record would be most of this benchmark's time."""

    def run(
        self, function: Callable[..., Any], *arguments: object, progress: Progress = unreported
    ) -> Any:
        return function(*arguments, progress=progress)


def actions_for(path: Path, truth: Truth) -> int:
    with scratch_home(), mock.patch.object(jobs, "Worker", InThread), shown_window() as window:
        preferences.remember("report/signer", "Reader")
        window.open(path)
        reader = Reader(window, truth)
        faults, hands = reader.read(), reader.hands
    by_task = ", ".join(f"{task} {hands.keys[task] + hands.clicks[task]}" for task in TASKS)
    total = hands.keys.total() + hands.clicks.total()
    counts = f"{total}: {hands.keys.total()} keys, {hands.clicks.total()} clicks ({by_task})"
    print(f"{path.stem}: {counts}", *(f"NOT RIGHT: {one}" for one in faults), sep="; ", flush=True)
    return total


def sum_up(totals: Sequence[int]) -> None:
    if len(totals) > 1:
        median, mean = statistics.median(totals), statistics.mean(totals)
        print(f"median {median:g}, mean {mean:.0f}, most {max(totals)}")


def main(wanted: Sequence[str]) -> None:
    app = QApplication(["reader", "-platform", "offscreen"])
    paths = [path for path in records("mitdb") if "mitdb" in wanted or path.stem in wanted]
    sum_up([actions_for(path, Truth.of([path])) for path in paths])
    if "day" in wanted:
        actions_for(long_recordings.day(), Truth.of(records("mitdb")))
    if "ltst" in wanted:
        paths = [path for path in records("ltst") if preview_recording(path).duration_s >= _LONG_S]
        sum_up([actions_for(path, Truth.of_st(path)) for path in paths])
    app.quit()


if __name__ == "__main__":
    main(sys.argv[1:] or ["mitdb", "day", "ltst"])
