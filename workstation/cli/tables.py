"""Tables for the terminal and for spreadsheets."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from workstation.files import written_whole


def aligned(lines: Sequence[Sequence[str]]) -> str:
    """The first column to the left, and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in lines
    )


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    """What a row lacks is an empty cell.

    Excel reads accents only after a byte order mark. To a script that reads plain UTF-8, the mark
    is part of the first column's name, so that column then comes once more at the end.
    """
    lines: list[list[object]] = [[*columns]]
    lines += ([_inert(row.get(column)) for column in columns] for row in rows)
    is_ascii = all(str(cell).isascii() for line in lines for cell in line)
    encoding = "ascii" if is_ascii else "utf-8-sig"
    with (
        written_whole(path) as temporary,
        temporary.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        csv.writer(file).writerows(line if is_ascii else [*line, line[0]] for line in lines)


def _inert(cell: object) -> object:
    """A spreadsheet would run a file's name that looks like a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@"))
    return f"'{cell}" if is_formula else cell
