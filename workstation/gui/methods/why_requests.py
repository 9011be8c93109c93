"""Putting questions to methods in the background, one at a time, the newest first."""

from collections.abc import Sequence
from dataclasses import dataclass

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.errors import CancelledError, DamagedCacheError
from workstation.gui.failures import explained
from workstation.gui.jobs import Job
from workstation.gui.session import Session
from workstation.gui.timers import timer
from workstation.model.explanation import Focus
from workstation.pipeline.config import Pipeline
from workstation.review.corrections import Correction
from workstation.review.working import Working, explain

_BETWEEN_KEYS_MS = 120
_GRACE_MS = 3000


@dataclass(frozen=True)
class Question:
    pipeline: Pipeline
    corrections: tuple[Correction, ...]
    stage: str
    focus: Focus


Answer = Working | str | None
"""The working, or why there is none, or None while it is awaited."""


class WhyRequests(QObject):
    changed = pyqtSignal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.questions: list[Question] = []
        self.answers: list[Answer] = []
        self._asked: Question | None = None
        self._job: Job | None = None
        self._quiet, self._grace = timer(self, self._ask_next), timer(self, self._give_up)

    @property
    def is_waiting(self) -> bool:
        return None in self.answers

    def ask(self, questions: Sequence[Question]) -> None:
        if list(questions) == self.questions:
            return
        known = list(zip(self.questions, self.answers, strict=True))
        self.questions = list(questions)
        self.answers = [next((a for q, a in known if q == new), None) for new in questions]
        self._quiet.start(_BETWEEN_KEYS_MS)
        # Restarting the worker costs a second, so an outdated question gets time to finish.
        if self._job and not self._grace.isActive():
            self._grace.start(_GRACE_MS)
        self.changed.emit()

    def _give_up(self) -> None:
        if self._job and self._asked not in self.questions:
            self._job.cancel()

    def _ask_next(self) -> None:
        if self._job or not self.is_waiting:
            return
        self._asked = asked = self.questions[self.answers.index(None)]
        self._job = self._session.jobs.run(
            "Asking why",
            explain,
            self._session.recording,
            *vars(asked).values(),
            done=self._answered,
            failed=self._failed,
        )

    def _answered(self, answer: Answer) -> None:
        self._job = None
        self._grace.stop()
        pairs = zip(self.questions, self.answers, strict=True)
        self.answers = [answer if question == self._asked else old for question, old in pairs]
        self.changed.emit()
        if not self._quiet.isActive():
            self._ask_next()

    def _failed(self, error: BaseException) -> None:
        if isinstance(error, DamagedCacheError):
            self._session.fail(error)
        self._answered("Cancelled." if isinstance(error, CancelledError) else explained(error))
