"""The stretch of the recording that a trend shows: at first, all of it."""

from collections.abc import Callable

from PyQt6.QtGui import QWheelEvent

_SHORTEST_S = 120.0


class TrendZoom:
    def __init__(self, duration_s: float, changed: Callable[[], object]) -> None:
        self.start_s, self.shown_s = 0.0, duration_s
        self._duration_s, self._changed = duration_s, changed

    def centre_on(self, time_s: float, shown_s: float) -> None:
        shown_s = max(shown_s, _SHORTEST_S)
        self._show(time_s - shown_s / 2, shown_s)

    def reveal(self, time_s: float) -> None:
        if not 0 <= time_s - self.start_s <= self.shown_s:
            self.centre_on(time_s, self.shown_s)

    def turn(self, wheel: QWheelEvent, about_s: float) -> None:
        """Up and down zooms, with `about_s` staying in its place. Sideways scrolls."""
        turn = wheel.angleDelta()
        shown_s = max(self.shown_s * 0.8 ** (turn.y() / 120), _SHORTEST_S)
        start_s = about_s - (about_s - self.start_s) * shown_s / self.shown_s
        self._show(start_s - turn.x() / 1200 * shown_s, shown_s)

    def _show(self, start_s: float, shown_s: float) -> None:
        self.shown_s = min(shown_s, self._duration_s)
        self.start_s = min(max(start_s, 0.0), self._duration_s - self.shown_s)
        self._changed()
