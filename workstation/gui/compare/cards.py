"""A card for each side: its answer here, its method's reason, and what can be done with it."""

from collections.abc import Sequence
from html import escape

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
from workstation.comparison.disagreements import NONE, Disagreement, StDisagreement
from workstation.comparison.fidelity import beat_moved_uv
from workstation.errors import WorkstationError
from workstation.gui.commands import button, menu_button
from workstation.gui.compare.docket import YOU, Docket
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
        docket, cursor = self._docket, self._session.cursor
        sides = docket.comparison.sides if docket.comparison else ()
        for n, card in enumerate(self.cards):
            card.setVisible(n < len(sides))
        for n, (side, card) in enumerate(zip(sides, self.cards, strict=False)):
            _show(card.title, side.title, colours().series[n])
            _show(card.answer, *self._answer(n))
            card.in_use.setVisible(side.pipeline == self._session.pipeline)
            card.adopt.setVisible(side.pipeline != self._session.pipeline)
        questions = []
        if self.isVisible() and (stage := self.stage):
            asked = docket.contest.setting, stage, Focus(cursor.time_s, cursor.lead)
            questions = [Question(side.pipeline, *asked) for side in sides]
        self.asker.ask(questions)

    def _answer(self, side: int) -> tuple[str, str]:
        if not (one := self._docket.current):
            return "No disagreement here", colours().muted
        text = _spelled_out(one, one.answers[side])
        if not (ruled := self._docket.ruling(one)):
            return text, colours().text
        judge, ruling = ruled
        is_right = ruling.right[side]
        if len(ruling.right) == 2:
            who = "you" if judge == YOU else "the annotations"
            text += f": {who} {'agree' if is_right else 'disagree'}"
        return f"{verdict_sign(is_right)} {text}", verdict_colour(is_right)

    def _show_reasons(self) -> None:
        for side, (card, answer) in enumerate(zip(self.cards, self.asker.answers, strict=False)):
            if isinstance(answer, Working):
                card.show_reason(self._filters_doing(side) + answer.text)
            else:
                card.show_reason(answer or "")

    def _filters_doing(self, side: int) -> str:
        """A filter can say how it works, but not what that has cost this beat."""
        one = self._docket.current
        if not isinstance(one, StDisagreement) or one.cause not in ("baseline", "denoise"):
            return ""
        try:
            moved_uv = beat_moved_uv(one.comparison.analyses[side], one.lead, one.time_s)
        except WorkstationError as error:
            self._session.fail(error)
            return ""
        moved = f"Filtering moves this beat's ST by {wording.microvolts(moved_uv)}. "
        return moved if wording.is_known(moved_uv) else ""


def _spelled_out(one: Disagreement, answer: str) -> str:
    if one.kind in ("beat", "label"):
        return "No beat" if answer == NONE else f"{LABELS[answer].capitalize()} beat"
    if one.kind == "episode":
        return "No episode" if answer == NONE else f"Episode, {answer}"
    return f"{one.title} {answer}"


def _show(line: ElidedLabel, text: str, colour: str) -> None:
    line.setText(text)
    if line.styleSheet() != (sheet := f"ElidedLabel {{ color: {colour}; }}"):
        line.setStyleSheet(sheet)
