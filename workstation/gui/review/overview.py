"""The whole recording at a glance. A click goes there, and the wheel zooms."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QWheelEvent

from workstation import wording
from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper.grid import AXIS_PX
from workstation.gui.paper.lettering import laid_out
from workstation.gui.paper.sheet import Sheet
from workstation.gui.review.annotations import Annotations
from workstation.gui.review.finding_bounds import FindingBounds
from workstation.gui.review.overview_picture import Layout, Mode, OverviewPicture
from workstation.gui.review.selection import draw_cursor, selecting
from workstation.gui.review.strip import Strip
from workstation.gui.session import Session
from workstation.gui.theme import colours, pen, plot_font, tint
from workstation.gui.timers import timer
from workstation.gui.trend_zoom import TrendZoom
from workstation.model.analysis import Analysis
from workstation.model.findings import ST
from workstation.model.lead_layout import contiguous_order
from workstation.model.trend import Trend

_GUTTER_PX = 88
_EQUAL_LANES = 4
_LEAST_ZOOMED_S = 120.0
_FIRST_TURN_MS, _BETWEEN_TURNS_MS = 60, 5
_WAITING = "The trends appear when the analysis is done. The ECG can be read meanwhile."


class Overview(Canvas):
    def __init__(self, session: Session, strip: Strip, annotations: Annotations) -> None:
        super().__init__()
        self.mode = Mode.DEVIATION
        self._session, self._strip, self._annotations = session, strip, annotations
        self._zoom = TrendZoom(session.recording.duration_s, self._zoomed)
        self._bounds = FindingBounds(session, self.update)
        self._marked: tuple[list[int], object] = [], None
        self._picture = OverviewPicture(self)
        self._prepared: OverviewPicture | None = None
        self._next_turn = timer(self, self._draw_late_part)
        self.setMinimumHeight(110)
        session.cursor.moved.connect(self._follow_cursor)
        for signal in session.analysis_changed, session.display_changed:
            signal.connect(self.update)
        session.jobs.changed.connect(self._follow_work)
        strip.view_changed.connect(self._update_markers)
        annotations.changed.connect(self.update)

    def show_mode(self, mode: Mode) -> None:
        self.mode = mode
        self.update()

    def toggle_zoom(self) -> None:
        """Fits the finding or the cursor's surroundings; when they fit already, shows it all."""
        session, before = self._session, (self._zoom.start_s, self._zoom.shown_s)
        if finding := session.finding:
            middle_s = (finding.start_s + finding.end_s) / 2
            self._zoom.centre_on(middle_s, max(3 * finding.duration_s, _LEAST_ZOOMED_S))
        else:
            self._zoom.centre_on(session.cursor.time_s, min(session.recording.duration_s / 4, 1800))
        if (self._zoom.start_s, self._zoom.shown_s) == before:
            self.show_whole()

    def show_whole(self) -> None:
        duration_s = self._session.recording.duration_s
        self._zoom.centre_on(duration_s / 2, duration_s)

    def prepare(self, analysis: Analysis) -> None:
        """Draws the trends of an analysis that may come next, and keeps them."""
        is_ready = any(one and one.analysis is analysis for one in (self._picture, self._prepared))
        if self.isVisible() and not is_ready and not self._picture.late_parts:
            self._prepared = self._picture.prepared(analysis, self._layout())

    def sheets(self) -> list[Sheet]:
        """The heart rate's lane, then each lead's. Of many leads, the cursor's gets the room."""
        leads, current = self._strip.view.leads, self._session.cursor.lead
        roomy, tall = 3.0 if len(leads) > _EQUAL_LANES else 1.0, current
        if self.mode is Mode.MAP:
            leads, tall = tuple(contiguous_order(self._session.recording.lead_names)), -1
        rows = (current, 0.8 * roomy), *((n, roomy if n == tall else 1) for n in leads)
        return _sheets(rows, self.width(), self.height(), self._zoom.start_s, self._zoom.shown_s)

    def sheet_at(self, point: QPointF) -> Sheet:
        sheets = self.sheets()
        return next((sheet for sheet in sheets if point.y() <= sheet.box.bottom()), sheets[0])

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        session, sheet = self._session, self.sheet_at(point)
        lead = sheet.leads[0]
        if point.x() < _GUTTER_PX:
            return Gesture(click=lambda: session.cursor.move(lead=lead))
        if keys & Qt.KeyboardModifier.ShiftModifier:
            return selecting(session.cursor, sheet, point, session.cursor.anchor_s)

        def go(to: QPointF) -> None:
            x = min(max(to.x(), sheet.box.left()), sheet.box.right())
            session.show_ecg(sheet.time_at(x), lead)

        in_st_lane = sheet.box.top() > 0

        def click() -> None:
            # On a day's trend a finding may be too narrow to hit, so a near miss counts.
            for finding in session.analysis.findings if session.analysis else ():
                in_lane = [one for one in finding.episodes if one.lead == lead]
                for part in in_lane if in_st_lane else [finding] * (not finding.episodes):
                    box = sheet.span(part.start_s, part.end_s)
                    is_near = box.width() < 14 and abs(box.center().x() - point.x()) < 7
                    if is_near and sheet.shows(part.start_s, part.end_s):
                        session.kind = finding.kind
                        session.show_ecg(part.peak_s, lead)
                        return
            session.kind = ST.name if in_st_lane else session.kind
            go(point)

        grip = self._bounds.gesture_at(
            sheet, point, click, of_st=in_st_lane, of_rhythm=not in_st_lane
        )
        return grip or Gesture(click=click, drag=go, pointer=Qt.CursorShape.PointingHandCursor)

    def tip_at(self, point: QPointF) -> str:
        session, sheet = self._session, self.sheet_at(point)
        time_s, lead, recording = sheet.time_at(point.x()), sheet.leads[0], session.recording
        if not (analysis := session.analysis) or not sheet.shows(time_s, time_s):
            return ""
        step = min(int(time_s / Trend.STEP_S), len(analysis.trend.time_s) - 1)
        spans = analysis.unreadable.within(sample := recording.sample_at(time_s), sample + 1)
        reasons = ", ".join(dict.fromkeys(spans.reason[spans.lead == lead].tolist()))
        deviation_uv = analysis.deviation_uv[lead, step]
        st = wording.millimetres(deviation_uv) if wording.is_known(deviation_uv) else "not measured"
        parts = session.clock.text(time_s), wording.rate(analysis.trend.rate_bpm[step])
        return " · ".join(
            [*parts, f"ST deviation in {recording.lead_names[lead]} {st}", *filter(None, [reasons])]
        )

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        assert event
        self._zoom.turn(event, self.sheets()[0].time_at(event.position().x()))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        session, sheets = self._session, self.sheets()
        whole = replace(sheets[0], box=sheets[0].box.united(sheets[-1].box))
        if self._picture.analysis is not session.analysis:
            prepared, self._prepared = self._prepared, None
            if prepared and prepared.analysis is session.analysis:
                self._picture = prepared
        remark = _WAITING if session.is_working else "Not analysed."
        picture = self._picture.of(session.analysis, self._layout(), remark)
        if self._picture.late_parts and not self._next_turn.isActive():
            self._next_turn.start(_FIRST_TURN_MS)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            if session.analysis and event and event.rect().left() < _GUTTER_PX - 16:
                self._draw_names(painter, sheets)
            painter.setClipRect(whole.box.adjusted(-2, 0, 3, 0))
            paper = self._strip.sheets()[0]
            if whole.shows(paper.start_s, paper.end_s):
                painter.fillRect(
                    whole.span(paper.start_s, paper.end_s), tint(colours().accent, 0.14)
                )
            for sheet in sheets[1:] if session.episode else sheets[:1]:
                self._bounds.draw(painter, sheet)
            draw_cursor(painter, whole, session.cursor)

    def _layout(self) -> Layout:
        rate, *lanes = self.sheets()
        return Layout(
            rate=replace(rate, leads=(0,)),
            lanes=tuple(lanes),
            mode=self.mode,
            clock=self._session.clock,
            annotations=self._annotations.shown,
        )

    def _draw_late_part(self) -> None:
        if self._picture.late_parts:
            self._next_turn.start(_BETWEEN_TURNS_MS)
            self.repaint(self._picture.outdate_late_part().toAlignedRect())

    def _follow_work(self) -> None:
        if not self._session.analysis:
            self.update()

    def _zoomed(self) -> None:
        self._marked = [], None
        self.update()

    def _follow_cursor(self) -> None:
        if not self.is_held:
            self._zoom.reveal(self._session.cursor.time_s)
        self._update_markers()

    def _update_markers(self) -> None:
        """While the paper scrolls, only what its ends and the cursor cross is painted again."""
        cursor, paper, sheet = self._session.cursor, self._strip.sheets()[0], self.sheets()[0]
        places = [round(sheet.x(time_s)) for time_s in (paper.start_s, cursor.time_s, paper.end_s)]
        rest = cursor.lead, cursor.span_s, id(self._session.finding), self._strip.view.leads
        (old_places, old_rest), self._marked = self._marked, (places, rest)
        if rest != old_rest:
            self.update()
            return
        for old, new in zip(old_places, places, strict=True):
            left, right = (min(max(x, 0), self.width()) for x in sorted((old, new)))
            self.update(left - 4, 0, right - left + 8, self.height())

    def _draw_names(self, painter: QPainter, sheets: list[Sheet]) -> None:
        session, theme = self._session, colours()
        painter.setFont(font := plot_font(bold=True))
        for row, sheet in enumerate(sheets):
            name = session.recording.lead_names[sheet.leads[0]] if row else "HR"
            laid, _, height = laid_out(name, font, _GUTTER_PX - 32)
            is_current = row and sheet.leads[0] == session.cursor.lead
            painter.setPen(pen(theme.accent if is_current else theme.text))
            painter.drawStaticText(QPointF(6, sheet.box.center().y() - height / 2), laid)


@lru_cache(maxsize=4)
def _sheets(
    rows: tuple[tuple[int, float], ...], width: int, height: int, start_s: float, shown_s: float
) -> list[Sheet]:
    """Each row is a lead, with its weight in sharing out the height."""
    weights = np.array([0, *(weight for _, weight in rows)])
    edges = np.rint(weights.cumsum() / weights.sum() * (height - AXIS_PX))
    width = max(width - _GUTTER_PX - 8, 1)
    return [
        Sheet(
            box=QRectF(_GUTTER_PX, top, width, max(bottom - top - 1, 1)),
            leads=(lead,),
            start_s=start_s,
            px_per_s=width / shown_s,
        )
        for (lead, _), top, bottom in zip(rows, edges, edges[1:], strict=False)
    ]
