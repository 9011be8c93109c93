"""The exercise test that the tab shows, and the place in it that the reviewer is looking at."""

from dataclasses import replace
from typing import Literal

import numpy as np
from PyQt6.QtCore import QObject, pyqtSignal

from workstation.errors import WorkstationError
from workstation.gui.session import Session
from workstation.model.exercise import ExerciseTest
from workstation.review.corrections import SetExercise
from workstation.stress import times
from workstation.stress.changes import most_changed_lead, significant
from workstation.stress.measurements import Measurements, Row, measure


class Exercise(QObject):
    changed = pyqtSignal()
    looked = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.measured: Measurements | None = None
        """None before the first analysis, and when the recording is too short for a test."""
        self.significant = np.zeros((0, 0), bool)
        self.origin: Literal["reviewer", "rate", "guess"] = "guess"
        """Where the test's times come from."""
        self.lead, self.row_index, self.time_s = 0, 0, 0.0

    def refresh(self) -> None:
        """The place looked at stays on its row of the table, wherever that now lies."""
        if (analysis := self.session.analysis) is None:
            return
        duration_s, before = analysis.recording.duration_s, self.measured
        test = analysis.write_up.exercise or times.propose(analysis.trend, duration_s)
        self.origin = "reviewer" if analysis.write_up.exercise else "rate" if test else "guess"
        test = test or times.placeholder(duration_s)
        try:
            self.measured = measured = measure(analysis, test) if test else None
        except WorkstationError as error:
            self.measured = measured = None
            self.session.fail(error)
        if measured:
            self.significant = significant(measured)
            was = before.rows[self.row_index].phase if before else None
            row = (measured.row(was.name) if was else None) or measured.peak
            self.row_index = measured.rows.index(row)
            self.lead = self.lead if before else most_changed_lead(measured)
            if not was or was.time_s != row.phase.time_s:
                self.time_s = row.phase.time_s
        self.changed.emit()
        self._look(self.row_index, self.time_s)

    def follow_cursor(self) -> None:
        if not self._is_at_cursor:
            self.look(self.session.cursor.time_s, self.session.cursor.lead)

    def look(self, time_s: float, lead: int | None = None) -> None:
        """The row that is nearest in time goes with it."""
        if self.measured:
            away_s = [abs(row.phase.time_s - time_s) for row in self.measured.rows]
            self._look(int(np.argmin(away_s)), time_s, lead)

    def look_at(self, row: Row, lead: int | None = None) -> None:
        if self.measured:
            self._look(self.measured.rows.index(row), row.phase.time_s, lead)

    def open_in_review(self) -> None:
        self.session.show_ecg(self.time_s, self.lead)

    def save(self, test: ExerciseTest) -> None:
        if self.measured and test != self.measured.test:
            self.session.correct(SetExercise(test=test))

    def move(self, mark: times.Mark, time_s: float) -> None:
        if self.measured:
            duration_s = self.session.recording.duration_s
            self.save(times.moved(self.measured.test, mark, time_s, duration_s))

    def accept(self) -> None:
        if self.measured:
            self.save(replace(self.measured.test, proposed=False))

    def confirm_peak(self) -> None:
        if self.measured:
            self.save(replace(self.measured.test, is_peak_confirmed=True))

    def remove(self) -> None:
        self.session.correct(SetExercise(test=None))

    @property
    def _is_at_cursor(self) -> bool:
        return (self.time_s, self.lead) == (self.session.cursor.time_s, self.session.cursor.lead)

    def _look(self, row_index: int, time_s: float, lead: int | None = None) -> None:
        self.row_index, self.time_s = row_index, time_s
        self.lead = self.lead if lead is None else lead
        if self.measured and not self._is_at_cursor:
            self.session.cursor.move(time_s, self.lead)
        self.looked.emit()
