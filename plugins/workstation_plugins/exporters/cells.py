"""CSV cells, made a whole column at a time: a week has a million beats."""

import codecs
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workstation_native import Kernels

Cells = NDArray[np.uint8]
"""(rows, width) UTF-8, padded anywhere with zero bytes."""

_FORMULA_STARTS = ("=", "+", "-", "@")
# Semicolons and tabs are what a spreadsheet splits on in much of Europe.
_NEED_QUOTES = frozenset(',;"\t\r\n')
_NO_CELLS = np.zeros((0, 1), np.uint8)
_C = Kernels(__file__)


def numbers(values: ArrayLike, decimals: int = 0) -> Cells:
    """Fixed-point numbers; an empty cell for NaN."""
    if not len(given := np.asarray(values, np.float64)):
        return _NO_CELLS
    scaled = given * 10**decimals
    cells = np.zeros((len(scaled), _C.widest(scaled, decimals)), np.uint8)
    _C.write_numbers(scaled, decimals, cells)
    return cells


def texts(values: ArrayLike) -> Cells:
    """Text that a spreadsheet keeps as text."""
    if not len(given := np.asarray(values, np.str_)):
        return _NO_CELLS
    # Labels and shapes come in long runs, and sorting text is slow.
    is_first = np.append(True, given[1:] != given[:-1])
    distinct, of_run = np.unique(given[is_first], return_inverse=True)
    encoded = np.array(
        [_quoted(text).encode(errors="replace") for text in distinct.tolist()], np.bytes_
    )
    choice = of_run[is_first.cumsum() - 1]
    return encoded[choice].view(np.uint8).reshape(-1, encoded.itemsize)


def table(columns: Mapping[str, Cells]) -> bytes:
    """Excel reads accents only after a byte order mark, so a table that has any starts with one.

    To a script that reads plain UTF-8, the mark is part of the first column's name. So that
    column then comes once more at the end, and every column is found by name and by place.
    """
    if (plain := heading(columns) + lines(columns.values())).isascii():
        return plain
    names = [*columns, next(iter(columns))]
    return codecs.BOM_UTF8 + heading(names) + lines(columns[name] for name in names)


def heading(names: Iterable[str]) -> bytes:
    return (",".join(map(_quoted, names)) + "\n").encode(errors="replace").replace(b"\0", b"")


def lines(columns: Iterable[Cells]) -> bytes:
    first, *others = columns
    if not len(first):
        return b""
    commas = np.full((len(first), 1), ord(","), np.uint8)
    parts = [part for cells in others for part in (commas, cells)]
    ends = np.full_like(commas, ord("\n"))
    return np.concatenate([first, *parts, ends], axis=1).tobytes().translate(None, b"\0")


@lru_cache(maxsize=256)
def _quoted(text: str) -> str:
    # A spreadsheet would run such a cell as a formula, and some skip blanks to find one.
    if text.lstrip("\0").lstrip().startswith(_FORMULA_STARTS):
        text = "'" + text
    if not _NEED_QUOTES.isdisjoint(text):
        return '"' + text.replace('"', '""') + '"'
    return text
