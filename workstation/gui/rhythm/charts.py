"""The tachogram, the two histograms and the Poincaré plot."""

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter, QWheelEvent

from workstation.gui.paper.grid import draw_time_axis
from workstation.gui.paper.marks import visible
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_boxes
from workstation.gui.plotting import Scale
from workstation.gui.review.rhythm_marks import draw_rhythms
from workstation.gui.rhythm.chart import Axis, BeatChart
from workstation.gui.rhythm.intervals import Intervals
from workstation.gui.session import Session
from workstation.gui.theme import colours
from workstation.gui.trend_zoom import TrendZoom
from workstation.model.beats import LABELS

_ALL = slice(0, None)
_BAR_PX = 3
_PERCENT_RANGE = (20.0, 220.0)


class Tachogram(BeatChart):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "RR interval, ms")
        self.zoom = TrendZoom(session.recording.duration_s, self.clear_brush)

    def sheet(self) -> Sheet:
        px_per_s = self.box.width() / self.zoom.shown_s
        return Sheet(box=self.box, leads=(0,), start_s=self.zoom.start_s, px_per_s=px_per_s)

    def shown_state(self) -> object:
        analysis = self.session.analysis
        return self.zoom.start_s, self.zoom.shown_s, analysis and analysis.findings

    def axes(self, intervals: Intervals) -> tuple[slice, Axis, Axis]:
        rows = visible(sheet := self.sheet(), intervals.time_s)
        since_s = np.empty(rows.stop - rows.start, np.float32)
        np.subtract(intervals.time_s[rows], sheet.start_s, out=since_s, casting="same_kind")
        across = Axis(since_s, Scale((0, sheet.duration_s), (sheet.left, sheet.right)))
        return rows, across, Axis(intervals.rr_ms[rows], _upwards(self.box, intervals))

    def draw(self, painter: QPainter, intervals: Intervals) -> None:
        self.draw_y_axis(painter, _upwards(self.box, intervals))
        draw_time_axis(painter, self.sheet(), self.session.clock)
        if analysis := self.session.analysis:
            draw_rhythms(painter, self.sheet(), analysis.findings, analysis.kinds, named=True)
        self.draw_points(painter, intervals)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        assert event
        self.zoom.turn(event, self.sheet().time_at(event.position().x()))


class Poincare(BeatChart):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "RR against the RR before, ms")

    def axes(self, intervals: Intervals) -> tuple[slice, Axis, Axis]:
        across = Axis(intervals.previous_ms, _across(self.box, intervals))
        return _ALL, across, Axis(intervals.rr_ms, _upwards(self.box, intervals))

    def draw(self, painter: QPainter, intervals: Intervals) -> None:
        self.draw_x_axis(painter, _across(self.box, intervals))
        self.draw_y_axis(painter, _upwards(self.box, intervals))
        self.draw_points(painter, intervals)


class Histogram(BeatChart):
    """Of the intervals. Heights are logarithmic, so that one odd beat shows beside thousands."""

    def axes(self, intervals: Intervals) -> tuple[slice, Axis, None]:
        return _ALL, Axis(intervals.rr_ms, _across(self.box, intervals)), None

    def draw(self, painter: QPainter, intervals: Intervals) -> None:
        (rows, x, _), box = self.places(intervals), self.box
        self.draw_x_axis(painter, self.axes(intervals)[1].scale)
        bar_count = int(box.width()) // _BAR_PX + 1
        cells = (x - box.left()).astype(np.int32) // _BAR_PX * len(LABELS) + intervals.label[rows]
        counts = np.bincount(cells, minlength=bar_count * len(LABELS)).reshape(-1, len(LABELS))
        decades = np.log10(max(counts.max(), 10))
        height = Scale((-0.4, decades), (box.bottom(), box.top()))
        for decade in range(int(decades) + 1):
            self.draw_y_tick(painter, height(float(decade)), f"{10**decade:,}".replace(",000", "k"))
        # In each bar the commonest label is drawn first, so that none covers a rarer one.
        names, theme = [*LABELS], colours()
        for place in np.argsort(-counts, kind="stable").T:
            count = counts[np.arange(bar_count), place]
            for label in range(len(LABELS)):
                bars = np.flatnonzero((place == label) & (count > 0))
                left, top = box.left() + bars * _BAR_PX, height(np.log10(count[bars])).round()
                draw_boxes(
                    painter, left, top, _BAR_PX, box.bottom() - top, theme.labels[names[label]]
                )


class Prematurity(Histogram):
    def axes(self, intervals: Intervals) -> tuple[slice, Axis, None]:
        scale = Scale(_PERCENT_RANGE, (self.box.left(), self.box.right()))
        return _ALL, Axis(intervals.percent, scale), None


def _upwards(box: QRectF, intervals: Intervals) -> Scale:
    return Scale((0.0, intervals.range_ms), (box.bottom(), box.top()))


def _across(box: QRectF, intervals: Intervals) -> Scale:
    return Scale((0.0, intervals.range_ms), (box.left(), box.right()))
