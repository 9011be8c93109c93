"""How quickly the window starts, draws and follows a correction, by the wall clock.

python -m benchmarks.window [launch] [opening] [week] [frames] [correction]

Without a display it draws off screen. The window is 1920 x 1080.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QEventLoop, Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from benchmarks import long_recordings
from benchmarks.data import scratch_home
from workstation import analyze
from workstation.gui.app import new_window
from workstation.gui.window import MainWindow
from workstation.review import corrections as c
from workstation.review.entries import Entry
from workstation.review.journal import Review

_FRAMES = 200
_FRAME_MS = 16
_EARLIER_CORRECTIONS = 10_000
_SPEEDS_MM_S = (100, 25, 12.5, 3, 1, 0.1, 0.01, 0.001)
# The command itself, which ends as soon as the event loop has drawn the window.
_LAUNCH = """
import os, sys
from PyQt6.QtWidgets import QApplication
QApplication.exec = lambda *_: [QApplication.processEvents() for _ in range(5)] and os._exit(0)
from workstation.cli import main
main()
"""


@contextmanager
def shown_window() -> Iterator[MainWindow]:
    window = new_window()
    window.resize(1920, 1080)
    window.show()
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    yield window
    window.close()


def drawn_ms(act: Callable[[], object]) -> float:
    """From an action until what it changed has been painted."""
    began_s = time.perf_counter()
    act()
    QApplication.processEvents()
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began_s)


def longest_stall_ms(window: MainWindow, each_tick: Callable[[], object] = lambda: None) -> float:
    """Runs the event loop until the work is done, with a timer that should tick every frame."""
    ticks_s, loop, timer = [time.perf_counter()], QEventLoop(), QTimer()
    idle_ticks = 0

    def tick() -> None:
        nonlocal idle_ticks
        ticks_s.append(time.perf_counter())
        each_tick()
        idle_ticks = (
            0 if window.session.is_working or window.session.jobs.running else idle_ticks + 1
        )
        if idle_ticks > 10:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start(_FRAME_MS)
    loop.exec()
    return 1000 * float(np.diff(ticks_s).max())


def launch() -> None:
    for name, arguments in ("the start screen", []), ("the sample's ECG", ["demo"]):
        times_s = []
        for _ in range(5):
            with scratch_home():
                began_s = time.perf_counter()
                subprocess.run([sys.executable, "-c", _LAUNCH, *arguments], check=True)
                times_s.append(time.perf_counter() - began_s)
        print(f"launch to {name}: median {statistics.median(times_s):.2f} s")


def opening() -> None:
    with scratch_home():
        _open("a new day", long_recordings.day())


def week() -> None:
    with scratch_home():
        _open("a new week", long_recordings.week())
        _open("a cached week", long_recordings.week(), _work_on_week)


def _work_on_week(window: MainWindow) -> None:
    """The most beats in the Rhythm tab, and the most findings in the queue, that it has to hold."""
    session, queue = window.session, window.workspace.tab("Review").queue
    beats, findings = len(session.analysis.beats), len(session.analysis.findings)
    shift, keys = Qt.KeyboardModifier.ShiftModifier, Qt.Key
    queue.go_to_worst()
    steps = [drawn_ms(lambda: QTest.keyClick(window, keys.Key_Down, shift)) for _ in range(20)]
    print(f"a queue of {findings:,}, to the next finding: {_median_and_longest(steps)}")
    confirmed = [drawn_ms(lambda: QTest.keyClick(window, keys.Key_Return)) for _ in range(8)]
    print(f"a queue of {findings:,}, confirming: {_median_and_longest(confirmed)}")
    longest_stall_ms(window)
    opened_ms = drawn_ms(lambda: window.workspace.show_tab("Rhythm"))
    zoom, whole_s = window.workspace.tab("Rhythm").tachogram.zoom, session.recording.duration_s
    zooms = [drawn_ms(lambda n=n: zoom.centre_on(0, whole_s / 1.5**n)) for n in range(1, 11)]
    print(f"the Rhythm tab with {beats:,} beats opens in {opened_ms:.0f} ms; ", end="")
    print(f"zooming: {_median_and_longest(zooms)}")


def _open(name: str, path: Path, then: Callable[[MainWindow], object] = lambda _: None) -> None:
    with shown_window() as window:
        began_s, first_ms = time.perf_counter(), drawn_ms(lambda: window.open(path))
        strip = window.workspace.tab("Review").strip
        stall_ms = longest_stall_ms(window, lambda: strip.scroll_by(0.1))
        assert window.session.analysis
        analysed_s = time.perf_counter() - began_s
        print(
            f"{name}: first ECG after {first_ms:.0f} ms, analysed after {analysed_s:.1f} s; ",
            end="",
        )
        print(f"longest stall, while scrolling, {stall_ms:.0f} ms")
        then(window)


def frames() -> None:
    """Each frame scrolls by a twentieth of the paper, and every tenth jumps somewhere new."""
    with scratch_home(), shown_window() as window:
        window.open(long_recordings.twelve_lead_day())
        longest_stall_ms(window)
        strip, random = window.workspace.tab("Review").strip, np.random.default_rng(0)
        duration_s = window.session.recording.duration_s
        for speed_mm_s in _SPEEDS_MM_S:
            strip.show_view(replace(strip.view, speed_mm_s=speed_mm_s))

            def move(frame: int) -> None:
                jump_s = (
                    random.uniform(0, max(duration_s - 1.5 * strip.shown_s, 0)) - strip.view.start_s
                )
                strip.scroll_by(strip.shown_s / 20 if frame % 10 else jump_s)

            times_ms = [drawn_ms(lambda n=n: move(n)) for n in range(_FRAMES)]
            print(f"12 leads, {strip.shown_s:8.1f} s across: {_spread(times_ms)}")
        mv = window.session.recording.signal.read(0, 100_000)
        fs_hz = window.session.recording.fs_hz
    print(f"bare pyqtgraph, 12 curves of 10 s from memory: {_spread(_bare_frames_ms(mv, fs_hz))}")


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

    times_ms = [drawn_ms(lambda n=n: move(n)) for n in range(_FRAMES)]
    plot.close()
    return times_ms


def correction() -> None:
    """From the key until the journal has it and the paper, trends, list and counts are redrawn."""
    with scratch_home(), shown_window() as window:
        found = analyze(long_recordings.day())
        times_s = np.random.default_rng(0).permutation(found.beat_times_s).tolist()
        review = Review.of(found.recording)
        earlier = (
            c.RelabelBeats(times_s=(times_s.pop(),), label="V") for _ in range(_EARLIER_CORRECTIONS)
        )
        review.merge([Entry.new("do", review.author, corrections=(one,)) for one in earlier])
        first_ms = drawn_ms(lambda: window.open(long_recordings.day()))
        stall_ms = longest_stall_ms(window)
        print(f"10,000 corrections: first ECG after {first_ms:.0f} ms, stall {stall_ms:.0f} ms")
        session = window.session
        for name, key in ("relabel", "S"), ("delete", "Delete"), ("confirm", "Return"):
            times_ms, stalls_ms, again_s = [], [], []
            for _ in range(8):
                session.show_ecg(times_s.pop())
                if name == "confirm":
                    QTest.keyClick(window, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
                QApplication.processEvents()
                count, code = session.analysis.correction_count, Qt.Key[f"Key_{key}"]
                times_ms.append(drawn_ms(lambda code=code: QTest.keyClick(window, code)))
                assert session.analysis.correction_count == count + 1
                began_s = time.perf_counter()
                stalls_ms.append(longest_stall_ms(window))
                again_s.append(time.perf_counter() - began_s)
            print(
                f"{name}: {_median_and_longest(times_ms)}; measured again after "
                f"{statistics.median(again_s):.1f} s, longest stall {max(stalls_ms):.0f} ms"
            )


def _median_and_longest(times_ms: list[float]) -> str:
    return f"median {statistics.median(times_ms):.0f} ms, longest {max(times_ms):.0f} ms"


def _spread(times_ms: list[float]) -> str:
    median, slow = np.percentile(times_ms, (50, 95))
    share = np.mean(np.array(times_ms) <= _FRAME_MS)
    return f"median {median:4.1f} ms, 95% within {slow:4.1f} ms, {share:4.0%} within {_FRAME_MS} ms"


if __name__ == "__main__":
    if sys.platform == "linux" and not (
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    parts = {part.__name__: part for part in (launch, opening, week, frames, correction)}
    for name in sys.argv[1:] or parts:
        parts[name]()
