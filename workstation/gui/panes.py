"""Arranging widgets: in a column, in a row, or in panes whose sizes are remembered."""

from collections.abc import Sequence

from PyQt6.QtCore import QByteArray, Qt
from PyQt6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from workstation.gui import preferences


def column(*widgets: QWidget, into: QWidget | None = None, stretching: int = -1) -> QWidget:
    """Edge to edge. One of them, by default the last, takes the room that is left."""
    holder = into or QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget, int(widget is widgets[stretching]))
    return holder


def row(*widgets: QWidget, into: QWidget | None = None, stretching: int = -1) -> QWidget:
    """A bar of buttons and labels."""
    holder = into or QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(6, 2, 8, 2)
    layout.setSpacing(3)
    for widget in widgets:
        layout.addWidget(widget, int(widget is widgets[stretching]))
    return holder


def panes(
    name: str, direction: Qt.Orientation, shares: Sequence[tuple[QWidget, float]]
) -> QSplitter:
    splitter = QSplitter(direction)
    for widget, _ in shares:
        splitter.addWidget(widget)
    # Sizes larger than any screen are taken as proportions.
    splitter.setSizes([round(10_000 * share) for _, share in shares])
    splitter.restoreState(preferences.recall(f"panes/{name}", QByteArray()))
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(1)
    splitter.splitterMoved.connect(
        lambda: preferences.remember(f"panes/{name}", splitter.saveState())
    )
    return splitter
