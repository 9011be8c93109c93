"""Which columns are signals, and which one gives the time of each row."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, time
from enum import IntEnum
from itertools import pairwise
from statistics import median_high

from workstation import InputError
from workstation_plugins.readers.text import cells
from workstation_plugins.readers.text.headings import Headings, read_headings, unit_s
from workstation_plugins.readers.text.table import Table

_TIME_NAME = re.compile(
    r"^(t|ts)$|time|zeit|temps\b|tiempo|tempo\b|elapsed|clock|epoch|시간|시각|время", re.IGNORECASE
)
_COUNTER_NAME = re.compile(
    r"(sample|row|frame)s?[ _]?(#|no\.?|nr\.?|num(ber)?|index|interval|count(er)?)"
    r"|#|n|no\.?|nr\.?|index|idx|n?seq|counter|row",
    re.IGNORECASE,
)
_FEWEST_RISING_ROWS = 20
"""A column that rises for this many rows holds times, whatever its name."""


class Role(IntEnum):
    """If several columns could give the times, the one with the lowest value here is used."""

    TIME = 0
    STAMP = 1
    TIME_WITHOUT_UNIT = 2
    COUNTER = 3
    SIGNAL = 4


@dataclass(frozen=True, kw_only=True)
class Column:
    index: int
    name: str
    unit: str | None
    decimal: str
    role: Role


@dataclass(frozen=True, kw_only=True)
class Layout:
    separator: str | None
    signals: list[Column]
    axis: Column | None
    headings: Headings
    started: datetime | time | None


def find_layout(table: Table) -> Layout:
    width = median_high(map(len, table.rows))
    contents = [[row[n] for row in table.rows if n < len(row)] for n in range(width)]
    headings = read_headings(table, width)
    # Every row may end in a separator, and the headings need not.
    while not any(headings.names) and width > 1 and not any(contents[width - 1]):
        width -= 1
        headings = read_headings(table, width)
    marks = [cells.decimal_mark(column) for column in contents]
    columns = []
    for n in range(width):
        shown = (mark for mark in ",." if any(mark in cell for cell in contents[n]))
        decimal = marks[n] or next(filter(None, marks), None) or next(shown, ".")
        name, unit = headings.names[n], headings.units[n]
        role = _role(name, unit, contents[n], decimal, is_alone=width == 1)
        if role is not None:
            columns.append(Column(index=n, name=name, unit=unit, decimal=decimal, role=role))
    has_axis = any(column.role is not Role.SIGNAL for column in columns)
    for n in sorted(set(range(width)) - {column.index for column in columns}):
        name, unit = headings.names[n], headings.units[n]
        is_time = bool(_TIME_NAME.search(name) or unit_s(unit))
        if (is_time and not has_axis) or (unit and not is_time):
            _refuse_decorated_numbers(name, contents[n])
    columns = _with_listed(columns, headings)
    signals = [column for column in columns if column.role is Role.SIGNAL]
    if not signals:
        raise InputError("the text has times but no column of samples")
    axis = min(columns, key=lambda column: column.role)
    stamps = (contents[column.index][0] for column in columns if column.role is Role.STAMP)
    return Layout(
        separator=table.separator,
        signals=signals,
        axis=None if axis.role is Role.SIGNAL else axis,
        headings=headings,
        started=cells.stamp_start(next(stamps, "")) or headings.started,
    )


def _role(
    name: str, unit: str | None, contents: list[str], decimal: str, *, is_alone: bool
) -> Role | None:
    """None for a column of words, or one with neither a heading nor values."""
    filled = [cell for cell in contents if not cells.is_missing(cell)]
    if not filled:
        return Role.SIGNAL if unit or name else None
    if sum(map(cells.is_stamp, filled)) > len(filled) / 2:
        return Role.STAMP
    values = [cells.number(cell, decimal) for cell in filled if cells.is_number(cell)]
    if len(values) <= len(filled) / 2:
        return None
    rises = all(a < b for a, b in pairwise(values))
    if _TIME_NAME.search(name) or (unit_s(unit) and rises):
        return Role.TIME if unit_s(unit) else Role.TIME_WITHOUT_UNIT
    if _COUNTER_NAME.fullmatch(name):
        return Role.COUNTER
    if rises and len(values) >= _FEWEST_RISING_ROWS and not unit and not is_alone:
        return Role.TIME_WITHOUT_UNIT
    return Role.SIGNAL


def _refuse_decorated_numbers(name: str, contents: list[str]) -> None:
    """A needed column must not be passed over as words because of a spreadsheet's cell format."""
    if decorated := next(filter(cells.is_decorated_number, contents), None):
        raise InputError(f"{name!r} holds numbers in a form that is not read, as {decorated!r}")


def _with_listed(columns: list[Column], headings: Headings) -> list[Column]:
    """Adds the names and units from lines such as "Unit: mV"."""
    signals = [column.index for column in columns if column.role is Role.SIGNAL]
    units = headings.listed_units * (len(signals) if len(headings.listed_units) == 1 else 1)
    name_of, unit_of = (
        dict(zip(signals, listed, strict=True)) if len(listed) == len(signals) else {}
        for listed in (headings.listed_names, units)
    )
    return [
        replace(
            column,
            name=column.name or name_of.get(column.index, ""),
            unit=column.unit or unit_of.get(column.index),
        )
        for column in columns
    ]
