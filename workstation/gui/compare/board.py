"""The scoreboard as a table. The best of each row is bold."""

from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QTextBrowser

from workstation.comparison.scoreboard import Figure, Group, scoreboard
from workstation.comparison.sides import Comparison
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.theme import colours

_VALUE_PERCENT = {2: 20, 3: 17, 4: 14}
_NOTHING_TO_SCORE = (
    "Se and +P appear once you have decided a beat or an episode, or for a record that comes "
    "with annotations."
)


class Board(QTextBrowser):
    def __init__(self, queue: DisagreementQueue) -> None:
        super().__init__()
        self._queue, self._html = queue, ""
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for signal in queue.listed, queue.session.display_changed:
            signal.connect(self._show)

    def _show(self) -> None:
        if not (comparison := self._queue.comparison):
            return
        groups = scoreboard(comparison, self._queue.reviewed)
        rows = "".join(_group(comparison, group) for group in groups if group.figures)
        if not (comparison.annotated or self._queue.reviewed):
            rows = _note(comparison, _NOTHING_TO_SCORE) + rows
        html = f'<table width="100%" cellspacing="0" cellpadding="1">{rows}</table>'
        if html != self._html and (bar := self.verticalScrollBar()):
            self._html, scrolled_to = html, bar.value()
            self.setHtml(html)
            bar.setValue(scrolled_to)


def _group(comparison: Comparison, group: Group) -> str:
    theme, percent = colours(), _VALUE_PERCENT[len(comparison.sides)]
    rest = 100 - percent * len(comparison.sides)
    letters = "".join(
        f'<th width="{percent}%" align="right" style="color:{colour}">{side.letter}&nbsp;</th>'
        for side, colour in zip(comparison.sides, theme.series, strict=False)
    )
    title = f'<th width="{rest}%" align="left">{escape(group.title)}</th>'
    heading = f'<tr bgcolor="{theme.window}">{title}{letters}</tr>'
    return heading + "".join(map(_figure, group.figures)) + _note(comparison, group.note)


def _figure(figure: Figure) -> str:
    cells = "".join(
        f'<td align="right" style="white-space:nowrap; font-weight:{700 if is_best else 400}">'
        f"&nbsp;{escape(text)}&nbsp;</td>"
        for text, is_best in zip(figure.texts, figure.best, strict=True)
    )
    return f"<tr><td>{escape(figure.title)}</td>{cells}</tr>"


def _note(comparison: Comparison, text: str) -> str:
    cell = f'<td colspan="{len(comparison.sides) + 1}" style="color:{colours().muted}">'
    return f"<tr>{cell}{escape(text)}</td></tr>" if text else ""
