"""Prepares the reader's likeliest next step while they look at this one.

That is confirming, or one more undo after an undo. Whatever is prepared is kept under all that it
was made from, so a wrong guess wastes a moment and never shows.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from PyQt6.QtCore import QObject

from workstation.errors import WorkstationError
from workstation.gui import garbage
from workstation.gui.review.cursor_medians import CursorMedians
from workstation.gui.review.judge import Judge
from workstation.gui.review.overview import Overview
from workstation.gui.review.queue import Queue
from workstation.gui.review.reader import Reader
from workstation.gui.session import Session
from workstation.gui.timers import timer
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.review.journal import Review
from workstation.review.judgements import confirming

_PAUSE_MS = 10
"""Lets the screen show the step, and a key that is held down come first."""
Turns = Iterator[int]
"""Each turn ends with how many milliseconds to wait for the next."""


class LookAhead(QObject):
    """It works in short turns, so that a key seldom waits, and stops when the cursor moves."""

    def __init__(
        self,
        session: Session,
        queue: Queue,
        judge: Judge,
        reader: Reader,
        overview: Overview,
        medians: CursorMedians,
    ) -> None:
        super().__init__(reader)
        self._session, self._queue, self._judge = session, queue, judge
        self._reader, self._overview, self._medians = reader, overview, medians
        self._turns: Turns = iter(())
        self._next_turn = timer(self, self._take_turn)
        session.cursor.moved.connect(self._next_turn.stop)
        session.refreshed.connect(self._begin)

    @property
    def is_done(self) -> bool:
        return not self._next_turn.isActive()

    def _begin(self) -> None:
        self._turns = self._work()
        self._next_turn.start(_PAUSE_MS)

    def _take_turn(self) -> None:
        # Whatever fails here fails again, and is reported, when the step is really taken.
        with suppress(WorkstationError):
            if self._reader.isVisible() and (wait_ms := next(self._turns, None)) is not None:
                self._next_turn.start(wait_ms)

    def _work(self) -> Turns:
        yield _PAUSE_MS  # Painting has used up the first pause, so a key gets a second.
        garbage.search_young_if_nearly_due()
        analysis, review = self._session.analysis, self._session.review
        if not (analysis and review):
            return
        if review.history and review.history[-1].action == "undo":
            yield from self._undoing(review)
        else:
            yield from self._confirming(analysis, review)

    def _undoing(self, review: Review) -> Turns:
        if entry := review.undoable:
            then = self._session.prepare(review.corrections[: -len(entry.corrections)])
            yield from self._showing(then)
            if (time_s := entry.corrections[0].at_s) is not None:
                yield from self._going_to(then, time_s)

    def _confirming(self, analysis: Analysis, review: Review) -> Turns:
        queue, then = self._queue, analysis
        if not (entry := queue.entry):
            return
        if findings := self._judge.confirmable:
            then = self._session.prepare((*review.corrections, confirming(analysis, findings)))
            yield from self._showing(then)
        entries, shown = queue.entries[queue.entries.index(entry) :], {*map(id, queue.waiting)}

        def waiting(findings: Iterable[Finding]) -> Iterator[Finding]:
            return (one for one in findings if not one.is_reviewed and id(one) not in shown)

        for finding in islice(waiting(f for one in entries for f in one.rest), queue.page_size):
            self._reader.strips.prepare(then, finding)
            yield 0
        if first := next(waiting(f for one in entries for f in one.findings), None):
            yield from self._going_to(then, first.peak_s)

    def _showing(self, analysis: Analysis) -> Turns:
        yield 0
        self._queue.entries_under(analysis)
        yield 0
        self._overview.prepare(analysis)
        yield 0

    def _going_to(self, analysis: Analysis, time_s: float) -> Turns:
        self._reader.strip.prepare(analysis, time_s)
        for lead in range(len(analysis.recording.leads)):
            yield 0
            self._medians.of(analysis, analysis.trend.point_at(time_s), lead)
