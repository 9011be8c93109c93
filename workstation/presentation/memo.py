"""Keeping what was worked out from a part of the analysis, for as long as that part stays."""

from collections.abc import Callable
from functools import wraps
from operator import is_
from typing import TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


def last_result(function: Callable[[*Arguments], Result]) -> Callable[[*Arguments], Result]:
    """Calls it again only for other objects. Comparing their contents would cost as much."""
    last: list[tuple[tuple[*Arguments], Result]] = []

    @wraps(function)
    def remembering(*arguments: *Arguments) -> Result:
        if not last or not all(map(is_, arguments, last[0][0])):
            last[:] = [(arguments, function(*arguments))]
        return last[0][1]

    return remembering
