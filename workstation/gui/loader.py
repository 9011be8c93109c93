"""Imports a recording and opens its review, and does so again when either is damaged."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.errors import (
    DamagedReviewError,
    InputError,
    OtherPatientError,
    WorkstationError,
)
from workstation.gui.failures import explained
from workstation.gui.jobs import Jobs
from workstation.gui.notice import Notice
from workstation.gui.timers import timer
from workstation.model.recording import Recording
from workstation.recording.importer import ImportOptions, open_recording
from workstation.review.journal import Review

_MOST_REBUILDS = 4


class Loader(QObject):
    imported = pyqtSignal()
    review_opened = pyqtSignal(Review)
    halted = pyqtSignal(BaseException)
    """The import has failed, or was cancelled."""
    noticed = pyqtSignal(Notice)

    def __init__(self, recording: Recording, options: ImportOptions, jobs: Jobs) -> None:
        super().__init__()
        self.recording = recording
        """A preview, until the import ends."""
        self.is_importing = False
        self._options, self._jobs = options, jobs
        self._rebuilds, self._rebuild = 0, timer(self, self.import_recording)

    def start(self) -> None:
        if self.recording.fingerprint:
            self._open_review(Review.of)
        else:
            self.import_recording()

    def stop(self) -> None:
        self._rebuild.stop()

    def import_recording(self) -> None:
        self.is_importing = True
        arguments = self.recording.path, self._options
        self._jobs.run("Reading", open_recording, *arguments, done=self._take, failed=self._halt)

    def rebuild_cache(self) -> bool:
        """False if that has been tried too often. It starts later, since painting may ask."""
        if self._rebuilds == _MOST_REBUILDS:
            return False
        self._rebuilds += 1
        self.is_importing = True
        self._rebuild.start(0)
        return True

    def notice_of(self, error: BaseException) -> Notice:
        """With the ways on, if it is the review that cannot be opened."""
        if isinstance(error, DamagedReviewError):
            salvage = partial(self._open_review, Review.salvaged)
            return Notice(explained(error), "Rec&over What Can Be Read", salvage)
        if isinstance(error, OtherPatientError):
            return Notice(
                f"{explained(error)} Is it the same patient?",
                "A&nother Patient: Start a New Review",
                partial(self._open_review, Review.apart),
                alternative="The Sa&me Patient: Keep the Review",
                apply_alternative=partial(self._open_review, Review.kept),
            )
        return Notice(explained(error))

    def _take(self, recording: Recording) -> None:
        self.is_importing, shown = False, self.recording
        if shown.fingerprint not in ("", recording.fingerprint) or shown.leads != recording.leads:
            changed = InputError(f"{recording.path.name} has changed on disk: open it again")
            self.noticed.emit(self.notice_of(changed))
            return
        self.recording = recording
        self.imported.emit()
        self._open_review(Review.of)

    def _halt(self, error: BaseException) -> None:
        self.is_importing = False
        self.halted.emit(error)

    def _open_review(self, opened: Callable[[Recording], Review]) -> None:
        try:
            review = opened(self.recording)
        except WorkstationError as error:
            self.noticed.emit(self.notice_of(error))
        else:
            self.review_opened.emit(review)
