"""How many keys and clicks it takes to get a recording right, and to sign it.

python -m benchmarks.reader [mitdb] [day] [RECORD...]

The reader knows the experts' annotations, so the search for what the program missed costs nothing.
"""

import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtWidgets import QApplication

from benchmarks import long_recordings
from benchmarks.data import records, scratch_home
from benchmarks.reader.hands import Hands
from benchmarks.reader.truth import Truth
from benchmarks.window import shown_window
from workstation import Finding, Ints
from workstation.gui import jobs, preferences
from workstation.gui.templates.tile_grid import TileGrid
from workstation.gui.window import MainWindow
from workstation.progress import Progress, unreported
from workstation.worker import Worker

_TASKS = ("beats", "queue", "missed", "signing")
_MOST_ROUNDS = 2000


class InThread(Worker):
    """Starting worker processes for each record would be most of this benchmark's time."""

    def run(
        self, function: Callable[..., Any], *arguments: object, progress: Progress = unreported
    ) -> Any:
        return function(*arguments, progress=progress)


class Reader:
    def __init__(self, window: MainWindow, truth: Truth) -> None:
        self._session, self._workspace = window.session, window.workspace
        self._review, self._truth = window.workspace.tab("Review"), truth
        self.hands = Hands(window)

    def read(self) -> bool:
        """Whether it ends signed and in agreement."""
        hands = self.hands
        # AF and VF change the beats, and the beats change the runs, so each task comes again.
        for task, work in (
            ("queue", self._go_through_queue),
            ("missed", self._add_missed),
            ("beats", self._mend_counts),
            ("queue", self._go_through_queue),
            ("missed", self._add_missed),
            ("beats", self._mend_counts),
            ("queue", self._go_through_queue),
            ("signing", self._sign),
        ):
            hands.task = task
            work()
        analysis = hands.settled()
        return bool(
            analysis.write_up.signature
            and not any(self._truth.excess(analysis, label) for label in "VS")
            and not self._truth.missed_by(analysis)
            and all(self._truth.holds(one) for one in analysis.findings if one.counts)
        )

    def _show_review(self) -> None:
        if self._workspace.tab_name != "Review":
            self.hands.press("Ctrl+1")

    def _go_through_queue(self) -> None:
        hands, session = self.hands, self._session
        for _ in range(_MOST_ROUNDS):
            is_empty = not session.analysis.summary.unreviewed_finding_count
            if is_empty and not hands.settled().summary.unreviewed_finding_count:
                return
            self._show_review()
            if not session.finding or session.finding.is_reviewed:
                hands.press("Shift+Down")
            elif self._review.queue.page:
                self._decide_page()
            else:
                hands.press("Return" if self._truth.holds(session.finding) else "Shift+Del")

    def _decide_page(self) -> None:
        """The rarer verdict strip by strip, and then the other for the rest."""
        hands, strips, page = self.hands, self._review.reader.strips, self._review.queue.page
        waiting = {n: self._truth.holds(one) for n, one in enumerate(page) if not one.is_reviewed}
        is_mostly_true = 2 * sum(waiting.values()) >= len(waiting)
        for n in (n for n, holds in waiting.items() if holds != is_mostly_true):
            hands.click(strips, strips.button(n, rejecting=is_mostly_true).center())
        hands.press("Return" if is_mostly_true else "Shift+Del")

    def _add_missed(self) -> None:
        for true in self._truth.missed_by(self.hands.settled()):
            self._show_review()
            self._select(true)
            self.hands.press("E")
            title = self._session.analysis.kinds[true.kind].title
            entries = (entry.text() for entry in QApplication.activePopupWidget().actions())
            entry = next(entry for entry in entries if entry.replace("&", "") == title)
            self.hands.press(entry[entry.index("&") + 1].upper())

    def _select(self, true: Finding) -> None:
        """On the trend if it is wide enough there, and else on the paper."""
        hands, view, middle_s = self.hands, self._review.overview, (true.start_s + true.end_s) / 2
        sheet = view.sheets()[0]
        if true.duration_s * sheet.px_per_s < 10:
            hands.click(view, QPointF(sheet.x(middle_s), sheet.box.bottom() - 2))
            view = self._review.strip
            if not view.sheets()[0].shows(middle_s, middle_s):
                hands.answer("Ctrl+G", *self._session.clock.text(middle_s), "Return")
            sheet = view.sheets()[0]
        box = sheet.span(true.start_s, true.end_s).intersected(sheet.box)
        hands.select(
            view, QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y())
        )

    def _mend_counts(self) -> None:
        """In the Templates tab, each time by the template in which most can be gained."""
        # A template relabelled whole may take right beats with it, so those get another turn.
        mended_s: list[float] = []
        for _ in range(_MOST_ROUNDS):
            analysis = self._session.analysis
            excess = {label: self._truth.excess(analysis, label) for label in "VS"}
            if not (label := next((label for label, count in excess.items() if count), "")):
                return
            found, true = analysis.beats.label, self._truth.labels_for(analysis)
            wrong = (found != true) & ((found if excess[label] > 0 else true) == label)
            wrong &= ~np.isin(analysis.beat_times_s, mended_s)
            if not wrong.any():
                return
            if self._workspace.tab_name != "Templates":
                self.hands.press("Ctrl+2")
            tab = self._workspace.tab("Templates")
            n = int(np.argmax([wrong[template.rows].sum() for template in tab.templates]))
            rows = tab.templates[n].rows
            new = statistics.mode(true[rows[wrong[rows]]].tolist())
            self._choose(tab.grid, np.array([n]))
            if 2 * (true[rows] == new).sum() <= len(rows):
                listed = tab.members.rows
                picked = np.flatnonzero(wrong[listed] & (true[listed] == new))
                picked = picked[: abs(excess[label])]
                self._choose(tab.members.grid, picked)
                rows = listed[picked]
            mended_s += analysis.beat_times_s[rows[true[rows] == new]].tolist()
            self.hands.press(new)

    def _choose(self, grid: TileGrid, tiles: Ints) -> None:
        """A tile out of view costs a drag of the scroll bar."""
        for count, tile in enumerate(tiles.tolist()):
            if not grid.page.rect().contains(grid.box(tile).center().toPoint()):
                bar = grid.verticalScrollBar()
                bar.setValue(bar.value() + int(grid.box(tile).top()))
                self.hands.clicks[self.hands.task] += 1
            keys = Qt.KeyboardModifier.ControlModifier if count else Qt.KeyboardModifier.NoModifier
            self.hands.click(grid.page, grid.box(tile).center(), keys)

    def _sign(self) -> None:
        self.hands.settled()
        self.hands.press("Ctrl+6")
        self.hands.answer("Ctrl+Return", "Return")


def actions_for(path: Path, parts: Sequence[Path]) -> int:
    with scratch_home(), mock.patch.object(jobs, "Worker", InThread), shown_window() as window:
        preferences.remember("report/signer", "Reader")
        window.open(path)
        reader = Reader(window, Truth.of(parts))
        reader.hands.settled()
        agrees, hands = reader.read(), reader.hands
    by_task = ", ".join(f"{task} {hands.keys[task] + hands.clicks[task]}" for task in _TASKS)
    counts = f"{hands.keys.total()} keys, {hands.clicks.total()} clicks ({by_task})"
    print(f"{path.stem}: {counts}{'' if agrees else '; agreement NOT reached'}", flush=True)
    return hands.keys.total() + hands.clicks.total()


def main(wanted: Sequence[str]) -> None:
    app = QApplication(["reader", "-platform", "offscreen"])
    paths = [path for path in records("mitdb") if "mitdb" in wanted or path.stem in wanted]
    if totals := [actions_for(path, [path]) for path in paths]:
        print(f"median {statistics.median(totals):g}, mean {statistics.mean(totals):.0f}")
    if "day" in wanted:
        actions_for(long_recordings.day(), records("mitdb"))
    app.quit()


if __name__ == "__main__":
    main(sys.argv[1:] or ["mitdb", "day"])
