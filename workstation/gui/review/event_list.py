"""The list of events, to sort, to filter and to step through."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from workstation import wording
from workstation.gui.review.events import FILTERS, Row, rows_of
from workstation.gui.session import Session
from workstation.gui.table import Column, Table
from workstation.gui.theme import colours

_TIME_COLUMN = 1
_ORDERS: tuple[Callable[[Row], Any], ...] = (
    lambda row: (row.kind != "unreviewed", not row.episode, row.sign),
    lambda row: row.start_s,
    lambda row: (not row.episode, row.name if row.episode else row.kind),
    lambda row: math.inf if row.lead is None else row.lead,
    lambda row: (not row.episode, "" if row.episode else row.kind, -_known(row.size)),
    lambda row: -_known(row.length_s),
)


class EventList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._all: list[Row] = []
        self._current: int | None = None
        self.filter = QComboBox()
        self.filter.addItems(FILTERS)
        self.filter.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.left_to_review = QLabel()
        self.table = Table(self._columns(), lambda row: row.details)
        self.table.headings.setSectionsClickable(True)
        self.table.headings.setSortIndicator(_TIME_COLUMN, Qt.SortOrder.AscendingOrder)
        self.table.headings.setSortIndicatorShown(True)
        self._lay_out()

        self.filter.currentIndexChanged.connect(self._show)
        self.table.headings.sortIndicatorChanged.connect(self._show)
        self.table.pressed.connect(lambda index: self._go(index.row()))
        session.analysis_changed.connect(self._take_analysis)
        session.display_changed.connect(self._show)
        session.cursor.rested.connect(self._follow_cursor)
        self._take_analysis()

    @property
    def rows(self) -> list[Row]:
        return list(self.table.rows.rows)

    @property
    def current(self) -> Row | None:
        return None if self._current is None else self.table.rows.rows[self._current]

    def step(self, direction: int) -> None:
        """In the list's order from its current row, or else in time from the cursor."""
        self._follow_cursor()
        rows, time_s = self.table.rows.rows, self._session.cursor.time_s
        if self._current is not None:
            target = self._current + direction
        else:
            ahead = ((direction * (row.start_s - time_s), n) for n, row in enumerate(rows))
            target = min((pair for pair in ahead if pair[0] >= 0), default=(0, -1))[1]
        if 0 <= target < len(rows):
            self._go(target)
        else:
            self._session.say(f"There is no {'next' if direction > 0 else 'previous'} event.")

    def next_filter(self) -> None:
        """The next that has something to show."""
        kinds, count = {row.kind for row in self._all}, len(FILTERS)
        useful = [n for n, wanted in enumerate(FILTERS.values()) if not wanted or kinds & {*wanted}]
        now = self.filter.currentIndex()
        self.filter.setCurrentIndex(min(useful, key=lambda n: (n - now - 1) % count))

    def _go(self, index: int) -> None:
        self._current, row = index, self.table.rows.rows[index]
        self._session.show_ecg(row.look_s, row.lead)

    def _take_analysis(self) -> None:
        analysis = self._session.analysis
        self._all = rows_of(analysis) if analysis else []
        counts = Counter(row.kind for row in self._all)
        for n, (name, kinds) in enumerate(FILTERS.items()):
            count = sum(counts[kind] for kind in kinds) if kinds else counts.total()
            self.filter.setItemText(n, f"{name} ({count:,})" if analysis else name)
        left, total = counts["unreviewed"], counts["unreviewed"] + counts["episode"]
        state = f"{left} of {total} to review" if left else "✓ All reviewed"
        self.left_to_review.setText(state if total else "")
        self._show()

    def _show(self) -> None:
        kinds, headings = list(FILTERS.values())[self.filter.currentIndex()], self.table.headings
        rows = [row for row in self._all if not kinds or row.kind in kinds]
        backwards = headings.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        rows.sort(key=_ORDERS[headings.sortIndicatorSection()], reverse=backwards)
        scroll_bar = self.table.verticalScrollBar()
        assert scroll_bar
        scrolled_to = scroll_bar.value()
        self._current = None
        self.table.rows.show_rows(rows)
        scroll_bar.setValue(scrolled_to)
        self._follow_cursor()

    def _follow_cursor(self) -> None:
        time_s, episode = (
            self._session.cursor.time_s,
            self._session.episode or self._session.set_aside,
        )

        def is_here(row: Row) -> bool:
            return row.episode is episode if row.episode else row.look_s == time_s

        rows, before = self.table.rows.rows, self.table.currentIndex().row()
        if self.current is None or not is_here(self.current):
            here = [n for n, row in enumerate(rows) if is_here(row)]
            self._current = min(here, key=lambda n: rows[n].look_s != time_s, default=None)
        if self._current is None and before >= 0:
            self.table.setCurrentIndex(self.table.rows.index(-1, -1))
        elif self._current is not None and self._current != before:
            self.table.setCurrentIndex(self.table.rows.index(self._current, 0))

    def _columns(self) -> list[Column[Row]]:
        session, names = self._session, self._session.recording.lead_names

        def faded(row: Row) -> str | None:
            is_rejected = row.episode and row.episode.status == "rejected"
            return colours().muted if is_rejected or row.kind == "aside" else None

        def sign_colour(row: Row) -> str:
            if row.episode and row.kind != "aside":
                return colours().statuses[row.episode.status]
            return colours().muted

        def length(row: Row) -> str:
            if not row.length_s >= 60:
                return "" if math.isnan(row.length_s) else wording.duration(row.length_s)
            return wording.number(row.length_s / 60, "min", decimals=int(row.length_s < 600))

        def lead(row: Row) -> str:
            return "" if row.lead is None else names[row.lead]

        widest_time = "Day 0 00:00:00" if session.recording.duration_s > 86_400 else "00:00:00"
        return [
            Column("", lambda row: row.sign, "◆", colour=sign_colour),
            Column("Time", lambda row: session.clock.text(row.start_s), widest_time, colour=faded),
            Column("Event", lambda row: row.name, colour=faded),
            Column("Lead", lead, max(names, key=len)[:7], colour=faded),
            Column("Size", lambda row: row.size_text, "+0.0 mm", is_number=True, colour=faded),
            Column("Length", length, "000 min", is_number=True, colour=faded),
        ]

    def _lay_out(self) -> None:
        for widget in self.filter, self.table:
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.left_to_review.setProperty("role", "heading")
        heading = QHBoxLayout()
        heading.setContentsMargins(6, 3, 8, 3)
        heading.addWidget(self.filter)
        heading.addStretch()
        heading.addWidget(self.left_to_review)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(heading)
        layout.addWidget(self.table)


def _known(value: float) -> float:
    return -math.inf if math.isnan(value) else value
