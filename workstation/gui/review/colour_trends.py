"""Trends as pictures: a lead's ST deviation as a band, and its median beats stacked.

In the stack, time runs across and the beat down. Colour is the difference from the usual beat. An
episode swells and fades in the ST segment alone. A change of posture is a sharp edge that runs
through the QRS as well, and stays.
"""

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.paper.sheet import Sheet
from workstation.gui.qt_arrays import image_by_table
from workstation.gui.theme import colours, plot_font
from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.trend import BeatStack, Trend

_FULL_COLOUR_UV = 170.0
_FULL_MAP_COLOUR_UV = 200.0
_ROWS = (BeatStack.OFFSET_S >= -0.06) & (BeatStack.OFFSET_S <= 0.38)
_WAVES_S = {"QRS": 0.0, "ST": 0.13, "T": 0.29}
# The QRS and the T wave vary far more than the ST segment, and would outshine it.
_DAMPING = np.interp(BeatStack.OFFSET_S[_ROWS], (0.035, 0.06, 0.17, 0.25), (0.45, 1, 1, 0.4))
_UNMEASURED = 255


def draw_stack(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    stack, lead = analysis.trend.stack, sheet.leads[0]
    first = max(int(sheet.start_s / stack.STEP_S), 0)
    stop = min(int(sheet.end_s / stack.STEP_S) + 1, len(stack))
    if stop <= first:
        return
    uv = stack.uv[lead, _ROWS, first:stop]
    change_uv = _columns(uv, int(sheet.box.width())) - _usual_uv(analysis, lead)[:, None]
    share = change_uv * _DAMPING[:, None] / _FULL_COLOUR_UV
    _draw_shades(painter, sheet, share, first * stack.STEP_S, stop * stack.STEP_S)
    if sheet.box.height() >= 48:
        _name_waves(painter, sheet.box)


def draw_map(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    """A lead's ST deviation as a band of colour. Each pixel shows its largest deviation."""
    step_s, deviation_uv = Trend.STEP_S, analysis.deviation_uv[sheet.leads[0]]
    first = max(int(sheet.start_s / step_s), 0)
    stop = min(int(sheet.end_s / step_s) + 1, len(deviation_uv))
    if stop > first:
        count = min(max(int(sheet.box.width()), 1), stop - first)
        edges, shown_uv = np.arange(count) * (stop - first) // count, deviation_uv[first:stop]
        high_uv, low_uv = np.fmax.reduceat(shown_uv, edges), np.fmin.reduceat(shown_uv, edges)
        share = np.where(high_uv > -low_uv, high_uv, low_uv) / _FULL_MAP_COLOUR_UV
        _draw_shades(painter, sheet, share[None], first * step_s, stop * step_s)


def _draw_shades(
    painter: QPainter, sheet: Sheet, share: Floats, start_s: float, end_s: float
) -> None:
    """(rows, columns) from −1, the full colour of depression, to 1."""
    shades = np.nan_to_num(127 + 127 * np.clip(share, -1, 1), nan=_UNMEASURED).astype(np.uint8)
    image = image_by_table(np.ascontiguousarray(shades), _colour_table())
    left, right = sheet.x(start_s), sheet.x(end_s)
    painter.save()
    painter.setClipRect(sheet.box)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(QRectF(left, sheet.box.top(), right - left, sheet.box.height()), image)
    painter.restore()


def _usual_uv(analysis: Analysis, lead: int) -> Floats:
    """The beat of the reference span, or else the median of those with little ST deviation."""
    stack = analysis.trend.stack
    if span_s := analysis.automatic.st.reference_s:
        quiet = np.abs(stack.time_s - sum(span_s) / 2) <= (span_s[1] - span_s[0] + stack.STEP_S) / 2
    else:
        size_uv = np.abs(
            np.interp(stack.time_s, analysis.trend.time_s, analysis.deviation_uv[lead])
        )
        quiet = size_uv <= known_median(size_uv)
    steps = np.flatnonzero(quiet & np.isfinite(stack.uv[lead, 0]))
    steps = steps if len(steps) else np.arange(len(stack))
    return known_median(stack.uv[lead][:, steps[:: len(steps) // 500 + 1]][_ROWS])


def _columns(uv: Floats, most: int) -> Floats:
    """Neighbouring beats averaged, so that there are no more than there are pixels."""
    if uv.shape[1] <= most:
        return uv
    first = np.arange(most) * uv.shape[1] // most
    counts = np.add.reduceat(np.isfinite(uv[0]), first)
    return np.add.reduceat(np.nan_to_num(uv), first, axis=1) / np.where(counts, counts, np.nan)


def _colour_table() -> list[int]:
    theme = colours()
    anchors = np.array(
        [QColor(c).getRgb()[:3] for c in (theme.depression, theme.panel, theme.elevation)]
    )
    share = np.linspace(-1, 1, _UNMEASURED)
    # Small changes stay pale, so that the eye goes to those that matter.
    eased = np.sign(share) * np.abs(share) ** 1.4
    rgb = np.column_stack([np.interp(eased, (-1, 0, 1), part) for part in anchors.T]).astype(int)
    return [*(QColor(*colour).rgb() for colour in rgb.tolist()), QColor(theme.rule).rgb()]


def _name_waves(painter: QPainter, box: QRectF) -> None:
    painter.setFont(plot_font())
    painter.setPen(QColor(colours().muted))
    ends_s = BeatStack.OFFSET_S[_ROWS][[0, -1]]
    for name, offset_s in _WAVES_S.items():
        y = float(np.interp(offset_s, ends_s, (box.top(), box.bottom())))
        place = QRectF(0, y - 7, box.left() - 4, 14)
        painter.drawText(place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, name)
