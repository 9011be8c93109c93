"""Where the reviewer is looking. Every tab shares it."""

from collections.abc import Iterable

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.gui.timers import timer
from workstation.model.findings import Finding
from workstation.model.recording import Recording

_PAUSE_MS = 80
_AUTO_SCROLL_MS = 700


class Cursor(QObject):
    moved = pyqtSignal()
    rested = pyqtSignal()
    """As `moved`, but only when a view pauses in scrolling: for what is slow to redraw."""

    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self._duration_s = recording.duration_s
        self.time_s = 0.0
        self.lead = 0
        self.span_s: tuple[float, float] | None = None
        """The selected stretch of time, if there is one."""
        self.is_carried = False
        """Whether it last moved with a view that scrolled, rather than being put somewhere."""
        self.is_auto_scrolling = False
        """Since there is then no pause, `rested` comes now and then."""
        self._pause, self._now_and_then = timer(self, self._rest), timer(self, self._rest)

    def move(self, time_s: float | None = None, lead: int | None = None) -> None:
        """Going to a time ends the selection."""
        if time_s is not None:
            self.time_s, self.span_s = self._inside(time_s), None
        if lead is not None:
            self.lead = int(lead)
        self.is_carried = False
        self.moved.emit()
        self._rest()

    @property
    def anchor_s(self) -> float:
        """The selection's other end, or else the cursor's own time."""
        first_s, last_s = self.span_s or (self.time_s, self.time_s)
        return last_s if self.time_s == first_s else first_s

    def among(self, findings: Iterable[Finding]) -> list[Finding]:
        """Those that it is in. An ST finding is only in its own leads."""
        time_s = self.time_s
        here = [one for one in findings if one.start_s <= time_s <= one.end_s]
        return [one for one in here if not one.episodes or self.lead in one.leads]

    def select(self, from_s: float, to_s: float, lead: int | None = None) -> None:
        """The cursor ends up at `to_s`."""
        self.time_s = self._inside(to_s)
        first_s, last_s = sorted((self._inside(from_s), self.time_s))
        self.span_s = (first_s, last_s) if last_s > first_s else None
        self.move(lead=lead)

    def carry(self, time_s: float) -> None:
        """Follows a view that scrolls. A selection stays where it is, with the cursor on it."""
        if self.span_s is None:
            self.time_s, self.is_carried = self._inside(time_s), True
            self.moved.emit()
            self._pause.start(_PAUSE_MS)
            if self.is_auto_scrolling and not self._now_and_then.isActive():
                self._now_and_then.start(_AUTO_SCROLL_MS)

    def _rest(self) -> None:
        self._pause.stop()
        self._now_and_then.stop()
        self.rested.emit()

    def _inside(self, time_s: float) -> float:
        return min(max(float(time_s), 0.0), self._duration_s)
