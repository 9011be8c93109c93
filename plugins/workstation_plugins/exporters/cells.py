"""CSV cells, made a whole column at a time: a week has a million beats."""

import codecs
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

Cells = NDArray[np.uint8]
"""(rows, width) UTF-8, padded anywhere with zero bytes."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def numbers(values: ArrayLike, decimals: int = 0) -> Cells:
    """Fixed-point numbers; an empty cell for NaN."""
    scaled = np.rint(np.asarray(values, np.float64) * 10**decimals)
    known = np.isfinite(scaled)
    rest = np.abs(np.where(known, scaled, 0)).astype(np.int64)
    powers = 10 ** np.arange(max(len(str(rest.max(initial=0))), decimals + 1))[::-1, None]
    leading = rest // powers
    shown = (leading > 0) | (known & (powers <= 10**decimals))
    leading[1:] -= 10 * leading[:-1]
    digits, point = shown * (leading + ord("0")), len(powers) - decimals
    sign, dot = (known & (scaled < 0)) * ord("-"), known * (ord(".") if decimals else 0)
    parts = [sign[None], digits[:point], dot[None], digits[point:]]
    return np.concatenate(parts, dtype=np.uint8, casting="unsafe").T


def texts(values: ArrayLike) -> Cells:
    """Text that a spreadsheet keeps as text."""
    distinct, rows = np.unique(np.asarray(values, np.str_), return_inverse=True)
    encoded = np.array([_quoted(text).encode(errors="replace") for text in distinct], np.bytes_)
    return encoded.view(np.uint8).reshape(-1, encoded.itemsize)[rows]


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
    parts = []
    for cells in columns:
        parts += [cells, np.full((len(cells), 1), ord(","), np.uint8)]
    parts[-1][:] = ord("\n")
    return np.hstack(parts).tobytes().replace(b"\0", b"")


def _quoted(text: str) -> str:
    # A spreadsheet would run such a cell as a formula, and some skip blanks to find one.
    if text.lstrip("\0").lstrip().startswith(_FORMULA_STARTS):
        text = "'" + text
    # Semicolons and tabs are what a spreadsheet splits on in much of Europe.
    if any(character in text for character in ',;"\t\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text
