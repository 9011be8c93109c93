"""Where the twelve standard leads stand on a page, and which of them look at the same wall."""

from collections.abc import Sequence

_COLUMNS = (("i", "ii", "iii"), ("avr", "avl", "avf"), ("v1", "v2", "v3"), ("v4", "v5", "v6"))
# Cabrera's order for the limb leads, and then across the chest.
_CONTIGUOUS = ("avl", "i", "avr", "ii", "avf", "iii", "v1", "v2", "v3", "v4", "v5", "v6")
_ROWS = 3
_MOST_LEADS = 12


def page_columns(lead_names: Sequence[str]) -> list[tuple[int, ...]]:
    """Columns of three leads: as on any 12-lead ECG, or else in the recording's order."""
    order = _ordered(lead_names, [name for column in _COLUMNS for name in column])[:_MOST_LEADS]
    return [tuple(order[first : first + _ROWS]) for first in range(0, len(order), _ROWS)]


def contiguous_order(lead_names: Sequence[str]) -> list[int]:
    return _ordered(lead_names, _CONTIGUOUS)


def rhythm_lead(lead_names: Sequence[str]) -> int:
    return _ordered(lead_names, ["ii"])[0]


def _ordered(lead_names: Sequence[str], standard: Sequence[str]) -> list[int]:
    """Leads of other names follow the standard ones."""
    places = {name: place for place, name in enumerate(standard)}
    names = [
        name.lower().removeprefix("ecg").removeprefix("lead").strip(" _-") for name in lead_names
    ]
    return sorted(range(len(names)), key=lambda lead: places.get(names[lead], len(places)))
