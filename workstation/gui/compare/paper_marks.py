"""What a side has to say of each beat, written on the paper."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QPainter

from workstation import wording
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.compare.signs import WRONG, verdict_colour
from workstation.gui.paper import marks
from workstation.gui.paper.marks import ROW_PX
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes
from workstation.gui.plotting import CENTRE, write
from workstation.gui.theme import colours, pen, tint
from workstation.model.analysis import Analysis

_LEVELS_FROM_PX = 48
_ST_MARKS_FROM_PX_PER_S = 60


def draw_beat_row(
    painter: QPainter, sheet: Sheet, top: float, queue: DisagreementQueue, side: int
) -> None:
    """A side's labels and ST levels. A box marks a beat on which the sides disagree."""
    assert queue.shown is not None
    comparison, places, theme = queue.shown.comparison, queue.shown.places, colours()
    table, analysis = comparison.beats, comparison.analyses[side]
    marks.draw_beat_labels(painter, sheet, top, analysis.beat_times_s, analysis.beats.label)
    rows = marks.visible(sheet, table.time_s)
    x, labels = sheet.x(table.time_s[rows]), table.label[:, rows]
    listed = marks.visible(sheet, places.time_s)
    wrong_rows = places.item[listed][
        (queue.verdicts[side, listed] < 0) & places[listed].is_on_a_beat
    ]
    for n in np.flatnonzero((labels != labels[0]).any(axis=0)):
        box, colour = QRectF(round(x[n]) - 7, top + 1, 14, ROW_PX - 3), theme.muted
        if not labels[side, n]:
            write(painter, box, "–", theme.text, CENTRE)
        if rows.start + n in wrong_rows:
            colour = verdict_colour(False)
            write(painter, box.translated(-10, 0), WRONG, colour, CENTRE, bold=True)
            box.setLeft(box.left() - 9)
        painter.setPen(pen(colour))
        painter.drawRect(box)
    if shows_st(queue):
        _draw_levels(painter, sheet, top, queue, side)


def shows_st(queue: DisagreementQueue) -> bool:
    """ST figures would only clutter a question of beats."""
    if one := queue.current:
        return one.lead is not None
    return queue.comparison is not None and not {*queue.comparison.stages} <= {
        "qrs",
        "labels",
        "rhythm",
    }


def _draw_levels(
    painter: QPainter, sheet: Sheet, top: float, queue: DisagreementQueue, side: int
) -> None:
    assert queue.comparison
    table, lead = queue.comparison.beats, sheet.leads[0]
    rows = marks.visible(sheet, table.time_s)
    x, levels_uv = sheet.x(table.time_s[rows]), table.level_uv[side, lead, rows]
    has_room = np.diff(x, append=sheet.box.right() + 4) >= _LEVELS_FROM_PX
    for n in np.flatnonzero(has_room & np.isfinite(levels_uv)):
        is_apart = bool(table.spread_uv[lead, rows.start + n] > queue.st_apart_uv)
        colour = colours().series[side] if is_apart else colours().muted
        box = QRectF(x[n] + 8, top, _LEVELS_FROM_PX, ROW_PX)
        write(painter, box, wording.number(levels_uv[n], signed=True), colour, bold=is_apart)


def draw_st_marks(painter: QPainter, sheet: Sheet, analysis: Analysis, zero_y: float) -> None:
    """For each beat, its isoelectric level carried over to the ST point, and the step from it."""
    if sheet.px_per_s < _ST_MARKS_FROM_PX_PER_S:
        return
    recording, lead, colour = analysis.recording, sheet.leads[0], colours().text
    rows = marks.visible(sheet, analysis.beat_times_s)
    times_s, level_uv = analysis.beat_times_s[rows], analysis.st.level_uv[lead, rows]
    iso_s, point_s = (times_s + s[lead, rows] for s in (analysis.waves.iso_s, analysis.st.point_s))
    known = np.isfinite(iso_s + point_s + level_uv)
    start = recording.sample_at(sheet.start_s - 1)
    mv = analysis.filtered.read(start, recording.sample_at(sheet.end_s + 1))[lead]
    iso_mv = np.interp(iso_s[known], (start + np.arange(len(mv))) / recording.fs_hz, mv)
    iso_y, left, right = (
        zero_y - iso_mv * sheet.px_per_mv,
        sheet.x(iso_s[known]),
        sheet.x(point_s[known]),
    )
    painter.setPen(pen(tint(colour, 0.55)))
    for y, from_x, to_x in zip(iso_y.tolist(), left.tolist(), right.tolist(), strict=True):
        painter.drawLine(QPointF(from_x, y), QPointF(to_x, y))
    draw_strokes(painter, right, iso_y, iso_y - level_uv[known] / 1000 * sheet.px_per_mv, colour)
