"""The smoothed signal that the rhythm methods share. P waves stand out in it from noise and hum."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from workstation import Bools, Ecg
from workstation_plugins.bands import Series
from workstation_plugins.few_leads import with_stand_ins
from workstation_plugins.usable import usable_of

Result = TypeVar("Result")

_HIGH_HZ, _RATE_HZ = 18.0, 125.0


@dataclass(frozen=True, eq=False)
class Smooth:
    """Of four leads at most."""

    signal: Series
    usable: Bools
    """At the piece's own rate."""
    lead_names: tuple[str, ...]


def once_a_piece(compute: Callable[[Ecg], Result]) -> Callable[[Ecg], Result]:
    """Every method scans the same `Ecg`. The result lasts as long, and must not refer to it."""
    results = WeakKeyDictionary[Ecg, Result]()

    @wraps(compute)
    def kept(ecg: Ecg) -> Result:
        if ecg not in results:
            results[ecg] = compute(ecg)
        return results[ecg]

    return kept


@once_a_piece
def smoothed(ecg: Ecg) -> Smooth:
    few = with_stand_ins(ecg)
    return Smooth(low_passed(few), usable_of(few), few.lead_names)


def low_passed(ecg: Ecg) -> Series:
    """The same filter, on every lead."""
    return Series.of(ecg).low_pass(_HIGH_HZ, _RATE_HZ)
