"""How quickly the window starts, draws and follows a correction.

python -m benchmarks.window [launch] [opening] [week] [frames] [correction] [--processor-time]

The window is 1920 x 1080, and off screen if there is no display. Times are by the wall clock. On a
busy machine, `--processor-time` counts the window's own thread instead. With `ECG_LONG` set, the
cache is kept there, so that each long recording is analysed once.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import psutil
from PyQt6.QtCore import QEventLoop, Qt, QTimer
from PyQt6.QtGui import QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from benchmarks import long_recordings
from benchmarks.data import scratch_home
from workstation.gui.app import load_the_rest, new_window
from workstation.gui.window import MainWindow
from workstation.review import corrections as c
from workstation.review.entries import Entry
from workstation.review.journal import Review
from workstation.review.judgements import confirming

_FRAMES = 200
_FRAME_MS = 16
_TICK_MS = 2
_IDLE_S = 1.0
"""Long enough for the views that are drawn in turn after the work is done."""
_KEYS = 20
_BETWEEN_KEYS_MS = 150
"""As fast as anyone reviews, and too fast for the methods to run again in between."""
_EARLIER_CORRECTIONS = 10_000
_SPEEDS_MM_S = (100, 25, 12.5, 3, 1, 0.1, 0.01, 0.001)
# The command itself, which ends as soon as the event loop has drawn the window.
_LAUNCH = """
import os, sys
from PyQt6.QtWidgets import QApplication
QApplication.exec = lambda *_: [QApplication.processEvents() for _ in range(3)] and os._exit(0)
from workstation.cli import main
main()
"""
clock_s = time.thread_time if "--processor-time" in sys.argv else time.perf_counter


def launch() -> None:
    """After one launch that is not counted, since an installed program has its bytecode."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    for name, arguments in ("the start screen", []), ("the sample's ECG", ["demo"]):
        times_s = []
        for _ in range(6):
            with scratch_home() as home:
                environment["ECG_WORKSTATION_HOME"], began_s = str(home), time.perf_counter()
                command = [sys.executable, "-c", _LAUNCH, *arguments]
                subprocess.run(command, check=True, env=environment)
                times_s.append(time.perf_counter() - began_s)
        print(f"launch to {name}: median {statistics.median(times_s[1:]):.2f} s")


def opening() -> None:
    with scratch_home(), shown_window() as window:
        open_and_scroll(window, "a new day", long_recordings.day())


def week() -> None:
    """The most beats in the Rhythm tab, and the most findings in the queue, that it has to hold."""
    with kept_cache(), shown_window() as window:
        open_and_scroll(window, "the week", long_recordings.week())
        session, queue = window.session, window.workspace.tab("Review").queue
        beats, findings = len(session.analysis.beats), len(session.analysis.findings)
        print(f"  the window's own memory: {psutil.Process().memory_info().rss / 1e6:.0f} MB")
        steps = [pressed_ms(window, "Shift+Down") for _ in range(_KEYS)]
        print(f"  a queue of {findings:,}, to the next finding: {_median_and_longest(steps)}")
        stall_ms = longest_stall_ms(window, first=lambda: window.workspace.show_tab("Rhythm"))
        print(f"  opening the Rhythm tab with {beats:,} beats: longest stall {stall_ms:.0f} ms")
        zoom, whole_s = window.workspace.tab("Rhythm").tachogram.zoom, session.recording.duration_s
        zooms = [drawn_ms(partial(zoom.centre_on, 0, whole_s / 1.5**n)) for n in range(1, 11)]
        print(f"  zooming in it: {_median_and_longest(zooms)}")
        queue.go_to_worst()
        confirmed = [corrected_ms(window, "Return") for _ in range(_KEYS)]
        print(f"  confirming: {_median_and_longest(confirmed)}")
        for name, key in ("relabelling", "S"), ("deleting", "Del"):
            print(f"  {name}: {_median_and_longest(_on_beats_ms(window, key))}")


def frames() -> None:
    """Each frame scrolls by a twentieth of the paper, and every tenth jumps somewhere new."""
    with kept_cache(), shown_window() as window:
        window.open(long_recordings.twelve_lead_day())
        longest_stall_ms(window)
        strip, random = window.workspace.tab("Review").strip, np.random.default_rng(0)
        duration_s = window.session.recording.duration_s

        def move(frame: int) -> None:
            to_s = random.uniform(0, max(duration_s - 1.5 * strip.shown_s, 0))
            strip.scroll_by(strip.shown_s / 20 if frame % 10 else to_s - strip.view.start_s)

        for speed_mm_s in _SPEEDS_MM_S:
            strip.show_view(replace(strip.view, speed_mm_s=speed_mm_s))
            longest_stall_ms(window)
            times_ms = [drawn_ms(partial(move, n)) for n in range(_FRAMES)]
            print(f"12 leads, {strip.shown_s:8.1f} s across: {_spread(times_ms)}")
        mv = window.session.recording.signal.read(0, 100_000)
        fs_hz = window.session.recording.fs_hz
    print(f"bare pyqtgraph, 12 curves of 10 s from memory: {_spread(_bare_frames_ms(mv, fs_hz))}")


def correction() -> None:
    """From the key until the journal has it and every view is redrawn.

    Confirming includes going on to the next finding, which may be a page of strips.
    """
    with kept_cache(), shown_window() as window:
        window.open(long_recordings.day())
        longest_stall_ms(window)
        _time_corrections(window, "no")
        window.session.change_review(partial(_add_earlier_corrections, window))
        longest_stall_ms(window)
        _time_corrections(window, f"{_EARLIER_CORRECTIONS:,}")
        began_s, stall_ms = time.perf_counter(), longest_stall_ms(window)
        again_s = time.perf_counter() - began_s - _IDLE_S
        print(f"  measured again after {again_s:.1f} s, longest stall {stall_ms:.0f} ms")


def _time_corrections(window: MainWindow, earlier: str) -> None:
    times_ms = {"relabel": _on_beats_ms(window, "S"), "delete": _on_beats_ms(window, "Del")}
    window.workspace.tab("Review").queue.go_to_worst()
    times_ms["confirm"] = [corrected_ms(window, "Return") for _ in range(_KEYS)]
    times_ms["undo"] = [corrected_ms(window, "Ctrl+Z") for _ in range(5 * _KEYS // 2)]
    every_ms = [one for own in times_ms.values() for one in own]
    print(f"a correction after {earlier} others: {_median_and_longest(every_ms)}")
    for name, own in times_ms.items():
        print(f"  {name}: {_median_and_longest(own)}")


def _add_earlier_corrections(window: MainWindow, review: Review) -> str:
    """Every other finding is confirmed, and the rest of them relabel a beat each."""
    analysis = window.session.analysis
    made = [confirming(analysis, [finding]) for finding in analysis.findings[::2]]
    count = _EARLIER_CORRECTIONS - len(made) - len(review.corrections)
    times_s = np.random.default_rng(1).choice(analysis.beat_times_s, count, replace=False)
    made += [c.RelabelBeats(times_s=(time_s,), label="V") for time_s in times_s.tolist()]
    review.merge([Entry.new("do", review.author, corrections=(one,)) for one in made])
    return ""


def _on_beats_ms(window: MainWindow, key: str) -> list[float]:
    analysis, times_ms = window.session.analysis, []
    random = np.random.default_rng(analysis.correction_count)
    for time_s in random.choice(analysis.beat_times_s, _KEYS, replace=False):
        window.session.show_ecg(time_s)
        times_ms.append(corrected_ms(window, key))
    return times_ms


def open_and_scroll(window: MainWindow, name: str, path: Path) -> None:
    began_s, first_ms = time.perf_counter(), drawn_ms(lambda: window.open(path))
    strip = window.workspace.tab("Review").strip
    stall_ms = longest_stall_ms(window, each_frame=lambda: strip.scroll_by(0.1))
    assert window.session.analysis
    analysed_s = time.perf_counter() - began_s - _IDLE_S
    print(f"{name}: first ECG after {first_ms:.0f} ms, analysed after {analysed_s:.1f} s")
    print(f"  longest stall meanwhile, while scrolling: {stall_ms:.0f} ms")


@contextmanager
def kept_cache() -> Iterator[None]:
    home = long_recordings.kept_home()
    for name in "reviews", "settings":
        shutil.rmtree(home / name, ignore_errors=True)
    with mock.patch.dict(os.environ, ECG_WORKSTATION_HOME=str(home)):
        yield


@contextmanager
def shown_window() -> Iterator[MainWindow]:
    window = new_window()
    window.resize(1920, 1080)
    window.show()
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    load_the_rest(window)
    yield window
    window.close()


def drawn_ms(act: Callable[[], object]) -> float:
    """From an action until what it changed has been painted."""
    began_s = clock_s()
    act()
    QApplication.processEvents()
    QApplication.processEvents()
    return 1000 * (clock_s() - began_s)


def pressed_ms(window: MainWindow, keys: str) -> float:
    QTest.qWait(_BETWEEN_KEYS_MS)
    return drawn_ms(lambda: QTest.keySequence(window, QKeySequence(keys)))


def corrected_ms(window: MainWindow, keys: str) -> float:
    count = window.session.analysis.correction_count
    time_ms = pressed_ms(window, keys)
    assert window.session.analysis.correction_count != count, f"{keys} changed nothing"
    return time_ms


def longest_stall_ms(
    window: MainWindow,
    first: Callable[[], object] = lambda: None,
    each_frame: Callable[[], object] = lambda: None,
) -> float:
    """Runs the event loop until the work is done: the longest that a key would have had to wait."""
    ticks_s, busy_at_s, loop = [clock_s()], time.perf_counter(), QEventLoop()

    def tick() -> None:
        nonlocal busy_at_s
        ticks_s.append(clock_s())
        if window.session.is_working or window.session.jobs.running:
            busy_at_s = time.perf_counter()
        elif time.perf_counter() - busy_at_s > _IDLE_S:
            loop.quit()

    for slot, every_ms in (tick, _TICK_MS), (each_frame, _FRAME_MS):
        timer = QTimer(loop, timeout=slot, timerType=Qt.TimerType.PreciseTimer)
        timer.start(every_ms)
    QTimer.singleShot(0, first)
    loop.exec()
    for timer in loop.findChildren(QTimer):
        timer.stop()
    return 1000 * float(np.diff(ticks_s).max())


def _bare_frames_ms(mv: np.ndarray, fs_hz: float) -> list[float]:
    import pyqtgraph as pg

    plot, count = pg.PlotWidget(), round(10 * fs_hz)
    curves = [plot.plot(skipFiniteCheck=True) for _ in mv]
    plot.setRange(xRange=(0, count), yRange=(-2, 2 * len(mv)))
    plot.resize(1920, 1080)
    plot.show()
    QTest.qWaitForWindowExposed(plot)

    def move(frame: int) -> None:
        for lead, curve in enumerate(curves):
            curve.setData(mv[lead, frame * count // 20 :][:count] + 2 * lead)

    times_ms = [drawn_ms(partial(move, n)) for n in range(_FRAMES)]
    plot.close()
    return times_ms


def _median_and_longest(times_ms: list[float]) -> str:
    return f"median {statistics.median(times_ms):.0f} ms, longest {max(times_ms):.0f} ms"


def _spread(times_ms: list[float]) -> str:
    median, slow = np.percentile(times_ms, (50, 99))
    share = np.mean(np.array(times_ms) <= _FRAME_MS)
    return f"median {median:4.1f} ms, 99% within {slow:4.1f} ms, {share:6.1%} within {_FRAME_MS} ms"


if __name__ == "__main__":
    if sys.platform == "linux" and not (
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    parts = {part.__name__: part for part in (launch, opening, week, frames, correction)}
    options = [name for name in sys.argv[1:] if name.startswith("--")]
    names = [name for name in sys.argv[1:] if name not in options] or [*parts]
    if len(names) == 1:
        app = QApplication([])
        parts[names[0]]()
    else:  # A process each, so that none inherits another's memory.
        for name in names:
            subprocess.run([sys.executable, "-m", __spec__.name, name, *options], check=True)
