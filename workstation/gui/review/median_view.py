"""The median beat at the cursor over the reference beat, with its marks to drag."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation import wording
from workstation.gui.canvas import GRIP_PX, Canvas, Gesture, draw_remark
from workstation.gui.paper.grid import draw_grid
from workstation.gui.paper.marks import ROW_PX, draw_caption
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line
from workstation.gui.plotting import RIGHT, write
from workstation.gui.session import Session
from workstation.gui.theme import colours, tint
from workstation.model.beats import Mark
from workstation.presentation.medians import GAINS_MM_PER_MV, MM_PER_S, MedianBeat
from workstation.review.corrections import PlaceMark
from workstation.review.decisions import decide

MARKS: dict[str, Mark] = {"ISO": "iso", "J": "j", "ST": "st", "T": "t"}
_SHOWN_S = (-0.3, 0.6)
_LEAST_PAPER_SHARE = 0.6
_LEAST_APART_S = 0.01
_LATEST_ST_S = 0.3
_SHORTEST_J_TO_T_S = 0.1


class MedianView(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.beat: MedianBeat | None = None
        self._reference: MedianBeat | None = None
        self._remark = ""
        self._lead = 0
        self._moved_s: dict[str, float] = {}
        """Marks that the reviewer has dragged, until the analysis has measured from them."""
        self.setMinimumHeight(110)
        session.display_changed.connect(self.update)

    def show_beats(
        self, beat: MedianBeat | None, reference: MedianBeat | None, remark: str
    ) -> None:
        """`remark` stands in for a missing beat."""
        analysis, lead = self._session.analysis, self._session.cursor.lead
        before = self.beat, self._reference, self._remark, self._moved_s
        if lead != self._lead or (analysis and analysis.settled and not self.is_held):
            self._moved_s = {}
        self.beat, self._reference, self._remark, self._lead = beat, reference, remark, lead
        if (beat, reference, remark, self._moved_s) != before:
            self.update()

    @property
    def marks_s(self) -> dict[str, float]:
        marks_s = self.beat.marks_s | self._moved_s if self.beat else {}
        return {name: at_s for name, at_s in marks_s.items() if np.isfinite(at_s)}

    def sheet(self) -> Sheet:
        (px_per_mm, gain), (first_s, last_s) = self._scale(), self._shown_s()
        box, px_per_s = QRectF(self.rect()).adjusted(0, 0, 0, -ROW_PX), MM_PER_S * px_per_mm
        return Sheet(
            box=box,
            leads=(self._lead,),
            start_s=(first_s + last_s - box.width() / px_per_s) / 2,
            px_per_s=px_per_s,
            px_per_mv=gain * px_per_mm,
        )

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        sheet, marks_s, beat = self.sheet(), self.marks_s, self.beat
        away_px = {name: abs(sheet.x(at_s) - point.x()) for name, at_s in marks_s.items()}
        if not beat or not {"ISO", "J", "ST"} <= {*away_px} or min(away_px.values()) > 2 * GRIP_PX:
            return None
        name = min(away_px, key=away_px.__getitem__)
        limits_s = {
            "ISO": (_SHOWN_S[0] + _LEAST_APART_S, -_LEAST_APART_S),
            "J": (0.0, _LATEST_ST_S - _LEAST_APART_S),
            "ST": (marks_s["J"] + _LEAST_APART_S, max(_LATEST_ST_S, marks_s["ST"])),
            "T": (marks_s["J"] + _SHORTEST_J_TO_T_S, self._shown_s()[1]),
        }[name]

        def drag(to: QPointF) -> None:
            moved_s = marks_s[name] + (to.x() - point.x()) / sheet.px_per_s
            self._moved_s[name] = at_s = round(float(np.clip(moved_s, *limits_s)), 3)
            if name == "J":
                self._moved_s["ST"] = at_s + marks_s["ST"] - marks_s["J"]
            self._session.say(f"{name} at {wording.milliseconds(at_s)} from the beat's mark")
            self.update()

        def drop(at: QPointF) -> None:
            drag(at)
            channel = self._session.recording.leads[self._lead].channel
            analysis = self._session.analysis
            fixed = analysis.placed_marks if analysis else ()
            # An ST point that was placed before would stay behind, and could end up before J.
            names = [name, "ST"] if name == "J" and (self._lead, "st") in fixed else [name]
            placed = [
                PlaceMark(
                    channel=channel, mark=MARKS[n], time_s=beat.centre_s, offset_s=self._moved_s[n]
                )
                for n in names
            ]
            if name == "T":  # common to all leads, so it replaces one placed in another
                placed[:0] = [replace(mark, offset_s=None) for mark in self._t_ends_beside(channel)]
            if not self._session.correct(*placed):
                self._moved_s = {}
                self.update()

        return Gesture(drag=drag, drop=drop, pointer=Qt.CursorShape.SplitHCursor)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        sheet, theme = self.sheet(), colours()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.panel))
            if not self.beat:
                draw_remark(painter, QRectF(self.rect()), self._remark)
                return
            middle_y = sheet.box.center().y() - ROW_PX / 2
            middle_mv = sum(_extent_mv(self.beat, self._reference)) / 2
            zero_y = round(middle_y + middle_mv * sheet.px_per_mv)
            draw_grid(painter, sheet.box, self._scale()[0], QPointF(round(sheet.x(0.0)), zero_y))
            self._draw_legend(painter, sheet)
            painter.setClipRect(sheet.box)
            painter.fillRect(QRectF(0, zero_y, self.width(), 1), tint(theme.muted, 0.5))
            if reference := self._reference:
                x, y = sheet.x(reference.time_s), zero_y - reference.mv * sheet.px_per_mv
                draw_line(painter, x, y, theme.reference)
            x, y = sheet.x(self.beat.time_s), zero_y - self.beat.mv * sheet.px_per_mv
            draw_line(painter, x, y, theme.trace, bold=True)
            for name, at_s in self.marks_s.items():
                at = QPointF(round(sheet.x(at_s)), float(np.interp(sheet.x(at_s), x, y)))
                painter.fillRect(QRectF(at.x(), 0, 1, sheet.box.height()), tint(theme.accent, 0.45))
                painter.fillRect(QRectF(at.x() - 1, at.y() - 6, 3, 12), QColor(theme.accent))
                left = at.x() - {"ISO": 30, "J": 11, "ST": -1, "T": -1}[name]
                corner = QPointF(left, sheet.box.bottom() - ROW_PX)
                draw_caption(painter, corner, name, theme.accent, bold=True)

    def _t_ends_beside(self, channel: int) -> list[PlaceMark]:
        review = self._session.review
        placed = decide(review.corrections).marks.values() if review else ()
        return [mark for mark in placed if mark.mark == "t" and mark.channel != channel]

    def _shown_s(self) -> tuple[float, float]:
        """Longer for a long QT."""
        return _SHOWN_S[0], max(_SHOWN_S[1], float(self.beat.time_s[-1]) if self.beat else 0)

    def _scale(self) -> tuple[float, int]:
        """Pixels a mm and mm a mV: the largest paper and gain on which the beats fit."""
        first_s, last_s = self._shown_s()
        ratio, width_mm = self.devicePixelRatioF(), (last_s - first_s) * MM_PER_S
        widest, (low_mv, high_mv) = self.width() / width_mm, _extent_mv(self.beat, self._reference)
        for gain in GAINS_MM_PER_MV:
            px_per_mm = min(widest, (self.height() - 2 * ROW_PX) / (high_mv - low_mv) / gain)
            if px_per_mm >= _LEAST_PAPER_SHARE * widest:
                break
        return max(int(px_per_mm * ratio), 2) / ratio, gain

    def _draw_legend(self, painter: QPainter, sheet: Sheet) -> None:
        row, theme = QRectF(8, sheet.box.bottom(), self.width() - 16, ROW_PX), colours()
        write(painter, row, f"{MM_PER_S} mm/s · {self._scale()[1]} mm/mV", theme.muted, RIGHT)
        if self._reference:
            when = self._session.clock.text(self._reference.centre_s)
            painter.fillRect(QRectF(row.left(), row.center().y(), 14, 1), QColor(theme.reference))
            write(painter, row.adjusted(18, 0, 0, 0), f"Reference beat, {when}", theme.muted)


@lru_cache(maxsize=1)
def _extent_mv(*beats: MedianBeat | None) -> tuple[float, float]:
    mv = np.concatenate([*(beat.mv for beat in beats if beat), [0.0]])
    return float(np.fmin.reduce(mv)) - 0.05, float(np.fmax.reduce(mv)) + 0.05
