"""The queue as a list, to filter, to sort and to step through."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from operator import attrgetter

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from workstation import wording
from workstation.gui.labels import ElidedLabel
from workstation.gui.plotting import RIGHT
from workstation.gui.review.queue import Queue, index_of
from workstation.gui.review.queue_rows import Row, entry_rows, finding_row, other_rows
from workstation.gui.session import Session
from workstation.gui.table import Column, Table
from workstation.gui.theme import colours
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.presentation.memo import last_result
from workstation.review.queue import QueueEntry

_ALL, _WAITING = "Worst first", "Left to review"
_OTHERS = {
    "Symptoms": ("symptom",),
    "Notes and bookmarks": ("note", "bookmark"),
    "Fastest and slowest": ("fastest", "slowest"),
    "Axis shifts": ("shift",),
}
# By each column but the first, which stands for the queue's own order.
_ORDERS: dict[int, Callable[[Row], float | str]] = {
    1: lambda row: row.start_s,
    2: lambda row: row.kind,
    3: lambda row: math.inf if math.isnan(row.length_s) else -row.length_s,
}


class QueueList(QWidget):
    def __init__(self, session: Session, queue: Queue) -> None:
        super().__init__()
        self._session, self._queue = session, queue
        self._others: list[Row] = []
        self._taken: Analysis | None = None
        self._choices: dict[str, str] = {}
        self._open: QueueEntry | None = None
        self._current: int | None = None
        self.filter = QComboBox()
        self.filter.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.left_to_review = ElidedLabel("heading")
        self.table = Table(self._columns(), lambda row: row.details or row.name)
        self.table.headings.setSectionsClickable(True)
        self.table.headings.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self._lay_out()

        self.filter.activated.connect(self._show)
        self.table.headings.sortIndicatorChanged.connect(self._show)
        self.table.pressed.connect(lambda index: self._go(index.row()))
        session.display_changed.connect(self.table.update_rows)
        session.refreshed.connect(self._refresh)
        self._take_analysis()

    @property
    def rows(self) -> list[Row]:
        return list(self.table.rows.rows)

    @property
    def current(self) -> Row | None:
        return None if self._current is None else self.table.rows.rows[self._current]

    def step(self, direction: int) -> None:
        """From the current row, or else from the list's end."""
        self._follow_cursor()
        order = [n for n, row in enumerate(self.rows) if not row.is_heading][::direction]
        ahead = order if self._current is None else order[order.index(self._current) + 1 :]
        if ahead:
            self._go(ahead[0])
        else:
            self._session.say(f"This is the {'last' if direction > 0 else 'first'} in the list.")

    def next_filter(self) -> None:
        self.filter.setCurrentIndex((self.filter.currentIndex() + 1) % max(self.filter.count(), 1))
        self._show()

    def _go(self, index: int) -> None:
        self._current, row = index, self.table.rows.rows[index]
        if row.findings:
            waiting = (finding for finding in row.findings if not finding.is_reviewed)
            on_page = None if len(row.findings) > 1 else False
            self._queue.show(next(waiting, row.findings[0]), on_page=on_page)
        else:
            self._session.show_ecg(row.start_s, row.lead)

    def _refresh(self) -> None:
        if self._session.analysis is self._taken:
            self._follow_cursor()
        else:
            self._take_analysis()

    def _take_analysis(self) -> None:
        self._taken = analysis = self._session.analysis
        self._others = other_rows(analysis) if analysis else []
        left = analysis.summary.unreviewed_finding_count if analysis else 0
        choices = {_ALL: _ALL, _WAITING: f"{_WAITING} ({left:,})"}
        if analysis:
            for kind, count in _counts(analysis.findings).items():
                choices[kind] = wording.several(analysis.kinds[kind], count)
        counts = Counter(map(attrgetter("kind"), self._others))
        for name, kinds in _OTHERS.items():
            if count := sum(counts[kind] for kind in kinds):
                choices[name] = f"{name} ({count:,})"
        self._offer(choices)
        self.left_to_review.setText(_progress(analysis) if analysis and analysis.findings else "")
        self._show()

    def _offer(self, choices: dict[str, str]) -> None:
        """The filters, each with its text."""
        old, self._choices = self._choices, choices
        if [*choices] == [*old]:
            for place, (choice, text) in enumerate(choices.items()):
                if text != old[choice]:
                    self.filter.setItemText(place, text)
            return
        chosen = self.filter.currentData()
        self.filter.clear()
        for choice, text in choices.items():
            self.filter.addItem(text, choice)
        self.filter.setCurrentIndex(max(self.filter.findData(chosen), 0))

    def _listed(self) -> list[Row]:
        chosen, headings = self.filter.currentData(), self.table.headings
        order, entries = _ORDERS.get(headings.sortIndicatorSection()), self._queue.entries
        if chosen in _OTHERS:
            rows = [row for row in self._others if row.kind in _OTHERS[chosen]]
        elif chosen in (_ALL, _WAITING) and not order:
            rows = [row for e in entries for row in entry_rows(e, is_open=e is self._open)]
        else:
            findings = (finding for entry in entries for finding in entry.findings)
            rows = [finding_row(f) for f in findings if chosen in (_ALL, _WAITING, f.kind)]
        if chosen == _WAITING:
            rows = [row for row in rows if not row.is_reviewed]
        rows += self._others if chosen == _ALL else []
        backwards = headings.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        headings.setSortIndicatorShown(order is not None)
        return sorted(rows, key=order, reverse=backwards) if order else rows

    def _show(self) -> None:
        current, self._open = self.current, self._opened
        self.table.change_rows(rows := self._listed())
        self._current = next((n for n, row in enumerate(rows) if row is current), None)
        self._follow_cursor()

    @property
    def _opened(self) -> QueueEntry | None:
        entry = self._queue.entry
        return entry if entry and entry.rest else None

    def _follow_cursor(self) -> None:
        if self._opened is not self._open:
            self._show()
            return
        time_s, finding = self._session.cursor.time_s, self._session.finding

        def is_here(row: Row) -> bool:
            if not row.findings:
                return row.start_s == time_s
            is_alike = finding is not None and finding.kind == row.kind and not row.is_heading
            return is_alike and index_of(finding, row.findings) is not None

        rows, before = self.table.rows.rows, self.table.currentIndex().row()
        if self.current is None or not is_here(self.current):
            here = [n for n, row in enumerate(rows) if is_here(row)]
            is_at_peak = finding is not None and finding.peak_s == time_s
            self._current = (here[0] if is_at_peak else here[-1]) if here else None
        if self._current is None and before >= 0:
            self.table.setCurrentIndex(self.table.rows.index(-1, -1))
        elif self._current is not None and self._current != before:
            self.table.setCurrentIndex(self.table.rows.index(self._current, 0))

    def _columns(self) -> list[Column[Row]]:
        session = self._session

        def text_colour(row: Row) -> str | None:
            if row.is_critical:
                return colours().critical
            return None if row.counts else colours().muted

        def sign_colour(row: Row) -> str | None:
            if row.is_reviewed and row.counts:
                return colours().statuses["confirmed"]
            return text_colour(row) or colours().statuses["detected"]

        def time(row: Row) -> str:
            return (
                "" if row.is_heading or math.isnan(row.start_s) else session.clock.text(row.start_s)
            )

        def length(row: Row) -> str:
            if not row.length_s >= 60:
                return "" if math.isnan(row.length_s) else wording.duration(row.length_s)
            return wording.number(row.length_s / 60, "min", decimals=int(row.length_s < 600))

        widest_time = "Day 0 00:00:00" if session.recording.duration_s > 86_400 else "00:00:00"
        return [
            Column("", lambda row: row.sign, "? ◆", is_number=True, colour=sign_colour),
            Column("Time", time, widest_time, colour=text_colour),
            Column("Finding", lambda row: row.name, colour=text_colour),
            Column("Length", length, "000 min", is_number=True, colour=text_colour),
        ]

    def _lay_out(self) -> None:
        for widget in self.filter, self.table:
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.left_to_review.setAlignment(RIGHT)
        heading = QHBoxLayout()
        heading.setContentsMargins(6, 3, 8, 3)
        heading.addWidget(self.filter)
        heading.addWidget(self.left_to_review, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(heading)
        layout.addWidget(self.table)


def _progress(analysis: Analysis) -> str:
    if left := analysis.summary.unreviewed_finding_count:
        return f"{left:,} of {len(analysis.findings):,} to review"
    return "✓ All reviewed" if analysis.settled else "Looking again…"


@last_result
def _counts(findings: Sequence[Finding]) -> Counter[str]:
    return Counter(map(attrgetter("kind"), findings))
