"""The tiles: a template's beats laid over each other, and one beat among its neighbours."""

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation import wording
from workstation.gui.paper.marks import draw_beat_labels
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.traces import draw_line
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
    """All to one scale, so that heights can be compared from tile to tile."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.snippets = Snippets(session)
        self._extent_mv = (-1.0, 1.0)

    def rescale(self, templates: list[Template]) -> None:
        """To fit the commonest beats, with room for taller ones."""
        if templates:
            rows = _examples(max(templates, key=lambda template: len(template.rows)))
            usual_mv = known_median(self.snippets.now(rows, _TEMPLATE_S), 0)
            low, high = (
                np.fmin.reduce(usual_mv, initial=-0.2),
                np.fmax.reduce(usual_mv, initial=0.2),
            )
            self._extent_mv = low - 0.55 * (high - low), high + 0.35 * (high - low)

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
        if template.group < 0:
            foot = heading.translated(0, box.height() - _TEXT_PX - 6)
            painter.drawText(foot, _MIDDLE, "Unmatched shapes")
        if (beats_mv := self.snippets.soon(_examples(template), _TEMPLATE_S)) is not None:
            plot = box.adjusted(5, _TEXT_PX, -5, 0)
            for mv in beats_mv:
                self._draw_beat(painter, plot, mv, tint(colour.name(), 0.4))
            if template.group >= 0:
                self._draw_beat(painter, plot, known_median(beats_mv, 0), theme.trace)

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
            self._draw_beat(painter, box.adjusted(0, 6, 0, -4), beats_mv[0], theme.trace)

    def _draw_beat(self, painter: QPainter, box: QRectF, mv: Floats, colour: str | QColor) -> None:
        low, high = self._extent_mv
        y = box.bottom() - np.clip((mv - low) / (high - low), -1, 2) * box.height()
        draw_line(painter, np.linspace(box.left(), box.right(), len(mv)), y, colour)


def _examples(template: Template) -> Ints:
    """From all over the recording."""
    count = min(len(template.rows), _MOST_SUPERIMPOSED)
    return template.rows[np.arange(count) * len(template.rows) // count]
