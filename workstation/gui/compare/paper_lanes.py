"""The lanes of the paper: the recorded signal under the baselines, and the sides' own traces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QPainter

from workstation.comparison.sides import Comparison
from workstation.gui.compare import paper_marks
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.paper import marks
from workstation.gui.paper.marks import ROW_PX
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line
from workstation.gui.paper.traces import Excerpt, draw_trace
from workstation.gui.plotting import CENTRE, write
from workstation.gui.theme import colours, plot_font
from workstation.model.arrays import known_median

_GAINS_MM_MV = (20.0, 10.0, 5.0, 2.5, 1.25)
_USUAL_BEAT_MV = 1.5
_FILLED_SHARE = 0.95
_CLEAR_SHARE = 0.25
_TITLED_FROM_PX = 50


@dataclass(frozen=True)
class Lanes:
    painter: QPainter
    queue: DisagreementQueue
    comparison: Comparison
    px_per_mm: float
    magnification: float
    """Multiplies the largest gain at which a trace fits its lane."""

    def draw_recorded(self, sheet: Sheet) -> None:
        recording, lead, theme = self.comparison.recording, sheet.leads[0], colours()
        excerpt = Excerpt.of(recording.signal, recording, sheet, self._pixel_ratio)
        low_mv = np.fmin.reduce(excerpt.low_mv[lead], initial=np.nan)
        high_mv = np.fmax.reduce(excerpt.high_mv[lead], initial=np.nan)
        sheet = self._fitted(sheet, np.fmax(high_mv - low_mv, self._beat_mv(lead)))
        zero_y = self._zero_y(sheet, (low_mv + high_mv) / 2)
        self.painter.setClipRect(sheet.box)
        draw_trace(self.painter, sheet, excerpt, lead, zero_y, theme.trace)

        start, stop = recording.sample_at(sheet.start_s), recording.sample_at(sheet.end_s) + 2
        recorded_mv = recording.signal.read(start, stop)[lead]
        drawn = slice(None, None, max(int(recording.fs_hz / sheet.px_per_s), 1))
        x = sheet.x((start + np.arange(len(recorded_mv))[drawn]) / recording.fs_hz)
        for analysis, colour in zip(self.comparison.analyses, theme.series, strict=False):
            wander_mv = (recorded_mv - analysis.levelled.read(start, stop)[lead])[drawn]
            y = np.clip(zero_y - wander_mv * sheet.px_per_mv, 0, 2 * sheet.box.bottom())
            draw_line(self.painter, x, y, colour, bold=True)

        title = f"{recording.lead_names[lead]} as recorded, and each side's baseline"
        self._caption(sheet, [(title, theme.text)])
        if (reference := self.comparison.reference) and len(times_s := reference.beat_times_s):
            self._name_row(sheet, 0, f".{reference.annotator}", theme.muted)
            marks.draw_beat_labels(self.painter, sheet, 0, times_s, reference.beat_labels)

    def draw_sides(self, sheet: Sheet, sides: Sequence[int]) -> None:
        comparison, painter, lead, hues = (
            self.comparison,
            self.painter,
            sheet.leads[0],
            colours().series,
        )
        recording, sheet = comparison.recording, self._fitted(sheet, self._beat_mv(lead))
        analyses = {side: comparison.analyses[side] for side in sides}
        excerpts = [
            Excerpt.of(a.filtered, recording, sheet, self._pixel_ratio) for a in analyses.values()
        ]
        # The tip of an R wave may leave the lane, but the ST segment stays clear of its edges.
        level_mv = known_median(excerpts[0].low_mv[lead])
        free_mv = (0.5 - _CLEAR_SHARE) * sheet.box.height() / sheet.px_per_mv
        middle_mv = excerpts[0].usual_range_mv()[:, lead].mean()
        zero_y = self._zero_y(sheet, level_mv + np.clip(middle_mv - level_mv, -free_mv, free_mv))
        painter.setClipRect(sheet.box)
        unreadable = analyses[sides[0]].unreadable
        marks.shade_covered(painter, sheet, unreadable, recording.fs_hz)
        for (side, analysis), excerpt in zip(analyses.items(), excerpts, strict=True):
            draw_trace(painter, sheet, excerpt, lead, zero_y, hues[side])
            if paper_marks.shows_st(self.queue):
                paper_marks.draw_st_marks(painter, sheet, analysis, zero_y)
        titles = [(comparison.sides[side].title, hues[side]) for side in sides]
        shown = unreadable.within(*map(recording.sample_at, (sheet.start_s, sheet.end_s)))
        if reasons := sorted({*shown.reason[shown.lead == lead].tolist()}):
            titles.append((f"unreadable: {', '.join(reasons)}", colours().muted))
        self._caption(sheet, titles)
        for row, side in enumerate(sides, -len(sides)):
            top = sheet.box.top() + row * ROW_PX
            self._name_row(sheet, top, comparison.sides[side].letter, hues[side])
            paper_marks.draw_beat_row(painter, sheet, top, self.queue, side)

    @property
    def _pixel_ratio(self) -> float:
        device = self.painter.device()
        return device.devicePixelRatioF() if device else 1.0

    def _beat_mv(self, lead: int) -> float:
        beats_uv = self.comparison.analyses[0].trend.stack.uv[lead]
        some_uv = beats_uv[:, :: beats_uv.shape[1] // 200 + 1]
        return float(
            np.nan_to_num(known_median(np.ptp(some_uv, axis=0)) / 1000, nan=_USUAL_BEAT_MV)
        )

    def _fitted(self, sheet: Sheet, height_mv: float) -> Sheet:
        room_mm = _FILLED_SHARE * sheet.box.height() / self.px_per_mm
        gain = next(
            (gain for gain in _GAINS_MM_MV if gain * height_mv <= room_mm), _GAINS_MM_MV[-1]
        )
        return replace(sheet, px_per_mv=gain * self.magnification * self.px_per_mm)

    def _zero_y(self, sheet: Sheet, middle_mv: float) -> float:
        """On a line of the grid."""
        middle_mm = np.nan_to_num(middle_mv) * sheet.px_per_mv / self.px_per_mm
        return round(sheet.box.center().y()) + round(middle_mm) * self.px_per_mm + 0.5

    def _caption(self, sheet: Sheet, titles: Sequence[tuple[str, str]]) -> None:
        """Along the foot, where it hides no R wave."""
        at = sheet.box.bottomLeft() - QPointF(0, ROW_PX)
        for title, colour in titles if sheet.box.height() >= _TITLED_FROM_PX else ():
            at = marks.draw_caption(self.painter, at, title, colour).topRight()
        is_calibrated = self.comparison.recording.leads[sheet.leads[0]].calibrated
        gain = f"{sheet.px_per_mv / self.px_per_mm:g} mm/mV" if is_calibrated else "scale unknown"
        scale = f"{sheet.px_per_s / self.px_per_mm:.3g} mm/s, {gain}"
        self.painter.setFont(plot_font())
        at.setX(sheet.box.right() - self.painter.fontMetrics().horizontalAdvance(scale) - 8)
        marks.draw_caption(self.painter, at, scale, colours().muted)

    def _name_row(self, sheet: Sheet, top: float, name: str, colour: str) -> None:
        """It leaves the painter clipped to the row."""
        self.painter.setClipping(False)
        write(
            self.painter, QRectF(0, top, sheet.box.left(), ROW_PX), name, colour, CENTRE, bold=True
        )
        self.painter.setClipRect(QRectF(sheet.box.left(), top, sheet.box.width(), ROW_PX))
