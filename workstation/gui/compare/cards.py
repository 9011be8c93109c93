"""A card for each side: its answer here, its method's reason, and what can be done with it."""

from collections.abc import Sequence
from html import escape

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QSizePolicy,
    QWidget,
)

from workstation import wording
from workstation.comparison.disagreements import NONE, Disagreement
from workstation.comparison.fidelity import moved_uv
from workstation.comparison.findings import FindingDisagreement
from workstation.errors import WorkstationError
from workstation.gui.commands import button, menu_button
from workstation.gui.compare.queue import YOU, DisagreementQueue
from workstation.gui.compare.signs import verdict_colour, verdict_sign
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.methods.why_requests import Question, WhyRequests
from workstation.gui.theme import colours
from workstation.model.beats import LABELS
from workstation.model.explanation import Focus
from workstation.review.working import Working

_REASON_LINES = 3
_AROUND_A_PEAK_S = 60.0
_CLOSE_BY_S = 0.25


class Card(QFrame):
    def __init__(self, take: QAction, adopt: QAction, more: QMenu) -> None:
        super().__init__()
        self.title, self.answer = ElidedLabel("heading"), ElidedLabel("heading")
        self.reason, self.in_use = label(), label("In use", "muted")
        self.take = button(take, f"Take ({take.shortcut().toString()})", "outlined")
        self.adopt = button(adopt, "Adopt", "outlined")
        self._whole_reason = ""
        self.reason.setWordWrap(True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reason.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.reason.setFixedHeight(_REASON_LINES * self.fontMetrics().lineSpacing() + 2)
        self.setProperty("role", "panel")
        more_button = menu_button(more, "")
        more_button.setText("⋯")
        more_button.setToolTip("More for this side")
        more_button.setAccessibleName("More")
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 3, 6, 2)
        grid.setSpacing(2)
        grid.setColumnStretch(0, 1)
        grid.addWidget(self.title, 0, 0)
        grid.addWidget(more_button, 0, 1)
        grid.addWidget(self.answer, 1, 0, 1, 2)
        for line, widget in (0, self.adopt), (0, self.in_use), (1, self.take):
            widget.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            grid.addWidget(widget, line, 2)
        self.in_use.setAlignment(Qt.AlignmentFlag.AlignCenter)
        grid.addWidget(self.reason, 2, 0, 1, 3)

    def show_reason(self, text: str) -> None:
        """As many words as fit. The tip has them all."""
        self._whole_reason, words = text, text.split()
        self.reason.setToolTip(f"<qt>{escape(text)}</qt>")
        metrics, room = self.fontMetrics(), self.reason.contentsRect()
        while (
            words
            and metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() > room.height()
        ):
            words.pop()
            text = " ".join(words) + " …"
        self.reason.setText(text)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.show_reason(self._whole_reason)


class Cards(QWidget):
    def __init__(self, queue: DisagreementQueue, cards: Sequence[Card]) -> None:
        super().__init__()
        self._queue, self._session, self.cards = queue, queue.session, cards
        self.requests = WhyRequests(self._session, self)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        for card in cards:
            layout.addWidget(card, 1)
        for signal in queue.stepped, self._session.pipeline_changed, self._session.display_changed:
            signal.connect(self.refresh)
        self.requests.changed.connect(self._show_reasons)

    @property
    def stage(self) -> str | None:
        """The stage that "Why?" asks. For an ST level, it is the one that caused the gap."""
        if one := self._queue.current:
            return one.cause if one.kind == "st" else one.stage
        return self._queue.comparison.stages[0] if self._queue.comparison else None

    def refresh(self) -> None:
        queue, cursor = self._queue, self._session.cursor
        sides = queue.comparison.sides if queue.comparison else ()
        for n, card in enumerate(self.cards):
            card.setVisible(n < len(sides))
        for n, (side, card) in enumerate(zip(sides, self.cards, strict=False)):
            _show(card.title, side.title, colours().series[n])
            _show(card.answer, *self._answer(n))
            card.in_use.setVisible(side.pipeline == self._session.pipeline)
            card.adopt.setVisible(side.pipeline != self._session.pipeline)
        questions = []
        if self.isVisible() and (stage := self.stage):
            slot = one.slot if isinstance(one := queue.current, FindingDisagreement) else stage
            asked = queue.runner.setting, slot, Focus(cursor.time_s, cursor.lead)
            questions = [Question(side.pipeline, *asked) for side in sides]
        self.requests.ask(questions)

    def _answer(self, side: int) -> tuple[str, str]:
        if not (one := self._queue.current):
            return "No disagreement here", colours().muted
        text = _spelled_out(one, one.answers[side])
        if not (ruled := self._queue.ruling(one)):
            return text, colours().text
        judge, ruling = ruled
        is_right = ruling.right[side]
        if len(ruling.right) == 2:
            who = "you" if judge == YOU else "the annotations"
            text += f": {who} agree" if is_right else f": {who} say {ruling.answer}"
        return f"{verdict_sign(is_right)} {text}", verdict_colour(is_right)

    def _show_reasons(self) -> None:
        for side, (card, answer) in enumerate(zip(self.cards, self.requests.answers, strict=False)):
            if isinstance(answer, Working):
                card.show_reason(self._preface(side) + answer.text)
            else:
                card.show_reason(answer or "")

    def _preface(self, side: int) -> str:
        one = self._queue.current
        try:
            if one and one.lead is not None and one.cause in ("baseline", "denoise"):
                return _effect_of_filters(one, side, one.lead)
        except WorkstationError as error:
            self._session.fail(error)
        return _beat_close_by(one, side) if one and one.kind == "beat" else ""


def _effect_of_filters(one: Disagreement, side: int, lead: int) -> str:
    """A sentence on how far a side's filters move ST here. Filters give no reasons of their own."""
    reach_s, what = 0.0, "this beat's ST"
    if one.kind != "st":
        reach_s, what = _AROUND_A_PEAK_S, "the mean ST around here"
    analysis, span_s = one.comparison.analyses[side], (one.time_s - reach_s, one.time_s + reach_s)
    change_uv = moved_uv(analysis, lead, *span_s)
    return (
        "" if change_uv is None else f"Filtering moves {what} by {wording.microvolts(change_uv)}. "
    )


def _beat_close_by(one: Disagreement, side: int) -> str:
    """A sentence on the side's nearest beat, if it has none here: its reason may be of that."""
    times_s = one.comparison.analyses[side].beat_times_s
    if one.values[side] != NONE or not len(times_s):
        return ""
    off_s = float(times_s[np.abs(times_s - one.time_s).argmin()]) - one.time_s
    where = f"{wording.milliseconds(abs(off_s))} {'later' if off_s > 0 else 'earlier'}"
    return f"It puts a beat {where}. " if abs(off_s) <= _CLOSE_BY_S else ""


def _spelled_out(one: Disagreement, answer: str) -> str:
    if one.kind in ("beat", "label"):
        return "No beat" if answer == NONE else f"{LABELS[answer].capitalize()} beat"
    if one.kind == "finding":
        return f"{one.title}: none" if answer == NONE else answer
    if one.kind == "episode":
        return "No episode" if answer == NONE else f"Episode, {answer}"
    return f"{one.title} {answer}"


def _show(line: ElidedLabel, text: str, colour: str) -> None:
    line.setText(text)
    if line.styleSheet() != (sheet := f"ElidedLabel {{ color: {colour}; }}"):
        line.setStyleSheet(sheet)
