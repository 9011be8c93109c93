"""How lines divide into cells, and where the headings end and the samples begin."""

import csv
import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from workstation import InputError
from workstation_plugins.readers.text.cells import is_missing, is_number, is_stamp

_SEPARATORS = ("\t", ";", "|", None, ",")
"""None stands for runs of spaces. Of two that fit equally well, the earlier is taken."""
_PROBED_LINES = 100
_KEPT_ROWS = 2000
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
    probed = _spread(filled, _PROBED_LINES)
    separator = max(_SEPARATORS, key=lambda each: _fit(probed, each))
    table = _table(lines, probed, separator)
    if separator == "," and _commas_are_decimal(table):
        return _table(lines, probed, "\t")
    return table


def _spread(lines: list[str], count: int) -> list[str]:
    return lines[:: len(lines) // count + 1]


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_stamp(cell)


def _fit(lines: list[str], separator: str | None) -> tuple[int, int]:
    """How much of the text a separator turns into columns of values, and into how many."""
    columns = _valued_columns(lines, separator).values()
    return sum(len(cell) + 1 for column in columns for cell in column), len(columns)


def _valued_columns(lines: list[str], separator: str | None) -> dict[int, list[str]]:
    """The values of each column in which they outnumber the words."""
    values: dict[int, list[str]] = defaultdict(list)
    empty: Counter[int] = Counter()
    for line in lines:
        for n, cell in enumerate(split(line, separator)[: _MOST_COLUMNS + 1]):
            if is_missing(cell):
                empty[n] += 1
            elif _is_value(cell):
                values[n].append(cell)
    return {n: values[n] for n in sorted(values) if 2 * len(values[n]) >= len(lines) - empty[n]}


def _table(lines: list[str], probed: list[str], separator: str | None) -> Table:
    valued = list(_valued_columns(probed, separator))
    if not valued:
        raise InputError(_NO_TABLE)
    if valued[-1] >= _MOST_COLUMNS:
        raise InputError(f"the text has over {_MOST_COLUMNS} columns; it needs one row a sample")
    first = _first_row(lines, separator, valued)
    rows = (split(line, separator) for line in _spread(lines[first:], _KEPT_ROWS))
    return Table(separator, lines[:first], [row for row in rows if any(map(_is_value, row))])


def _first_row(lines: list[str], separator: str | None, valued: list[int]) -> int:
    """The start of the first long run of rows, since a line above them may hold a number too."""
    first = start = length = longest = 0
    for n, line in enumerate(lines):
        row = split(line, separator)
        if not any(row):
            continue
        if not _is_row([row[column] if column < len(row) else "" for column in valued]):
            length = 0
            continue
        start, length = start if length else n, length + 1
        if length > longest:
            first, longest = start, length
        if longest == _CONVINCING_ROWS:
            break
    if longest < 2:
        raise InputError(_NO_TABLE)
    return first


def _is_row(cells: Row) -> bool:
    """Whether these are samples. A cell may be damaged, but a first word makes it a heading."""
    if cells == ["", *map(str, range(len(cells) - 1))]:  # how pandas heads columns with no name
        return False
    if any(map(_is_value, cells)):
        return is_missing(cells[0]) or not re.fullmatch(r"#? ?[^\W\d].*(?<![\d!])", cells[0])
    return any(cells) and all(map(is_missing, cells))


def _commas_are_decimal(table: Table) -> bool:
    """Whether "12,5" is one number and not two."""
    pairs = [re.fullmatch(r"(-?\d{1,30})(?:,(\d+))?", ",".join(row)) for row in table.rows]
    if sum(map(bool, pairs)) < 0.9 * len(pairs):
        return False
    fractions = [pair[2] for pair in pairs if pair and pair[2]]
    wholes = [int(pair[1]) for pair in pairs if pair]
    if not fractions:
        return False
    heading = next((split(line, ",") for line in reversed(table.preamble) if line.strip()), [])
    if any(re.match(r"0\d", fraction) for fraction in fractions) or len(heading) == 1:
        return True
    if heading or wholes == sorted(set(wholes)) or any(len(each) > 1 for each in fractions):
        return False
    raise InputError(
        f"a row such as {','.join(table.rows[0])} may be one number or two; "
        "add a first line that names the columns"
    )
