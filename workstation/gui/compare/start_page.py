"""What the tab shows until there is a comparison."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QGridLayout, QMenu, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from workstation.gui.commands import button, menu_button
from workstation.gui.labels import label

_WHAT = (
    "Run two to four sets of methods on this recording, step through where they disagree, and "
    "take the better answer. Nothing in your review changes until you do."
)
_PURPOSES = (
    "The filter in use against WAF and the morphology pair. Which leaves ST as it is?",
    "The detector in use against summed wavelet and phase portrait. Which errs least?",
    "The methods in use against any other method, a preset or a pipeline of your own.",
)
_WIDTH_IN_LINES = 46


class StartPage(QWidget):
    def __init__(self, ready_made: Sequence[QAction], add_menu: QMenu) -> None:
        super().__init__()
        self.buttons: list[QToolButton] = [button(a, a.iconText(), "primary") for a in ready_made]
        self.buttons.append(menu_button(add_menu, "Something Else", "outlined"))
        self.activity = label(role="heading")
        heading, what = label("Compare methods", "heading"), label(_WHAT)
        font = heading.font()
        font.setPointSizeF(1.6 * font.pointSizeF())
        heading.setFont(font)
        line_px, page = self.fontMetrics().height(), QWidget()
        page.setFixedWidth(_WIDTH_IN_LINES * line_px)
        grid = QGridLayout(page)
        grid.setSpacing(line_px)
        grid.setColumnStretch(1, 1)
        what.setWordWrap(True)
        grid.addWidget(heading, 0, 0, 1, 2)
        grid.addWidget(what, 1, 0, 1, 2)
        for row, (choice, purpose) in enumerate(zip(self.buttons, _PURPOSES, strict=True), 2):
            choice.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            choice.setMinimumSize(choice.sizeHint().width() + 2 * line_px, round(2.4 * line_px))
            (text := label(purpose, "muted")).setWordWrap(True)
            grid.addWidget(choice, row, 0)
            grid.addWidget(text, row, 1)
        grid.addWidget(self.activity, grid.rowCount(), 0, 1, 2)
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        layout.addWidget(page, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
