"""Marking what the program missed: found by a click on the trend, and selected by a drag."""

from collections.abc import Iterable

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtWidgets import QApplication

from benchmarks.reader.hands import Hands
from benchmarks.reader.truth import Truth
from workstation import Finding
from workstation.gui.window import MainWindow
from workstation.model.findings import ST

_LEAST_PX = 10
_LONGEST_DISCLOSED_S = 120.0
_MARGIN_S = 0.1
_WORTH_A_PAGE = 4


class Marker:
    def __init__(self, window: MainWindow, hands: Hands, truth: Truth) -> None:
        self._session, self._review = window.session, window.workspace.tab("Review")
        self._hands, self._truth = hands, truth

    def draw_underlying(self) -> None:
        """VF and AF come first, since they put many beats right."""
        analysis = self._hands.settled()
        missed = self._truth.missed_by(analysis)
        self._draw(one for one in missed if analysis.kinds[one.kind].is_underlying)
        self._draw(self._truth.af_cut_short(self._hands.settled()))

    def label_runs(self) -> None:
        """That takes a key less than drawing them, but they come up in the queue afterwards."""
        analysis = self._hands.settled()
        missed = self._truth.missed_by(analysis)
        for kind in (kind for kind in analysis.kinds.values() if kind.beat_label):
            runs = [f for f in missed if f.kind == kind.name and self._truth.has_beats(analysis, f)]
            for run in runs if len(runs) >= _WORTH_A_PAGE else ():
                self._select(run)
                self._hands.press(kind.beat_label)

    def draw_all(self) -> None:
        self._draw(self._truth.missed_by(self._hands.settled()))

    def _draw(self, findings: Iterable[Finding]) -> None:
        for true in sorted(findings, key=lambda one: one.start_s):
            self._select(true)
            self._hands.press("E")
            title = self._session.analysis.kinds[true.kind].title
            entries = (entry.text() for entry in QApplication.activePopupWidget().actions())
            entry = next(entry for entry in entries if entry.replace("&", "") == title)
            self._hands.press(entry[entry.index("&") + 1].upper())

    def _select(self, true: Finding) -> None:
        """A run is selected beat by beat, however long it is."""
        self._hands.show_tab("Review")
        is_run = self._session.analysis.kinds[true.kind].beat_label
        is_narrow = true.duration_s * self._review.overview.sheets()[0].px_per_s < _LEAST_PX
        is_brief = true.kind != ST.name and true.duration_s < _LONGEST_DISCLOSED_S
        if is_run or (is_narrow and is_brief):
            self._select_in_disclosure(true.start_s - _MARGIN_S, true.end_s + _MARGIN_S)
        else:
            self._select_on_trend(true)

    def _select_on_trend(self, true: Finding) -> None:
        hands, trend = self._hands, self._review.overview
        middle_s = (true.start_s + true.end_s) / 2
        if not trend.sheets()[0].shows(middle_s, middle_s):
            hands.press("0")
        if true.duration_s * trend.sheets()[0].px_per_s < _LEAST_PX:
            self._click_trend(middle_s)
            hands.press("Z")
        if not trend.sheets()[0].shows(middle_s, middle_s):
            hands.press("0")
        while true.duration_s * (sheet := trend.sheets()[0]).px_per_s < _LEAST_PX:
            hands.turn_wheel(trend, QPointF(sheet.x(middle_s), sheet.box.center().y()), 1)
        box = sheet.span(true.start_s, true.end_s).intersected(sheet.box)
        ends = (QPointF(x, box.center().y()) for x in (box.left(), box.right()))
        hands.drag(trend, *ends, Qt.KeyboardModifier.ShiftModifier)

    def _select_in_disclosure(self, start_s: float, end_s: float) -> None:
        hands, reader = self._hands, self._review.reader
        page = reader.disclosure
        if reader.currentWidget() is not page:
            hands.press("P" if reader.shown is page else "D")
        start_s, end_s = max(start_s, 0.0), min(end_s, self._session.recording.duration_s)

        def away_s() -> float:
            sheets = page.sheets()
            return min(start_s - sheets[0].start_s, 0.0) or max(end_s - sheets[-1].end_s, 0.0)

        if abs(away_s()) > page.row_s:
            self._click_trend((start_s + end_s) / 2)
        while seconds := away_s():
            if abs(seconds) > page.shown_s / 2:
                hands.press("PgDown" if seconds > 0 else "PgUp")
            else:
                hands.turn_wheel(page, QPointF(page.rect().center()), -1 if seconds > 0 else 1)

        def point(time_s: float) -> QPointF:
            sheet = next(one for one in page.sheets() if one.shows(time_s, time_s))
            return QPointF(sheet.x(time_s), sheet.box.center().y())

        hands.drag(page, point(start_s), point(end_s))

    def _click_trend(self, time_s: float) -> None:
        """In an ST lane, where a click is not drawn to the nearest rhythm finding."""
        trend = self._review.overview
        if not trend.sheets()[0].shows(time_s, time_s):
            self._hands.press("0")
        sheet = trend.sheets()[1]
        self._hands.click(trend, QPointF(sheet.x(time_s), sheet.box.center().y()))
