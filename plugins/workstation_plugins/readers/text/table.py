"""How lines divide into cells, and where the headings end and the samples begin."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from workstation import InputError
from workstation_plugins.readers.text.cells import is_missing, is_number, is_stamp

_SEPARATORS = ("\t", ";", "|", None, ",")
"""None stands for runs of spaces. Of two that fit equally well, the earlier is taken."""
_PROBED_LINES = 200
_MOST_COLUMNS = 256
_CONVINCING_ROWS = 8
_NO_TABLE = "the text has no columns of numbers, so it is not a recording"

Row = list[str]


@dataclass(frozen=True)
class Table:
    separator: str | None
    preamble: list[str]
    """Every line above the first row of samples."""
    rows: list[Row]
    """Rows spread over the start of the file."""


def split(line: str, separator: str | None) -> Row:
    if '"' in line:
        quoted = line.strip() if separator is None else line
        try:
            cells = next(csv.reader([quoted], delimiter=separator or " ", skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(separator)
    return [cell.strip().strip("'").strip() for cell in cells]


def find_table(lines: list[str]) -> Table:
    """From the first lines of a file."""
    filled = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")]
    probed = filled[:: len(filled) // _PROBED_LINES + 1]
    separator = max(_SEPARATORS, key=lambda each: _value_count(probed, each))
    table = _table(lines, probed, separator)
    if separator == "," and _commas_are_decimal(table, probed):
        return _table(lines, probed, "\t")
    return table


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_stamp(cell)


def _value_count(lines: list[str], separator: str | None) -> int:
    """Values in the columns that mostly hold them, so that headings have no say."""
    return sum(_valued_columns([split(line, separator) for line in lines]).values())


def _valued_columns(rows: list[Row]) -> dict[int, int]:
    """How many values each column holds, where they outnumber its words."""
    if any(len(row) > _MOST_COLUMNS for row in rows[len(rows) // 2 :]):
        rows = [row[: _MOST_COLUMNS + 1] for row in rows]
    values = Counter(n for row in rows for n, cell in enumerate(row) if _is_value(cell))
    empty = Counter(n for row in rows for n, cell in enumerate(row) if is_missing(cell))
    return {n: count for n, count in sorted(values.items()) if count > (len(rows) - empty[n]) / 2}


def _table(lines: list[str], probed: list[str], separator: str | None) -> Table:
    valued = list(_valued_columns([split(line, separator) for line in probed]))
    if not valued:
        raise InputError(_NO_TABLE)
    if valued[-1] >= _MOST_COLUMNS:
        raise InputError(f"the text has over {_MOST_COLUMNS} columns; it needs one row a sample")
    first = _first_row(lines, separator, valued)
    body = lines[first:]
    rows = (split(line, separator) for line in body[:: len(body) // _PROBED_LINES + 1])
    return Table(separator, lines[:first], [row for row in rows if any(map(_is_value, row))])


def _first_row(lines: list[str], separator: str | None, valued: list[int]) -> int:
    """The start of the first long run of rows, since a heading may hold a number too."""
    longest, length = (0, 0), 0
    start = None
    for n, line in enumerate(lines):
        row = split(line, separator)
        if not any(row):
            continue
        cells = [row[column] if column < len(row) else "" for column in valued]
        is_sound = all(_is_value(cell) or is_missing(cell) for cell in cells) and any(cells)
        if not is_sound and not (start is not None and _is_value(cells[0])):
            start, length = None, 0
            continue
        start, length = n if start is None else start, length + 1
        longest = max(longest, (length, -start))
        if length == _CONVINCING_ROWS:
            break
    if longest[0] == 0:
        raise InputError(_NO_TABLE)
    return -longest[1]


def _commas_are_decimal(table: Table, probed: list[str]) -> bool:
    """Whether "12,5" is one number and not two."""
    pairs = [re.fullmatch(r"\s*(-?\d+)(?:,(\d+))?\s*", line) for line in probed]
    if sum(map(bool, pairs)) < len(table.rows) * 0.9 or any(len(row) > 2 for row in table.rows):
        return False
    fractions = [pair[2] for pair in pairs if pair and pair[2]]
    wholes = [int(pair[1]) for pair in pairs if pair]
    heading = next((split(line, ",") for line in reversed(table.preamble) if line.strip()), [])
    if any(re.match(r"0\d", fraction) for fraction in fractions) or len(heading) == 1:
        return True
    if heading or wholes == sorted(set(wholes)) or any(len(each) > 1 for each in fractions):
        return False
    raise InputError(
        f"a row such as {','.join(table.rows[0])} may be one number or two; "
        "add a first line that names the columns"
    )
