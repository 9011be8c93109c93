"""The reference set, read from its TOML file."""

import tomllib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from workstation import Bools, InputError
from workstation_plugins.shape.signs import SYMBOLS

_LONGEST_NAME = 24
_CHOICES: dict[str, tuple[str | bool, ...]] = {
    "st": ("raised", "not raised"),
    "curve": ("sags", "bulges"),
    "added": (True, False),
}
_KEYS = ("name", "signs", *_CHOICES)


@dataclass(frozen=True, kw_only=True)
class ReferenceShape:
    name: str
    signs: tuple[tuple[str, ...], ...]
    """Rows of four entries, each with the symbols that it accepts."""
    st: str = ""
    curve: str = ""
    added: bool = False

    @property
    def accepted(self) -> Bools:
        """One axis for each of the four signs, one for being raised, and one for sagging."""
        accepted = np.zeros((len(SYMBOLS),) * 4 + (2, 2), bool)
        raised = [int(self.st == "raised")] if self.st else [0, 1]
        sags = [int(self.curve == "sags")] if self.curve else [0, 1]
        for row in self.signs:
            signs = ([SYMBOLS.index(symbol) for symbol in entry] for entry in row)
            accepted[np.ix_(*signs, raised, sags)] = True
        return accepted


def load_shapes(path: Path) -> list[ReferenceShape]:
    """The shapes in the file's order. Raises `InputError`, which names the faulty entry."""
    try:
        return list(_parsed(path.read_bytes(), path))
    except OSError as error:
        raise InputError(f"the reference set {path} cannot be read: {error.strerror}") from error


@lru_cache(4)
def _parsed(content: bytes, path: Path) -> list[ReferenceShape]:
    try:
        document = tomllib.loads(content.decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the reference set {path} is not a TOML file: {error}") from error
    entries = document.get("shape")
    if set(document) != {"shape"} or not entries or not _is_list_of(dict, entries):
        raise InputError(f"the reference set {path} must hold [[shape]] tables and nothing else")
    shapes = []
    for number, entry in enumerate(entries, 1):
        try:
            shapes.append(_shape(entry))
        except ValueError as error:
            raise InputError(f"the reference set {path}, shape {number}: {error}") from error
    return shapes


def _shape(entry: dict[str, Any]) -> ReferenceShape:
    for key, value in entry.items():
        if key not in _KEYS:
            raise ValueError(f"the keys are {', '.join(_KEYS)}, not {key!r}")
        if key in _CHOICES and value not in _CHOICES[key]:
            choices = " or ".join(repr(choice).lower() for choice in _CHOICES[key])
            raise ValueError(f"{key} must be {choices}, not {value!r}")
    name, rows = entry.get("name"), entry.get("signs")
    name = name.strip() if isinstance(name, str) else ""
    if not (name.isprintable() and 0 < len(name) <= _LONGEST_NAME):
        raise ValueError(f"name must be text of 1 to {_LONGEST_NAME} characters")
    if not rows or not _is_list_of(str, rows):
        raise ValueError('signs must be a list of rows, such as ["+ 0 + +"]')
    options = {key: entry[key] for key in _CHOICES if key in entry}
    return ReferenceShape(name=name, signs=tuple(map(_row, rows)), **options)


def _row(text: str) -> tuple[str, ...]:
    row = tuple(text.replace("−", "-").replace("*", SYMBOLS).split())
    if len(row) != 4 or not set("".join(row)) <= set(SYMBOLS):
        raise ValueError(f"a row of signs has four entries made of +, 0, - or *, unlike {text!r}")
    return row


def _is_list_of(kind: type, value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)
