"""Doing something a little later."""

from collections.abc import Callable

from PyQt6.QtCore import QObject, QTimer


def timer(owner: QObject, slot: Callable[[], object]) -> QTimer:
    """It fires once after each `start`, and goes with its owner."""
    made = QTimer(owner)
    made.setSingleShot(True)
    made.timeout.connect(slot)
    return made
