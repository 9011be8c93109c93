"""Slow work for a dialog, on a thread that can be walked away from."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from threading import Thread
from typing import Any

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from workstation.errors import CancelledError
from workstation.gui.failures import explained
from workstation.progress import Progress

_POLL_MS = 25


@dataclass
class _Run:
    outcome: Future[Any] = field(default_factory=Future)
    progress: tuple[str, float] | None = None
    abandoned: bool = False

    def report(self, step: str, share: float) -> None:
        if self.abandoned:
            raise CancelledError("Cancelled")
        self.progress = step, share

    def do(self, work: Callable[[Progress], object]) -> None:
        try:
            self.outcome.set_result(work(self.report))
        except Exception as error:
            self.outcome.set_exception(error)


class BackgroundTask(QObject):
    """Only the latest work counts. Its thread never touches Qt, so it may outlive the dialog."""

    progressed = pyqtSignal(str, float)
    done = pyqtSignal(object)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._run = _Run()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._look)

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def start(self, work: Callable[[Progress], object]) -> None:
        self.abandon()
        self._run = _Run()
        Thread(target=self._run.do, args=(work,), daemon=True).start()
        self._timer.start(_POLL_MS)

    def abandon(self) -> None:
        """Returns at once. The work stops when it next reports progress."""
        self._run.abandoned = True
        self._timer.stop()

    def _look(self) -> None:
        outcome = self._run.outcome
        if not outcome.done():
            if progress := self._run.progress:
                self.progressed.emit(*progress)
            return
        self._timer.stop()
        if error := outcome.exception():
            self.failed.emit(explained(error))
        else:
            self.done.emit(outcome.result())
