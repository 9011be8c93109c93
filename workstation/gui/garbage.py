"""When Python searches for garbage. A full search stalls the window for several frames."""

import gc

from PyQt6.QtCore import QTimer

_NEVER = 1 << 30
_SLOTS_RELEASED_MS = 100


def search_only_young_objects() -> None:
    """From now on, what the modules hold is never searched, and the rest only on request."""
    gc.freeze()
    gc.set_threshold(*gc.get_threshold()[:2], _NEVER)


def search_all_soon() -> None:
    """For a recording that was closed. PyQt lets go of its widgets' slots only after a moment."""
    if gc.get_threshold()[2] == _NEVER:
        QTimer.singleShot(_SLOTS_RELEASED_MS, gc.collect)
