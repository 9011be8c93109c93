"""The tiles: a template's beats laid over each other, and one beat among its neighbours."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation import wording
from workstation.gui.paper.marks import ROW_PX, draw_beat_labels, draw_caption
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line
from workstation.gui.session import Session
from workstation.gui.templates.grouping import Template
from workstation.gui.templates.snippets import Snippets
from workstation.gui.theme import colours, plot_font, tint
from workstation.model.arrays import Floats, Ints, known_median

_TEMPLATE_S = (0.26, 0.44)
_CONTEXT_S = (1.5, 1.5)
_MOST_SUPERIMPOSED = 20
_TEXT_PX = 18
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


class Tiles:
    """All to one scale, so that heights can be compared, unless a tile says that it is shrunk."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.snippets = Snippets(session)
        self._extent_mv = (-1.0, 1.0)

    def rescale(self, templates: list[Template]) -> None:
        """To fit the commonest beats, with room for taller ones."""
        if templates:
            largest = sorted(templates, key=lambda template: -len(template.rows))[:3]
            common = (t for t in largest if len(t.rows) >= len(largest[0].rows) / 20)
            medians = (
                known_median(self.snippets.now(_examples(t), _TEMPLATE_S), 0) for t in common
            )
            usual_mv = np.concatenate(list(medians))
            low, high = (
                np.fmin.reduce(usual_mv, initial=-0.2),
                np.fmax.reduce(usual_mv, initial=0.2),
            )
            self._extent_mv = low - 0.2 * (high - low), high + 0.15 * (high - low)

    def draw_template(self, painter: QPainter, box: QRectF, template: Template) -> None:
        analysis, theme = self._session.analysis, colours()
        assert analysis
        count, colour = len(template.rows), QColor(theme.labels[template.label])
        heading = QRectF(box.left() + 7, box.top() + 3, box.width() - 14, _TEXT_PX)
        painter.setFont(plot_font(bold=True))
        badge = QRectF(heading.left(), heading.top() + 1, 18, 16)
        painter.fillRect(badge, colour)
        painter.setPen(QColor(theme.panel))
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, template.label)
        painter.setPen(QColor(theme.text))
        painter.drawText(heading.adjusted(24, 0, 0, 0), _MIDDLE, f"{count:,}")
        painter.setFont(plot_font())
        painter.setPen(QColor(theme.muted))
        share = wording.percent(count, len(analysis.beats))
        painter.drawText(heading, _MIDDLE | Qt.AlignmentFlag.AlignRight, share)
        if (beats_mv := self.snippets.soon(_examples(template), _TEMPLATE_S)) is None:
            return
        median_mv, plot = known_median(beats_mv, 0), box.adjusted(5, _TEXT_PX + 4, -5, -4)
        extent_mv, shrunk = self._fitted(median_mv)
        painter.setClipRect(plot)
        for mv in beats_mv:
            _draw_beat(painter, plot, mv, extent_mv, tint(colour.name(), 0.45))
        if template.group >= 0:
            _draw_beat(painter, plot, median_mv, extent_mv, theme.trace)
        if remark := " ".join(filter(None, ("Unmatched" if template.group < 0 else "", shrunk))):
            left = plot.right() - painter.fontMetrics().horizontalAdvance(remark) - 8
            draw_caption(painter, QPointF(left, plot.bottom() - ROW_PX), remark, theme.muted)

    def draw_beat(self, painter: QPainter, box: QRectF, row: int) -> None:
        session, analysis, theme = self._session, self._session.analysis, colours()
        assert analysis
        time_s, (before_s, after_s) = float(analysis.beat_times_s[row]), _CONTEXT_S
        px_per_s = box.width() / (before_s + after_s)
        sheet = Sheet(box=box, leads=(0,), start_s=time_s - before_s, px_per_s=px_per_s)
        painter.fillRect(sheet.span(time_s - 0.12, time_s + 0.14), tint(theme.accent, 0.1))
        labels = analysis.beats.label
        draw_beat_labels(
            painter, sheet, box.top(), analysis.beat_times_s, labels, analysis.corrected
        )
        foot = QRectF(box.left() + 5, box.bottom() - _TEXT_PX, box.width() - 10, _TEXT_PX - 2)
        painter.setFont(plot_font())
        painter.setPen(QColor(theme.muted))
        painter.drawText(foot, _MIDDLE, session.clock.text(time_s))
        interval = wording.milliseconds(analysis.beats.rr_s[row])
        painter.drawText(foot, _MIDDLE | Qt.AlignmentFlag.AlignRight, interval)
        if (beats_mv := self.snippets.soon(np.array([row]), _CONTEXT_S)) is not None:
            extent_mv, shrunk = self._fitted(np.array_split(beats_mv[0], 9)[4])
            painter.drawText(foot, Qt.AlignmentFlag.AlignCenter, shrunk)
            plot = box.adjusted(0, ROW_PX - 1, 0, 2 - _TEXT_PX)
            painter.setClipRect(plot)
            _draw_beat(painter, plot, beats_mv[0], extent_mv, theme.trace)

    def _fitted(self, mv: Floats) -> tuple[tuple[float, float], str]:
        """The usual range, shifted and widened until the beat fits, and a note if it is shrunk."""
        low, high = np.fmin.reduce(mv, initial=0), np.fmax.reduce(mv, initial=0)
        usual_low, usual_high = self._extent_mv
        factor = next((f for f in (1, 2, 4) if high - low <= f * (usual_high - usual_low)), 8)
        shift = min(low - factor * usual_low, 0) + max(high - factor * usual_high, 0)
        extent_mv = factor * usual_low + shift, factor * usual_high + shift
        return extent_mv, {1: "", 2: "×½", 4: "×¼", 8: "×⅛"}[factor]


def _draw_beat(
    painter: QPainter, box: QRectF, mv: Floats, extent_mv: tuple[float, float], colour: str | QColor
) -> None:
    low, high = extent_mv
    y = box.bottom() - np.clip((mv - low) / (high - low), -1, 2) * box.height()
    draw_line(painter, np.linspace(box.left(), box.right(), len(mv)), y, colour)


def _examples(template: Template) -> Ints:
    """Some of its beats, spread evenly over the recording."""
    count = min(len(template.rows), _MOST_SUPERIMPOSED)
    return template.rows[np.arange(count) * len(template.rows) // count]
