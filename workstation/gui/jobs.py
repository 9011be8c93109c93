"""Long work, done in worker processes so that the window never waits and Cancel always works."""

import threading
from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.errors import CancelledError
from workstation.worker import Worker

_PATIENCE_S = 300.0
_MOST_IDLE_WORKERS = 2


class Job:
    def __init__(self, title: str, worker: Worker) -> None:
        self.title = title
        self.step = title
        self.share = 0.0
        self.is_cancelled = False
        self.worker: Worker | None = worker
        """None once the job has ended."""

    def cancel(self) -> None:
        """Its `failed` is called with `CancelledError`, unless it has ended already."""
        if self.worker:
            self.is_cancelled = True
            self.worker.cancel()


class Jobs(QObject):
    changed = pyqtSignal()
    """A job has begun, advanced or ended."""
    _relayed = pyqtSignal(object)

    def __init__(self, failed: Callable[[BaseException], object]) -> None:
        super().__init__()
        self._failed = failed
        self._busy: dict[Job, Worker] = {}
        self._idle: list[Worker] = []
        self._threads: list[threading.Thread] = []
        self._relayed.connect(self._call)

    @property
    def running(self) -> list[Job]:
        return list(self._busy)

    def run(
        self,
        title: str,
        function: Callable[..., Any],
        *arguments: object,
        done: Callable[[Any], object],
        failed: Callable[[BaseException], object] | None = None,
        prepare: Callable[[Any], object] = lambda result: None,
    ) -> Job:
        """Calls `function(*arguments, progress=...)`, and then `done` or `failed` in the window.

        `prepare` is given the result first, in this process but not on the window's thread.
        """
        worker = self._idle.pop() if self._idle else Worker(_PATIENCE_S, gives_way=True)
        job, on_failure = Job(title, worker), failed or self._failed

        def progress(step: str, share: float) -> None:
            if job.is_cancelled:
                raise CancelledError("Cancelled")
            job.step, job.share = step, share
            self._relayed.emit(self.changed.emit)

        def end(callback: Callable[[Any], object], outcome: object) -> None:
            if self._retire(job):
                if job.is_cancelled:
                    callback, outcome = on_failure, CancelledError("Cancelled")
                callback(outcome)
                self.changed.emit()

        def work() -> None:
            try:
                prepare(result := worker.run(function, *arguments, progress=progress))
            except Exception as error:
                self._relayed.emit(lambda error=error: end(on_failure, error))
            else:
                self._relayed.emit(lambda: end(done, result))

        self._busy[job] = worker
        self._threads = [*filter(threading.Thread.is_alive, self._threads)]
        self._threads.append(threading.Thread(target=work, daemon=True))
        self._threads[-1].start()
        self.changed.emit()
        return job

    def close(self) -> None:
        """Stops every job, and calls neither its `done` nor its `failed`."""
        busy, self._busy = self._busy, {}
        for job in busy:
            job.cancel()
        for worker in (*busy.values(), *self._idle):
            worker.close()
        for thread in self._threads:
            thread.join()
        self._idle.clear()

    def _retire(self, job: Job) -> bool:
        if (worker := self._busy.pop(job, None)) is None:
            return False
        job.worker = None
        if len(self._idle) < _MOST_IDLE_WORKERS:
            self._idle.append(worker)
        else:
            worker.close()
        return True

    def _call(self, function: Callable[[], object]) -> None:
        function()
