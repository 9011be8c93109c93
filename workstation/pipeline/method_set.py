"""The methods of a stage in which several run side by side."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from workstation.registry import registry

ALL, NONE, WITHOUT = "all", "none", "no-"


@dataclass(frozen=True)
class MethodSet:
    members: tuple[Any, ...]
    off: tuple[str, ...] = ()
    """The names of those that are installed and switched off."""

    def __iter__(self) -> Iterator[Any]:
        return iter(self.members)

    @property
    def name(self) -> str:
        """As `--use` takes it: "all", "none", "vf+pauses" or "no-af"."""
        if not self.off or not self.members:
            return NONE if self.off else ALL
        if len(self.off) < len(self.members):
            return "+".join(WITHOUT + name for name in self.off)
        return "+".join(member.name for member in self.members)


def switched_off(stage: str, choice: str) -> list[str]:
    """The methods that a `MethodSet.name` leaves out."""
    installed = list(registry().methods(stage))
    if choice in (ALL, NONE):
        return installed if choice == NONE else []
    words = [word.strip() for word in choice.split("+")]
    on = [word for word in words if word in installed or not word.startswith(WITHOUT)]
    off = [word.removeprefix(WITHOUT) for word in words if word not in on]
    _check_names(stage, [*on, *off])
    return [name for name in installed if name in off or (on and name not in on)]


def _check_names(stage: str, names: Iterable[str]) -> None:
    for name in names:
        registry().method(stage, name)
