"""The reference annotations that came with a record, to be shown beside the analysis."""

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.gui.failures import explained
from workstation.gui.review.annotation_file import read_annotations
from workstation.gui.session import Session
from workstation.scoring import Reference, annotators


class Annotations(QObject):
    changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.annotators = annotators(session.recording)
        self.chosen = next(iter(self.annotators), None)
        self.shown: Reference | None = None
        # The first analysis has the worker to itself.
        self._is_waiting = True
        session.analysis_changed.connect(self._analysed)

    def choose(self, annotator: str | None) -> None:
        self.chosen, self._is_waiting = annotator, not self._session.analysis
        self._take(None)
        if annotator and not self._is_waiting:
            self._session.jobs.run(
                "Reading annotations",
                read_annotations,
                self._session.recording,
                annotator,
                done=self._take,
                failed=lambda error: self._session.say(explained(error)),
            )

    def _analysed(self) -> None:
        if self._is_waiting:
            self.choose(self.chosen)

    def _take(self, reference: Reference | None) -> None:
        if reference is None or reference.annotator == self.chosen:
            self.shown = reference
            self.changed.emit()
