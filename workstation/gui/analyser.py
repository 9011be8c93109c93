"""Keeps a recording's analysis in step with its pipeline and its corrections."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.errors import CancelledError
from workstation.gui.analysing import Batches, analyse, open_signals, with_signals_of
from workstation.gui.jobs import Job, Jobs
from workstation.gui.timers import timer
from workstation.model.analysis import Analysis
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.review.amendment import Amender
from workstation.review.corrections import Correction

_BETWEEN_KEYS_MS = 250


class Analyser(QObject):
    """Shows each correction at once, and runs the methods again when the reviewer pauses."""

    changed = pyqtSignal()

    def __init__(self, jobs: Jobs, halted: Callable[[BaseException], object]) -> None:
        super().__init__()
        self.analysis: Analysis | None = None
        self._jobs, self._halted = jobs, halted
        self._wanted: tuple[Recording, Pipeline, tuple[Correction, ...]] | None = None
        self._base: tuple[Recording, Pipeline, Amender] | None = None
        """What the methods last worked on, and their result."""
        self._job: Job | None = None
        self._take_held: Callable[[], None] | None = None
        """Shows a result that came during a run of keys. It waits for a pause, to delay no key."""
        self._batches = Batches()
        self._after_pause = timer(self, self._use_pause)

    @property
    def is_working(self) -> bool:
        return self._job is not None or self._after_pause.isActive()

    def follow(
        self, recording: Recording, pipeline: Pipeline, corrections: tuple[Correction, ...]
    ) -> None:
        if self._job and self._wanted and self._wanted[:2] != (recording, pipeline):
            self.stop()
        self._wanted = recording, pipeline, corrections
        self._show()

    def prepare(self, corrections: tuple[Correction, ...]) -> Analysis:
        assert self._base
        analysis = self._base[2].prepare(corrections)
        _ = analysis.summary, analysis.beat_times_s
        return analysis

    def stop(self) -> None:
        job, self._job, self._take_held = self._job, None, None
        self._after_pause.stop()
        if job:
            job.cancel()

    def _show(self, result: Analysis | None = None) -> None:
        """A `result` that has taken in every correction is shown as it is."""
        assert self._wanted
        recording, pipeline, corrections = self._wanted
        if self._base is None:
            self._run()
            return
        self.analysis = result or self._base[2].amend(corrections)
        if self._base[:2] != (recording, pipeline):
            write_up = replace(self.analysis.write_up, signature=None)
            self.analysis = replace(self.analysis, settled=False, write_up=write_up)
        if self.analysis.settled:
            self._after_pause.stop()
            self._take_held = None
        else:
            self._after_pause.start(_BETWEEN_KEYS_MS)
        self.changed.emit()

    def _use_pause(self) -> None:
        take_held, self._take_held = self._take_held, None
        (take_held or self._run)()

    def _run(self) -> None:
        if self._job or not self._wanted:
            return
        recording, pipeline, corrections = self._wanted

        def done(result: Analysis) -> None:
            self._job = None
            if self._after_pause.isActive():
                self._take_held = partial(take, result)
            else:
                take(result)

        def take(result: Analysis) -> None:
            assert self._wanted
            if self.analysis and self._base and self._base[:2] == (recording, pipeline):
                result = with_signals_of(self.analysis, result)
            self._base = recording, pipeline, Amender(result, corrections)
            self._show(result if self._wanted[2] is corrections else None)

        def failed(error: BaseException) -> None:
            if self._job is job or not isinstance(error, CancelledError):
                self._job = None
                self._halted(error)

        title = "Analysing" if self._base is None else "Measuring again"
        given = recording, pipeline, self._batches.of(corrections)
        self._job = job = self._jobs.run(
            title, analyse, *given, done=done, failed=failed, prepare=open_signals
        )
