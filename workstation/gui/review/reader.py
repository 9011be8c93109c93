"""The ECG of the Review tab as paper, full disclosure or strips, and the ways through it."""

from PyQt6.QtCore import QElapsedTimer, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QHideEvent, QResizeEvent
from PyQt6.QtWidgets import QStackedWidget

from workstation.gui.review.annotations import Annotations
from workstation.gui.review.disclosure import Disclosure
from workstation.gui.review.judge import Judge
from workstation.gui.review.lead_page import PAGE_S, LeadPage
from workstation.gui.review.queue import Queue
from workstation.gui.review.strip import Strip
from workstation.gui.review.strip_page import StripPage
from workstation.gui.session import Session

_PAGE_SHARE = 0.9
_FRAME_MS = 16
_PACES = (1, 2, 4, 8, 16, 32)


class Reader(QStackedWidget):
    stopped = pyqtSignal()
    """Auto-scroll has ended by itself."""

    def __init__(
        self, session: Session, annotations: Annotations, queue: Queue, judge: Judge
    ) -> None:
        super().__init__()
        self._session, self._queue, self._is_disclosing = session, queue, False
        self.strip = Strip(session, annotations)
        self.disclosure = Disclosure(session, self.strip)
        self.strips = StripPage(session, queue, judge)
        self.lead_page, self._shows_leads = LeadPage(session, self.strip), False
        for view in self.strip, self.disclosure, self.strips, self.lead_page:
            self.addWidget(view)
        queue.changed.connect(self._show_view)
        self._pace = 1
        self._since_frame = QElapsedTimer()
        self._frames = QTimer(self)
        self._frames.setTimerType(Qt.TimerType.PreciseTimer)
        self._frames.timeout.connect(self._advance)

    @property
    def shown(self) -> Strip | Disclosure:
        return self.disclosure if self._is_disclosing else self.strip

    def disclose(self, fully: bool) -> None:
        self._is_disclosing = fully
        self._leave_strips()

    def show_lead_page(self, shown: bool) -> None:
        self._shows_leads = shown
        self._leave_strips()

    def _leave_strips(self) -> None:
        if self._queue.page:
            self._queue.toggle_page()
        self._show_view()
        self.strip.centre_on(self._session.cursor.time_s)

    def step(self, direction: int, *, selecting: bool = False) -> None:
        """To the next beat, or by a second where there is none."""
        if self._queue.page and not selecting:
            self._queue.step_on_page(direction)
            return
        analysis, time_s = self._session.analysis, self._session.cursor.time_s
        to_s = time_s + direction
        if analysis:
            times_s = analysis.beat_times_s
            beat = (
                times_s.searchsorted(time_s, "right")
                if direction > 0
                else times_s.searchsorted(time_s) - 1
            )
            to_s = float(times_s[beat]) if 0 <= beat < len(times_s) else to_s
        self._go(to_s, selecting)

    def step_to_odd_beat(self, direction: int) -> None:
        session = self._session
        if analysis := session.analysis:
            times_s = analysis.beat_times_s[analysis.beats.label != "N"]
            ahead_s = times_s[direction * (times_s - session.cursor.time_s) > 0][::direction]
            if len(ahead_s):
                session.cursor.move(ahead_s[0])
            else:
                session.say(f"Every beat {'after' if direction > 0 else 'before'} here is normal.")

    def creep(self, direction: int) -> None:
        """By a small square."""
        self._go(self._session.cursor.time_s + direction / self.strip.view.speed_mm_s, False)

    def page(self, direction: int, *, selecting: bool = False) -> None:
        if self._queue.page:
            self._queue.turn_page(direction)
            return
        cursor = self._session.cursor
        if self._shows_leads:
            self._go(cursor.time_s + direction * PAGE_S, selecting)
            return
        seconds = direction * self.shown.shown_s * (_PAGE_SHARE if self.shown is self.strip else 1)
        if selecting:
            self._go(cursor.time_s + seconds, selecting=True)
        else:
            cursor.move(cursor.time_s)
            self.shown.scroll_by(seconds)

    def step_lead(self, direction: int) -> None:
        leads, cursor = self.strip.view.leads, self._session.cursor
        cursor.move(lead=leads[(leads.index(cursor.lead) + direction) % len(leads)])

    def zoom(self, doublings: int) -> None:
        self.shown.zoom_by(doublings, self._session.cursor.time_s)

    def auto_scroll(self, on: bool) -> None:
        self._session.cursor.is_auto_scrolling = on
        if on:
            self._session.cursor.move(self._session.cursor.time_s)
            self._since_frame.start()
            self._frames.start(_FRAME_MS)
            self.change_pace(0)
        else:
            self._frames.stop()

    def change_pace(self, steps: int) -> None:
        self._pace = _PACES[min(max(_PACES.index(self._pace) + steps, 0), len(_PACES) - 1)]
        self._session.say(f"Auto-scroll at {self._pace}× · full stop for faster, comma for slower")

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        # The page is sized while hidden too, so that it opens with the right number of strips.
        self.strips.resize(self.size())
        self.strips.fit()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.stopped.emit()

    def _show_view(self) -> None:
        view = self.lead_page if self._shows_leads else self.shown
        self.setCurrentWidget(self.strips if self._queue.page else view)

    def _go(self, time_s: float, selecting: bool) -> None:
        cursor = self._session.cursor
        cursor.select(cursor.anchor_s if selecting else time_s, time_s)

    def _advance(self) -> None:
        """The paper runs at its own speed, whatever the zoom; a page at a row a second."""
        cursor, wall_s = self._session.cursor, self._since_frame.restart() / 1000
        if self.shown is self.strip:
            self.strip.scroll_by(wall_s * self._pace * 25 / min(self.strip.view.speed_mm_s, 25))
            reached_s = self.strip.view.start_s + self.strip.shown_s
        else:
            cursor.move(cursor.time_s + wall_s * self._pace * self.disclosure.row_s)
            reached_s = cursor.time_s
        if reached_s >= self._session.recording.duration_s - 1e-3:
            self.stopped.emit()
