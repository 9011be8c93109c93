"""When Python searches for garbage. A full search stalls the window for several frames."""

import gc

from PyQt6.QtCore import QTimer

_YOUNG_OBJECTS = 5000
_NEVER = 1 << 30
_SLOTS_RELEASED_MS = 100


def search_only_young_objects() -> None:
    """From now on, what the modules hold is never searched, and the rest only on request."""
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS, gc.get_threshold()[1], _NEVER)


def search_young_if_nearly_due() -> None:
    """For a pause, so that the search does not fall due while a key is being answered."""
    (objects, searches, _), (most_objects, most_searches, _) = gc.get_count(), gc.get_threshold()
    if objects > most_objects / 2:
        gc.collect(generation=int(searches >= most_searches))


def search_all_soon() -> None:
    """For a recording that was closed. PyQt lets go of its widgets' slots only after a moment."""
    if gc.get_threshold()[2] == _NEVER:
        QTimer.singleShot(_SLOTS_RELEASED_MS, gc.collect)
