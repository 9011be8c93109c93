"""The disagreements as a list, with each side's answer and who is right."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QSpinBox, QStackedWidget, QWidget

from workstation import wording
from workstation.comparison.disagreements import NONE, Disagreement, StDisagreement
from workstation.comparison.findings import FindingDisagreement
from workstation.comparison.sides import Comparison
from workstation.gui.compare.queue import ALL, FILTERS, UNDECIDED, DisagreementQueue
from workstation.gui.compare.signs import verdict_colour, verdict_sign
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.panes import column, row
from workstation.gui.table import Column, Table
from workstation.model.spans import time_inside_s

_APART_UV = (5, 2000)


class ListPane(QWidget):
    def __init__(self, queue: DisagreementQueue) -> None:
        super().__init__()
        self._queue, self._session = queue, queue.session
        self.filter, self.apart = QComboBox(), QSpinBox()
        self.table = Table([], str)
        self.nothing, self._pages = label(role="muted"), QStackedWidget()
        self._lay_out()
        self.filter.activated.connect(lambda: queue.set_filter(self.filter.currentData()))
        self.apart.valueChanged.connect(queue.set_st_apart)
        self.apart.editingFinished.connect(self.apart.clearFocus)
        self._columns_for: Comparison | None = None
        queue.listed.connect(self._show)
        queue.stepped.connect(self._mark_current)
        self._session.display_changed.connect(self._show)

    def next_filter(self) -> None:
        """Goes to the next filter under which there are disagreements."""
        names, counts = [*FILTERS], self._counts()
        now = names.index(self._queue.filter)
        self._queue.set_filter(next((n for n in names[now + 1 :] if counts.get(n)), ALL))

    def _counts(self) -> dict[str, int]:
        if (every := self._queue.every) is None:
            return {}
        return {ALL: len(every), UNDECIDED: int((~self._queue.decided).sum()), **every.counts()}

    def _show(self) -> None:
        queue = self._queue
        for name, count in self._counts().items():
            self.filter.setItemText(self.filter.findData(name), f"{FILTERS[name]} ({count:,})")
        self.filter.setCurrentIndex(self.filter.findData(queue.filter))
        if queue.comparison and queue.comparison is not self._columns_for:
            self._replace_table(queue.comparison)
        bar = self.table.verticalScrollBar()
        assert bar
        scrolled_to = bar.value()
        self.table.rows.show_rows(queue.shown or ())
        bar.setValue(scrolled_to)
        self.nothing.setText("There are none of these." if queue.every else self._agreed())
        self._pages.setCurrentWidget(self.table if queue.shown else self.nothing)
        self._mark_current()

    def _agreed(self) -> str:
        pairs = self._queue.comparison.agreements.values() if self._queue.comparison else ()
        if all(pair.beats is None for pair in pairs):
            return "No side finds a beat, so there is nothing to compare."
        if not any(pair.st for pair in pairs):
            return (
                "The sides agree on every beat, label and rhythm. There is no ST level to compare."
            )
        apart = wording.number(self._queue.st_apart_uv, "µV")
        return f"The sides agree on every beat, label and finding, and on ST within {apart}."

    def _mark_current(self) -> None:
        index = self._queue.index
        self.table.setCurrentIndex(self.table.rows.index(-1 if index is None else index, 0))
        if index is not None:  # What comes next stays in sight.
            self.table.scrollTo(
                self.table.rows.index(min(index + 1, len(self.table.rows.rows) - 1), 0)
            )

    def _replace_table(self, comparison: Comparison) -> None:
        clock, self._columns_for = self._session.clock, comparison
        widest_time = "Day 0 00:00:00" if clock.duration_s > 86_400 else "00:00:00"
        longest_lead = max(comparison.recording.lead_names, key=len)
        columns: list[Column[Disagreement]] = [
            Column("Time", lambda one: self._session.clock.text(one.time_s), widest_time),
            Column("What", _what, f"Episode, {longest_lead[:6]}"),
            *(
                Column(side.letter, partial(self._answer, n), colour=partial(self._colour, n))
                for n, side in enumerate(comparison.sides)
            ),
            Column("By", self._judge, ".atr"),
        ]
        old, self.table = self.table, Table(columns, self._tip)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.pressed.connect(lambda index: self._queue.go(index.row()))
        self._pages.removeWidget(old)
        self._pages.addWidget(self.table)
        old.deleteLater()

    def _answer(self, side: int, one: Disagreement) -> str:
        ruled, answer = self._queue.ruling(one), one.answers[side]
        sign = verdict_sign(ruled[1].right[side]) if ruled else ""
        if isinstance(one, FindingDisagreement) and (own := one.each[side]):
            answer = wording.duration(time_inside_s(own))  # The tip has its whole text.
        if len(one.answers) > 2:
            return sign + answer.removesuffix(" µV").replace(NONE, " –")
        return f"{sign} {answer}".strip()

    def _colour(self, side: int, one: Disagreement) -> str | None:
        ruled = self._queue.ruling(one)
        return verdict_colour(ruled[1].right[side]) if ruled else None

    def _judge(self, one: Disagreement) -> str:
        ruled = self._queue.ruling(one)
        return ruled[0] if ruled else ""

    def _tip(self, one: Disagreement) -> str:
        answers = zip(one.comparison.sides, one.answers, strict=True)
        parts = [f"{side.title}: {answer}." for side, answer in answers]
        if ruled := self._queue.ruling(one):
            parts.append(f"{ruled[0]}: {ruled[1].answer}.")
        if isinstance(one, StDisagreement) and len(one.rows) > 1:
            run = f"{len(one.rows):,} beats in {wording.duration(one.span_s[1] - one.span_s[0])}"
            parts.append(f"The farthest apart of {run}.")
        return " ".join(parts)

    def _lay_out(self) -> None:
        for name, title in FILTERS.items():
            self.filter.addItem(title, name)
        self.filter.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.filter.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.apart.setRange(*_APART_UV)
        self.apart.setValue(round(self._queue.st_apart_uv))
        self.apart.setSingleStep(5)
        self.apart.setSuffix(" µV")
        self.apart.setKeyboardTracking(False)
        self.apart.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.apart.setToolTip("ST levels farther apart than this are a disagreement")
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.nothing.setWordWrap(True)
        self.nothing.setMargin(12)
        self._pages.addWidget(self.nothing)
        self._pages.addWidget(self.table)
        bar = row(self.filter, ElidedLabel(), label("ST apart by"), self.apart, stretching=1)
        column(bar, self._pages, into=self)


def _what(one: Disagreement) -> str:
    if one.lead is None:
        return one.title
    count = len(one.rows) if isinstance(one, StDisagreement) else 1
    lead = one.comparison.recording.lead_names[one.lead]
    return f"{one.title}, {lead}{f' ×{count:,}' * (count > 1)}"
