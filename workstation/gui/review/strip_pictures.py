"""The small picture of each finding on a page of strips."""

from operator import attrgetter

import numpy as np
from PyQt6.QtCore import QRectF, QSize
from PyQt6.QtGui import QColor, QImage, QPainter

from workstation.gui.paper.marks import ROW_PX, draw_beat_labels
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line, pixel_ratio
from workstation.gui.paper.traces import Excerpt, draw_trace
from workstation.gui.plotting import LINE_PX
from workstation.gui.qt_arrays import opaque_image
from workstation.gui.review import trend_lanes
from workstation.gui.theme import colours, tint
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.presentation.medians import beat_and_reference
from workstation.presentation.memo import last_result
from workstation.presentation.strips import finding_leads

_STRIP_S = 7.0
_MOST_LEADS = 2
_LEAST_RANGE_MV = 1.0
_MOST_KEPT = 100
_times_s = attrgetter("start_s", "peak_s", "end_s")


class StripPictures:
    """Each is kept until what it shows has changed. A verdict leaves it as it is."""

    def __init__(self) -> None:
        self._of_rhythm, self._of_st = last_result(_no_pictures), last_result(_no_pictures)

    def of(self, analysis: Analysis, finding: Finding, size: QSize, ratio: float) -> QImage:
        spans_s = map(_times_s, [finding, *finding.episodes[:1]])
        key = finding.kind, finding.leads, *spans_s, size.width(), size.height(), ratio
        if finding.episodes:
            kept = self._of_st(
                analysis.filtered, colours(), analysis.automatic, analysis.beats, analysis.trend
            )
        else:
            kept = self._of_rhythm(analysis.filtered, colours())
            shown_s = finding.peak_s - _STRIP_S / 2, finding.peak_s + _STRIP_S / 2
            rows, beats = slice(*analysis.beat_times_s.searchsorted(shown_s)), analysis.beats
            leads = finding_leads(analysis, finding, _MOST_LEADS)
            key += leads, beats.sample[rows].tobytes(), beats.label[rows].tobytes()
        if key not in kept:
            if len(kept) >= _MOST_KEPT:
                del kept[next(iter(kept))]
            kept[key] = _picture(analysis, finding, size, ratio)
        return kept[key]


def _no_pictures(*drawn_from: object) -> dict[object, QImage]:
    return {}


def _picture(analysis: Analysis, finding: Finding, size: QSize, ratio: float) -> QImage:
    picture = opaque_image(size * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(colours().paper))
    with QPainter(picture) as painter:
        box = QRectF(0, LINE_PX + 2, size.width(), size.height() - LINE_PX - 4)
        (_draw_st if finding.episodes else _draw_strip)(painter, box, analysis, finding)
    return picture


def _draw_strip(painter: QPainter, box: QRectF, analysis: Analysis, finding: Finding) -> None:
    start_s, px_per_s = finding.peak_s - _STRIP_S / 2, box.width() / _STRIP_S
    lanes, leads = box.adjusted(0, ROW_PX - 3, 0, 0), finding_leads(analysis, finding, _MOST_LEADS)
    sheet = Sheet(box=lanes, leads=leads, start_s=start_s, px_per_s=px_per_s)
    colour = analysis.kinds[finding.kind].colour
    painter.fillRect(sheet.span(finding.start_s, finding.end_s), tint(colour, 0.1))
    draw_beat_labels(painter, sheet, box.top() - 2, analysis.beat_times_s, analysis.beats.label)
    excerpt = Excerpt.of(analysis.filtered, analysis.recording, sheet, pixel_ratio(painter))
    for lead in leads if len(excerpt.time_s) else ():
        low, high = np.fmin.reduce(excerpt.low_mv[lead]), np.fmax.reduce(excerpt.high_mv[lead])
        px_per_mv = float(sheet.lane_px / np.fmax(high - low, _LEAST_RANGE_MV))
        lane = Sheet(
            box=sheet.lane(lead),
            leads=(lead,),
            start_s=start_s,
            px_per_s=px_per_s,
            px_per_mv=px_per_mv,
        )
        zero_y = lane.box.center().y() + float(low + high) / 2 * px_per_mv
        draw_trace(painter, lane, excerpt, lead, zero_y, colours().trace)


def _draw_st(painter: QPainter, box: QRectF, analysis: Analysis, finding: Finding) -> None:
    """The median beat at the peak over the reference beat, beside the deviation's course."""
    episode, theme = finding.episodes[0], colours()
    lead, plot = episode.lead, box.adjusted(4, 0, -0.6 * box.width(), 0)
    peak, reference = beat_and_reference(analysis, lead, episode.peak_s)
    # The QRS may run off the tile: it is the ST segment that is to be judged.
    for colour, beat in (theme.reference, reference), (theme.trace, peak):
        if beat is not None:
            x = np.interp(beat.time_s, (-0.25, 0.45), (plot.left(), plot.right()), np.nan, np.nan)
            y = plot.center().y() - beat.mv * plot.height() / 1.5
            draw_line(painter, x, np.where(np.isnan(x), np.nan, y), colour)
    shown_s = max(3 * episode.duration_s, 600.0)
    lane = box.adjusted(0.4 * box.width() + 44, 0, -4, 0)
    start_s = (episode.start_s + episode.end_s - shown_s) / 2
    sheet = Sheet(box=lane, leads=(lead,), start_s=start_s, px_per_s=lane.width() / shown_s)
    painter.fillRect(sheet.span(episode.start_s, episode.end_s), tint(theme.muted, 0.1))
    range_uv = 50 * np.ceil(np.fmax(abs(episode.peak_uv), 150) / 50)
    trend_lanes.draw_deviation(painter, sheet, analysis, float(range_uv))
