"""The "Why?" window: a method's own working at the cursor, or several sides' next to each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from workstation.comparison.naming import LETTERS
from workstation.gui.cursor import Cursor
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.methods.why_requests import Answer, Question, WhyRequests
from workstation.gui.methods.working_view import WorkingView
from workstation.gui.session import Session
from workstation.model.arrays import Floats
from workstation.model.explanation import Focus
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import STAGES
from workstation.presentation.findings import LASTING_S
from workstation.registry import registry
from workstation.review.corrections import Correction
from workstation.review.working import Working

_SIZE = QSize(1240, 820)
_SCREEN_SHARE = 0.92
_ZOOMS = (1 / 32, 32.0)
_SNAP_S = 0.3
"""Within this of a beat, the reader is taken to ask about that beat."""
_SAME_TIME_S = 0.05
_STAGE_KEYS = "1234567890-"
_HINT = "← → beat   ↑ ↓ lead   1–0 stage   M method   Click a plot to ask there; the wheel zooms."


@dataclass(frozen=True)
class Subject:
    """A pipeline whose methods are asked why, such as a side of a comparison."""

    letter: str
    pipeline: Pipeline
    corrections: tuple[Correction, ...]


Subjects = Callable[[], Sequence[Subject]]


def ask_why(
    session: Session, parent: QWidget, stage: str | None = None, subjects: Subjects | None = None
) -> "WhyWindow":
    """The window closes with `parent`. Without `subjects` it asks the methods in use."""
    if subjects is None and session.analysis and (beat := session.beat) is not None:
        beat_s = session.analysis.beat_times_s[beat]
        if abs(beat_s - session.cursor.time_s) <= _SNAP_S and not session.cursor.span_s:
            session.cursor.move(beat_s)
    top = parent.window() or parent
    own = (window for window in top.findChildren(WhyWindow) if window.session is session)
    window = next(own, None) or WhyWindow(session, parent)
    window.present(stage, subjects or partial(in_use, session))
    return window


def step_beat(cursor: Cursor, times_s: Floats, direction: int) -> None:
    ahead_s = times_s[direction * (times_s - cursor.time_s) > _SAME_TIME_S][::direction]
    cursor.move(ahead_s[0] if len(ahead_s) else None)


def in_use(session: Session) -> list[Subject]:
    if not (session.review and session.analysis) or session.is_working:
        return []
    return [Subject("", session.pipeline, session.review.corrections)]


class WhyColumn:
    def __init__(self, session: Session) -> None:
        self.heading, self.text = ElidedLabel("heading"), label()
        self.caution, self.about = label(role="caution"), label(role="muted")
        self.view = WorkingView(session)
        for wrapped in self.text, self.caution, self.about:
            wrapped.setWordWrap(True)
            wrapped.setAlignment(Qt.AlignmentFlag.AlignTop)
        # Room for a usual answer, so that the plots keep still from one beat to the next.
        self.text.setMinimumHeight(2 * self.text.fontMetrics().lineSpacing() + 2)
        self.widgets = self.heading, self.text, self.caution, self.view, self.about

    def show(self, letter: str, question: Question, answer: Answer, zoom: float) -> None:
        working = answer if isinstance(answer, Working) else None
        method = question.pipeline.slots.get(working.slot if working else question.stage)
        self.heading.setText(f"{letter}{': ' * bool(letter)}{method.name if method else ''}")
        self.about.setText(f"{method.description()} {method.citation}" if method else "")
        self.text.setText(working.text if working else "" if answer else "Asking…")
        self.caution.setText(working.caution if working else str(answer or ""))
        self.view.show_working(working, zoom)
        for widget in self.widgets:
            widget.setVisible(widget is not self.caution or bool(self.caution.text()))


class WhyWindow(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.session, self.requests = session, WhyRequests(session, self)
        self._subjects: Subjects = list
        self._letters: list[str] = []
        self._zoom = 1.0
        self.stages, self.lead, self.place = QTabBar(), QComboBox(), label(role="heading")
        self.method = QComboBox()
        """Which one to ask, in a stage where several run."""
        self.waiting = label("The methods can be asked once the analysis has ended.", "muted")
        self.columns = [WhyColumn(session) for _ in LETTERS]
        self._grid = QGridLayout()
        self._lay_out()
        self._list_methods()
        self._bind_keys()
        self.stages.currentChanged.connect(self._stage_changed)
        self.lead.activated.connect(lambda lead: session.cursor.move(lead=lead))
        self.method.activated.connect(self.ask)
        self.requests.changed.connect(self._show)
        for signal in session.cursor.moved, session.analysis_changed, session.display_changed:
            signal.connect(self.ask)

    @property
    def stage(self) -> str:
        return [*STAGES][self.stages.currentIndex()]

    def present(self, stage: str | None, subjects: Subjects) -> None:
        self._subjects = subjects
        self.stages.setCurrentIndex([*STAGES].index(stage or self._stage_at_cursor()))
        self.show()
        self.ask()
        self.raise_()
        self.activateWindow()

    def ask(self) -> None:
        """Brings it up to date with the cursor and with its subjects."""
        cursor, subjects = self.session.cursor, self._subjects() if self.isVisible() else ()
        focus = Focus(cursor.time_s, cursor.lead)
        slot = self.method.currentData() or self.stage
        self._letters = [subject.letter for subject in subjects]
        self.requests.ask([Question(s.pipeline, s.corrections, slot, focus) for s in subjects])
        self._show()

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        self.ask()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.requests.ask([])

    def _show(self) -> None:
        cursor, requests = self.session.cursor, self.requests
        self.place.setText(self.session.clock.text(cursor.time_s, tenths=True))
        self.lead.setCurrentIndex(cursor.lead)
        self.waiting.setVisible(not requests.questions)
        for n, column in enumerate(self.columns):
            self._grid.setColumnStretch(n, int(n < len(requests.questions)))
            if n < len(requests.questions):
                column.show(
                    self._letters[n], requests.questions[n], requests.answers[n], self._zoom
                )
            else:
                for widget in column.widgets:
                    widget.hide()

    def _stage_at_cursor(self) -> str:
        """The stage that found the finding or ectopic beat there, or else the last one asked."""
        session = self.session
        if self.isVisible():
            return self.stage
        finding, analysis, beat = session.finding, session.analysis, session.beat
        is_ectopic = analysis and beat is not None and analysis.beats.label[beat] != "N"
        # In hours of AF, a V beat is the question unless the reader has gone to the AF itself.
        is_meant = finding and (
            finding.duration_s < LASTING_S or abs(finding.peak_s - session.cursor.time_s) < 1
        )
        if is_ectopic and not is_meant:
            return "labels"
        if finding is None:
            return self.stage
        return "episodes" if finding.episodes else "rhythm"

    def _list_methods(self) -> None:
        self.method.clear()
        self.method.setVisible(STAGES[self.stage].side_by_side)
        if STAGES[self.stage].side_by_side:
            self.method.addItem("Whichever found this")
            for name in registry().methods(self.stage):
                self.method.addItem(name, f"{self.stage}.{name}")

    def _stage_changed(self) -> None:
        self._zoom = 1.0
        self._list_methods()
        self.ask()

    def _zoom_by(self, factor: float) -> None:
        self._zoom = min(max(self._zoom * factor, _ZOOMS[0]), _ZOOMS[1])
        self._show()

    def _step_beat(self, direction: int) -> None:
        if analysis := self.session.analysis:
            step_beat(self.session.cursor, analysis.beat_times_s, direction)

    def _step_lead(self, direction: int) -> None:
        self.session.cursor.move(lead=(self.session.cursor.lead + direction) % self.lead.count())

    def _next_method(self) -> None:
        self.method.setCurrentIndex((self.method.currentIndex() + 1) % max(self.method.count(), 1))
        self.ask()

    def _bind_keys(self) -> None:
        slots: dict[str, Callable[[], object]] = {
            "Left": partial(self._step_beat, -1),
            "Right": partial(self._step_beat, 1),
            "Up": partial(self._step_lead, -1),
            "Down": partial(self._step_lead, 1),
            "W": self.close,
            **{key: partial(self.stages.setCurrentIndex, n) for n, key in enumerate(_STAGE_KEYS)},
            "M": self._next_method,
        }
        for key, slot in slots.items():
            QShortcut(QKeySequence(key), self).activated.connect(slot)

    def _lay_out(self) -> None:
        self.setWindowTitle("Why?")
        for stage in STAGES:
            self.stages.addTab(STAGES[stage].title)
        self.stages.setCurrentIndex([*STAGES].index("qrs"))
        self.stages.setDrawBase(False)
        self.stages.setExpanding(False)
        self.lead.addItems(self.session.recording.lead_names)
        top = QHBoxLayout()
        for widget in self.stages, self.method, self.place, self.lead:
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            top.addWidget(widget, int(widget is self.stages))
        for n, column in enumerate(self.columns):
            column.view.zoomed.connect(self._zoom_by)
            for row, part in enumerate(column.widgets):
                self._grid.addWidget(part, row, n)
                self._grid.setRowStretch(row, int(part is column.view))
        self._grid.setHorizontalSpacing(14)
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.waiting, 1)
        layout.addLayout(self._grid, 1)
        layout.addWidget(label(_HINT, "muted"))
        screen = self.screen()
        self.resize(_SIZE.boundedTo(screen.availableSize() * _SCREEN_SHARE) if screen else _SIZE)
