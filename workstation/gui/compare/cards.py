"""A card for each side: its answer here, its method's reason, and what can be done with it."""

from collections.abc import Sequence
from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QMenu, QSizePolicy, QVBoxLayout, QWidget

from workstation.comparison.disagreements import NONE, Disagreement
from workstation.gui.commands import button, menu_button
from workstation.gui.compare.docket import Docket
from workstation.gui.compare.signs import verdict_colour, verdict_sign
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.methods.asker import Asker, Question
from workstation.gui.theme import colours
from workstation.model.beats import LABELS
from workstation.model.explanation import Focus
from workstation.pipeline.explaining import Working

_REASON_LINES = 3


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
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 3, 6, 2)
        layout.setSpacing(1)
        for widgets in (
            (self.title, self.in_use, self.adopt, menu_button(more, "More")),
            (self.answer, self.take),
        ):
            line = QHBoxLayout()
            line.setSpacing(4)
            for widget in widgets:
                line.addWidget(widget, int(widget is widgets[0]))
            layout.addLayout(line)
        layout.addWidget(self.reason)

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
    def __init__(self, docket: Docket, cards: Sequence[Card]) -> None:
        super().__init__()
        self._docket, self._session, self.cards = docket, docket.session, cards
        self.asker = Asker(self._session, self)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        for card in cards:
            layout.addWidget(card, 1)
        for signal in docket.stepped, self._session.pipeline_changed, self._session.display_changed:
            signal.connect(self.refresh)
        self.asker.changed.connect(self._show_reasons)

    @property
    def stage(self) -> str | None:
        """The one that accounts for what is at the cursor."""
        one, comparison = self._docket.current, self._docket.comparison
        return one.cause if one else comparison.stages[0] if comparison else None

    def refresh(self) -> None:
        comparison, one, cursor = (
            self._docket.comparison,
            self._docket.current,
            self._session.cursor,
        )
        sides = comparison.sides if comparison else ()
        for n, card in enumerate(self.cards):
            card.setVisible(n < len(sides))
        for n, (side, card) in enumerate(zip(sides, self.cards, strict=False)):
            card.title.setText(side.title)
            _colour(card.title, colours().series[n])
            card.in_use.setVisible(side.pipeline == self._session.pipeline)
            card.adopt.setVisible(side.pipeline != self._session.pipeline)
            text, colour = (
                self._answer(one, n)
                if one
                else ("No disagreement is listed here.", colours().muted)
            )
            card.answer.setText(text)
            _colour(card.answer, colour)
        setting, focus = self._docket.contest.setting, Focus(cursor.time_s, cursor.lead)
        stage = self.stage if self.isVisible() else None
        self.asker.ask(
            [Question(s.pipeline, setting, stage, focus) for s in sides] if stage else []
        )

    def _answer(self, one: Disagreement, side: int) -> tuple[str, str]:
        text = _spelled_out(one, one.answers[side])
        if not (ruled := self._docket.ruling(one)):
            return text, colours().text
        judge, ruling = ruled
        is_right = ruling.right[side]
        verdict = f"{judge} {'agree' if is_right else 'disagree'}{'s' * (judge != 'You')}"
        return f"{verdict_sign(is_right)} {text}. {verdict}.", verdict_colour(is_right)

    def _show_reasons(self) -> None:
        for card, answer in zip(self.cards, self.asker.answers, strict=False):
            card.show_reason(answer.text if isinstance(answer, Working) else answer or "")


def _spelled_out(one: Disagreement, answer: str) -> str:
    if one.kind in ("beat", "label"):
        return "No beat" if answer == NONE else f"{LABELS[answer].capitalize()} beat"
    if one.kind == "episode":
        return "No episode" if answer == NONE else f"An episode of {answer}"
    return f"{one.title} {answer}"


def _colour(text: QWidget, colour: str) -> None:
    if text.styleSheet() != (sheet := f"QLabel {{ color: {colour}; }}"):
        text.setStyleSheet(sheet)
