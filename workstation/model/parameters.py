"""The one description of a parameter, from which forms, validation and listings come."""

import math
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from typing import Any, TypeVar

from workstation.errors import ConfigError

Value = bool | int | float | str
V = TypeVar("V", bool, int, float, str)
_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True, kw_only=True)
class Parameter:
    name: str
    kind: type[Value]
    default: Value
    help: str = ""
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[Value, ...] = ()
    is_file: bool = False

    @property
    def accepts(self) -> str:
        if self.choices:
            return "one of " + ", ".join(map(str, self.choices))
        if self.kind is bool:
            return "true or false"
        if self.kind is str:
            return "a file's path" if self.is_file else "text"
        words = ["a whole number" if self.kind is int else "a number"]
        words += [f"from {self.low:g}"] if self.low > -math.inf else []
        words += [f"up to {self.high:g}"] if self.high < math.inf else []
        return " ".join([*words, self.unit]).strip()

    def checked(self, given: object) -> Value:
        """A value from a file, a form or a command line, as this parameter's type."""
        value = self._converted(given)
        valid = value is not None and (not self.choices or value in self.choices)
        if isinstance(value, int | float):
            valid = valid and math.isfinite(value) and self.low <= value <= self.high
        if value is None or not valid:
            raise ConfigError(f"{self.name} must be {self.accepts}, not {given!r}")
        return value

    def _converted(self, given: object) -> Value | None:
        if self.kind is str:
            return given if isinstance(given, str) else None
        if self.kind is bool:
            return _WORDS.get(str(given).strip().lower())
        try:
            number = float(str(given))
        except ValueError:
            return None
        if self.kind is float:
            return number
        return int(number) if number.is_integer() else None


def parameter(
    default: V,
    help: str,
    *,
    unit: str = "",
    low: float = -math.inf,
    high: float = math.inf,
    choices: tuple[V, ...] = (),
    is_file: bool = False,
) -> V:
    """Declare a method's parameter. With `is_file`, editing that file reruns the method."""
    details = {"help": help, "unit": unit, "low": low, "high": high, "choices": choices}
    return field(default=default, metadata=details | {"is_file": is_file})


def parameters_of(method: Any) -> dict[str, Parameter]:
    """Of a method or its class."""
    return dict(_declared(method if isinstance(method, type) else type(method)))


def values_of(method: Any) -> dict[str, Value]:
    return {name: getattr(method, name) for name in parameters_of(method)}


@cache
def _declared(method: Any) -> dict[str, Parameter]:
    kinds = {key: kind for kind in (bool, int, float, str) for key in (kind, kind.__name__)}
    found = {}
    for item in fields(method):
        if item.type not in kinds or item.default is MISSING:
            raise TypeError(f"{item.name} must be a bool, int, float or str with a default")
        found[item.name] = Parameter(
            name=item.name, kind=kinds[item.type], default=item.default, **item.metadata
        )
    return found
