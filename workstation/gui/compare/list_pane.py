"""The disagreements as a list, with each side's answer and who is right."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QSpinBox, QStackedWidget, QWidget

from workstation import wording
from workstation.comparison.disagreements import NONE, Disagreement, StDisagreement
from workstation.comparison.sides import Comparison
from workstation.gui.compare.docket import ALL, FILTERS, UNDECIDED, Docket
from workstation.gui.compare.signs import verdict_colour, verdict_sign
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.panes import column, row
from workstation.gui.table import Column, Table

_APART_UV = (5, 2000)


class ListPane(QWidget):
    def __init__(self, docket: Docket) -> None:
        super().__init__()
        self._docket, self._session = docket, docket.session
        self.filter, self.apart = QComboBox(), QSpinBox()
        self.table = Table([], str)
        self.nothing, self._pages = label(role="muted"), QStackedWidget()
        self._lay_out()
        self.filter.activated.connect(lambda: docket.set_filter(self.filter.currentData()))
        self.apart.valueChanged.connect(docket.set_st_apart)
        self.apart.editingFinished.connect(self.apart.clearFocus)
        self._columns_for: Comparison | None = None
        docket.listed.connect(self._show)
        docket.stepped.connect(self._mark_current)
        self._session.display_changed.connect(self._show)

    def next_filter(self) -> None:
        """The next that has something to show."""
        names, counts = [*FILTERS], self._counts()
        now = names.index(self._docket.filter)
        self._docket.set_filter(next((n for n in names[now + 1 :] if counts.get(n)), ALL))

    def _counts(self) -> dict[str, int]:
        if (every := self._docket.every) is None:
            return {}
        return {ALL: len(every), UNDECIDED: int((~self._docket.decided).sum()), **every.counts()}

    def _show(self) -> None:
        docket = self._docket
        for name, count in self._counts().items():
            self.filter.setItemText(self.filter.findData(name), f"{FILTERS[name]} ({count:,})")
        self.filter.setCurrentIndex(self.filter.findData(docket.filter))
        if docket.comparison and docket.comparison is not self._columns_for:
            self._replace_table(docket.comparison)
        bar = self.table.verticalScrollBar()
        assert bar
        scrolled_to = bar.value()
        self.table.rows.show_rows(docket.shown or ())
        bar.setValue(scrolled_to)
        self.nothing.setText("There are none of these." if docket.every else self._agreed())
        self._pages.setCurrentWidget(self.table if docket.shown else self.nothing)
        self._mark_current()

    def _agreed(self) -> str:
        pairs = self._docket.comparison.agreements.values() if self._docket.comparison else ()
        if all(pair.beats is None for pair in pairs):
            return "No side finds a beat, so there is nothing to compare."
        if not any(pair.st for pair in pairs):
            return "The sides agree on every beat and label. There is no ST level to compare."
        apart = wording.number(self._docket.st_apart_uv, "µV")
        return f"The sides agree on every beat, label and episode, and on ST within {apart}."

    def _mark_current(self) -> None:
        index = self._docket.index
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
        self.table.pressed.connect(lambda index: self._docket.go(index.row()))
        self._pages.removeWidget(old)
        self._pages.addWidget(self.table)
        old.deleteLater()

    def _answer(self, side: int, one: Disagreement) -> str:
        ruled, answer = self._docket.ruling(one), one.answers[side]
        sign = verdict_sign(ruled[1].right[side]) if ruled else ""
        if len(one.answers) > 2:
            return sign + answer.removesuffix(" µV").replace(NONE, " –")
        return f"{sign} {answer}".strip()

    def _colour(self, side: int, one: Disagreement) -> str | None:
        ruled = self._docket.ruling(one)
        return verdict_colour(ruled[1].right[side]) if ruled else None

    def _judge(self, one: Disagreement) -> str:
        ruled = self._docket.ruling(one)
        return ruled[0] if ruled else ""

    def _tip(self, one: Disagreement) -> str:
        answers = zip(one.comparison.sides, one.answers, strict=True)
        parts = [f"{side.title}: {answer}." for side, answer in answers]
        if ruled := self._docket.ruling(one):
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
        self.apart.setValue(round(self._docket.st_apart_uv))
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
