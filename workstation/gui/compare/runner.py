"""The pipelines that are being compared, and running them in the background."""

from collections.abc import Sequence
from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.comparison.naming import LETTERS, check_sides, side_names
from workstation.comparison.sides import (
    Comparison,
    compare,
    prepare_side,
    setting_of,
    usual_annotator,
)
from workstation.errors import CancelledError, ConfigError, DamagedCacheError
from workstation.gui.failures import explained
from workstation.gui.jobs import Job
from workstation.gui.notice import Notice
from workstation.gui.session import Session
from workstation.pipeline.config import Pipeline
from workstation.review.corrections import Correction, KeepComparison
from workstation.review.journal import Review
from workstation.scoring import annotators


class ComparisonRunner(QObject):
    changed = pyqtSignal()
    """There is another comparison, or none."""
    advanced = pyqtSignal()
    """A run has begun, gone on to another side, or ended."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.comparison: Comparison | None = None
        self.setting: tuple[Correction, ...] = ()
        """What the sides of `comparison` were given."""
        self.annotators = annotators(session.recording)
        self.annotator = usual_annotator(session.recording)
        self.activity = ""
        """What is being run; empty when nothing is."""
        self._wanted: list[Pipeline] = []
        self._job: Job | None = None
        self._is_restored = False

    @property
    def pipelines(self) -> list[Pipeline]:
        """The pipelines that are being run, or else those of the comparison that is shown."""
        shown = [side.pipeline for side in self.comparison.sides] if self.comparison else []
        return [*self._wanted] or shown

    @property
    def is_stale(self) -> bool:
        """Whether the reference span or the exercise test has changed since the sides ran."""
        return self.comparison is not None and self.setting != self._present_setting()

    def run(self, pipelines: Sequence[Pipeline]) -> None:
        """What is shown stays until this has succeeded. Raises `ConfigError`."""
        check_sides(pipelines)
        if not self.session.review:
            raise ConfigError("Methods can be compared once the recording has been read")
        self._stop()
        self._wanted, self._is_restored = [*pipelines], True
        self._go_on(0, self._present_setting())

    def restore(self) -> None:
        """Runs the comparison that the review keeps, the first time that there is a review."""
        if self._is_restored or not (review := self.session.review):
            return
        self._is_restored = True
        try:
            if review.compared:
                self.run([*map(Pipeline.from_toml, review.compared)])
        except ConfigError as error:
            cause = f"The comparison that was open cannot be run again. {explained(error)}"
            self.session.noticed.emit(Notice(cause))

    def run_again(self) -> None:
        if self.pipelines:
            self.run(self.pipelines)

    def use_annotator(self, annotator: str | None) -> None:
        self.annotator = annotator
        self.run_again()

    def clear(self) -> None:
        self._stop()
        self._end(None, ())

    def _present_setting(self) -> tuple[Correction, ...]:
        return setting_of(self.session.review.corrections if self.session.review else ())

    def _go_on(self, side: int, setting: tuple[Correction, ...]) -> None:
        """Runs a side, or after the last one compares them."""
        recording, wanted = self.session.recording, self._wanted

        def failed(error: BaseException) -> None:
            if self._job is job:
                self._failed(side, setting, error)

        start = partial(self.session.jobs.run, "Comparing", failed=failed)
        if side < len(wanted):
            self.activity = f"Running {LETTERS[side]}: {side_names(wanted)[side]}…"
            arguments = recording, wanted[side], setting
            job = start(prepare_side, *arguments, done=lambda _: self._go_on(side + 1, setting))
        else:
            self.activity = "Comparing…"
            done = partial(self._end, setting=setting)
            job = start(compare, recording, wanted, setting, self.annotator, done=done)
        self._job = job
        self.advanced.emit()

    def _failed(self, side: int, setting: tuple[Correction, ...], error: BaseException) -> None:
        if side >= len(self._wanted) or isinstance(error, CancelledError | DamagedCacheError):
            self._end(self.comparison, self.setting)
            self.session.fail(error)
            return
        name = side_names(self._wanted)[side]
        self.session.noticed.emit(
            Notice(f"{name} is left out of the comparison. {explained(error)}")
        )
        del self._wanted[side]
        if len(self._wanted) > 1:
            self._go_on(side, setting)
        else:
            self._end(self.comparison, self.setting)

    def _keep(self, review: Review) -> str:
        if (tomls := tuple(one.to_toml() for one in self.pipelines)) != review.compared:
            review.apply(KeepComparison(tomls=tomls))
        return ""

    def _stop(self) -> None:
        job, self._job = self._job, None
        if job:
            job.cancel()

    def _end(self, comparison: Comparison | None, setting: tuple[Correction, ...]) -> None:
        self._job, self._wanted, self.activity = None, [], ""
        if comparison is not self.comparison:
            self.comparison, self.setting = comparison, setting
            self.session.change_review(self._keep)
            self.changed.emit()
            if comparison and comparison.warning:
                self.session.noticed.emit(Notice(f"Nothing is scored by it: {comparison.warning}."))
        self.advanced.emit()
