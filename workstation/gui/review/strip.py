"""The ECG paper of the Review tab: it follows the cursor, and carries the beats and findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from textwrap import shorten

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QResizeEvent

from workstation import wording
from workstation.gui.canvas import GRIP_PX, Gesture
from workstation.gui.paper import marks
from workstation.gui.paper.picture import Layer
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.view import MOST_LEADS, EcgPaper
from workstation.gui.review.annotations import Annotations
from workstation.gui.review.beat_editor import BeatEditor
from workstation.gui.review.calipers import Calipers
from workstation.gui.review.finding_bounds import FindingBounds, draw_episodes
from workstation.gui.review.rhythm_marks import draw_rhythms
from workstation.gui.review.selection import draw_cursor, selecting
from workstation.gui.session import Session
from workstation.gui.theme import NOTE_SIGNS, SHIFT_SIGN, STATUS_SIGNS, colours, plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.arrays import nearest
from workstation.model.episodes import Episode
from workstation.model.findings import Finding, Kind
from workstation.model.recording import Signal

_EDGE_SHARE = 0.02
_EPISODES_UP_TO_S = 7200
"""Over a longer stretch their pale tint is lost behind the trace, and the trends show them."""


@dataclass(frozen=True)
class _Tints:
    """The findings, as pale stretches of the paper."""

    episodes: Sequence[Episode]
    findings: Sequence[Finding]
    kinds: Mapping[str, Kind]

    def __call__(self, painter: QPainter, sheet: Sheet) -> None:
        if sheet.duration_s <= _EPISODES_UP_TO_S:
            draw_episodes(painter, sheet, self.episodes, opacity=0.05, bar_px=0)
            draw_rhythms(painter, sheet, self.findings, self.kinds)


class Strip(EcgPaper):
    def __init__(self, session: Session, annotations: Annotations) -> None:
        super().__init__(session)
        self.is_filtered = True
        self.calipers = Calipers(self)
        self._annotations = annotations
        self._bounds = FindingBounds(session, self.update)
        self._left_at_s = 0.0
        """Where the cursor was last put. Scrolling, which carries it along, does not count."""
        self._dragged_beat_s: float | None = None
        self.traces = lambda: [(self.signal, colours().trace)]
        self.over += [self._draw_cursor, self._draw_beats, self._draw_captions]
        self.over += [self._bounds.draw, self.calipers.draw]
        self.clicked.connect(session.cursor.move)
        self.scrolled.connect(self._carry_cursor)
        session.cursor.moved.connect(self._follow_cursor)
        session.ecg_wanted.connect(lambda: self.centre_on(session.cursor.time_s))
        annotations.changed.connect(self._make_room_for_annotations)

    @property
    def signal(self) -> Signal:
        analysis = self.session.analysis
        return analysis.filtered if analysis and self.is_filtered else self.session.recording.signal

    def show_filtered(self, filtered: bool) -> None:
        self.is_filtered = filtered
        self.show_view(self.view)

    def zoom_to(self, speed_mm_s: float, about_s: float) -> None:
        super().zoom_to(speed_mm_s, about_s)
        if not self.sheets()[0].shows(self.session.cursor.time_s, self.session.cursor.time_s):
            self._carry_cursor(about_s - self.session.cursor.time_s)

    def show_leads(self, leads: tuple[int, ...]) -> None:
        self.show_view(replace(self.view, leads=leads))
        self.session.cursor.move(lead=None if self.session.cursor.lead in leads else leads[0])

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        sheet, cursor = self.sheet_at(point), self.session.cursor
        if keys & Qt.KeyboardModifier.ShiftModifier:
            return selecting(cursor, sheet, point, self._left_at_s)
        if point.y() < sheet.box.top():
            return self._beat_gesture(sheet, point)
        if self.calipers.is_on:
            return self.calipers.gesture_at(sheet, point)
        usual = super().gesture_at(point, keys)
        assert usual
        return (
            self._bounds.gesture_at(sheet, point, usual.click, of_st=True, of_rhythm=True) or usual
        )

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._follow_cursor()

    def under(self, analysis: Analysis) -> Layer:
        return _Tints(analysis.episodes, analysis.findings, analysis.kinds)

    def _follow_cursor(self) -> None:
        self.update()
        if self.session.cursor.is_carried:
            return
        cursor, view = self.session.cursor, self.view
        self._left_at_s = cursor.anchor_s
        if cursor.lead not in view.leads:
            self.show_view(replace(view, leads=(*view.leads[: MOST_LEADS - 1], cursor.lead)))
        share = (cursor.time_s - view.start_s) / self.shown_s
        if not 0 <= share <= 1 or (not self.is_held and not _EDGE_SHARE < share < 1 - _EDGE_SHARE):
            self.centre_on(cursor.time_s)

    def _carry_cursor(self, seconds: float) -> None:
        self.session.cursor.carry(self.session.cursor.time_s + seconds)

    def _make_room_for_annotations(self) -> None:
        reference = self._annotations.shown
        self.label_rows = 2 if reference and len(reference.beat_times_s) else 1
        self.show_view(self.view)

    def _beat_gesture(self, sheet: Sheet, point: QPointF) -> Gesture:
        session, time_s = self.session, sheet.time_at(point.x())
        if not session.analysis or not len(times_s := session.analysis.beat_times_s):
            return Gesture(click=lambda: session.cursor.move(time_s))
        beat = int(nearest(times_s, np.array([time_s]))[0])
        is_lettered = sheet.px_per_s >= marks.LETTERS_FROM_PX_PER_S
        if abs(sheet.x(times_s[beat]) - point.x()) > GRIP_PX + 2 or not is_lettered:
            return Gesture(click=lambda: session.cursor.move(time_s))

        def drag(to: QPointF) -> None:
            self._dragged_beat_s = times_s[beat] + sheet.time_at(to.x()) - time_s
            self.update()

        def drop(at: QPointF) -> None:
            self._dragged_beat_s = None
            self.update()
            BeatEditor(session).move(beat, times_s[beat] + sheet.time_at(at.x()) - time_s)

        return Gesture(
            click=lambda: session.cursor.move(times_s[beat]),
            drag=drag,
            drop=drop,
            pointer=Qt.CursorShape.SizeHorCursor,
        )

    def _draw_cursor(self, painter: QPainter, sheet: Sheet) -> None:
        session, accent = self.session, colours().accent
        draw_cursor(painter, sheet, session.cursor, opacity=0.55)
        if session.analysis and session.beat is not None and not session.cursor.span_s:
            marks.highlight_beat(painter, sheet, float(session.analysis.beat_times_s[session.beat]))
        if self._dragged_beat_s is not None:
            x = sheet.x(self._dragged_beat_s)
            painter.fillRect(QRectF(x - 1, 0, 2, sheet.box.bottom()), tint(accent, 1))

    def _draw_beats(self, painter: QPainter, sheet: Sheet) -> None:
        if not (analysis := self.session.analysis):
            return
        marks.draw_beats(painter, sheet, analysis)
        if (reference := self._annotations.shown) and self.label_rows > 1:
            top = marks.ROW_PX + 1
            painter.setOpacity(0.75)
            marks.draw_beat_labels(
                painter, sheet, top, reference.beat_times_s, reference.beat_labels
            )
            painter.setOpacity(1)
            painter.save()
            painter.setClipping(False)
            painter.setFont(plot_font())
            painter.setPen(tint(colours().muted, 1))
            place = QRectF(sheet.box.left() - 34, top, 30, marks.ROW_PX)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, reference.annotator)
            painter.restore()

    def _draw_captions(self, painter: QPainter, sheet: Sheet) -> None:
        if not (analysis := self.session.analysis):
            return
        finding, episode = self.session.finding, self.session.episode
        if finding and sheet.lane_px >= 70 and sheet.shows(finding.start_s, finding.end_s):
            lead = episode.lead if episode and episode.lead in sheet.leads else sheet.leads[0]
            text = f"{STATUS_SIGNS[finding.status]} {wording.finding(finding)}"
            painter.setFont(plot_font())
            width = painter.fontMetrics().horizontalAdvance(text) + 16
            at = sheet.lane(lead).topRight() + QPointF(-width, 2)
            is_critical = finding.urgency == "critical" and finding.counts
            colour = colours().critical if is_critical else colours().statuses[finding.status]
            marks.draw_caption(painter, at, text, colour)
        free_from_x = 0.0
        for note in analysis.write_up.notes:
            if sheet.shows(note.time_s, note.time_s) and sheet.x(note.time_s) >= free_from_x:
                at = QPointF(sheet.x(note.time_s), sheet.box.bottom() - marks.ROW_PX - 2)
                words = shorten(note.text or "Bookmark", 60, placeholder="…")
                text = f"{NOTE_SIGNS[note.kind]} {words}"
                free_from_x = marks.draw_caption(painter, at, text, colours().accent).right()
        for shift in analysis.shifts if sheet.px_per_s >= 2 else ():
            if shift.lead in sheet.leads and sheet.shows(shift.time_s, shift.time_s):
                at = QPointF(sheet.x(shift.time_s), sheet.lane(shift.lead).top() + 4)
                marks.draw_caption(painter, at, f"{SHIFT_SIGN} Axis shift", colours().muted)
