"""When Python searches for garbage. A full search stalls the window for several frames."""

import gc

_NEVER = 1 << 30


def search_only_young_objects() -> None:
    """From now on, what the modules hold is never searched, and the rest only by `search_all`."""
    gc.freeze()
    gc.set_threshold(*gc.get_threshold()[:2], _NEVER)


def search_all() -> None:
    """A recording that was closed is the only large thing that needs it."""
    if gc.get_threshold()[2] == _NEVER:
        gc.collect()
