"""Lines of text as rows of numbers."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import isfinite, nan

import numpy as np

from workstation import Floats
from workstation_plugins.readers.text import cells
from workstation_plugins.readers.text.columns import Column, Layout, Role
from workstation_plugins.readers.text.table import split


@dataclass(frozen=True)
class Rows:
    times: Floats | None
    """The values of the layout's axis, in its own unit."""
    values: Floats
    """(rows, signals), NaN for an empty cell."""
    unreadable: Sequence[str]
    """Cells that should have held a number."""
    blank_count: int
    """Lines without a value that lie between rows."""


def parse_rows(lines: list[str], layout: Layout) -> Rows:
    columns = [layout.axis, *layout.signals] if layout.axis else layout.signals
    table = _parse_plain(lines, layout.separator, columns)
    unreadable: list[str] = []
    blank_count = 0
    if table is None:
        table, unreadable, blank_count = _parse_any(lines, layout.separator, columns)
    table[np.isinf(table)] = np.nan
    if layout.axis is None:
        return Rows(None, table, unreadable, blank_count)
    table = _timed(table[~np.isnan(table).all(axis=1)])
    return Rows(table[:, 0], table[:, 1:], unreadable, blank_count)


def _timed(table: Floats) -> Floats:
    """A row with an empty time follows the one before, as when only a packet's first has one."""
    times = table[:, 0]
    stamped = np.flatnonzero(~np.isnan(times))
    if len(stamped) == len(times) or len(stamped) < 2:
        return table[stamped]
    step = np.quantile(np.diff(times[stamped]) / np.diff(stamped), 0.5, method="lower")
    rows = np.arange(len(times))
    anchors = stamped[np.maximum(np.searchsorted(stamped, rows, "right") - 1, 0)]
    table[:, 0] = times[anchors] + (rows - anchors) * step
    return table


def _parse_plain(lines: list[str], separator: str | None, columns: list[Column]) -> Floats | None:
    """Quick, for lines that all hold their numbers in one ordinary spelling."""
    decimals = {column.decimal for column in columns if column.role is not Role.STAMP}
    if len(decimals) > 1 or not lines or not lines[0].strip():
        return None
    if decimals == {","}:
        text = "\n".join(lines)
        dots_in_stamps = len(lines) if columns[0].role is Role.STAMP else 0
        if separator == "," or text.count(".") not in (0, dots_in_stamps):
            return None
        lines = text.replace(",", ".").split("\n")
    with suppress(ValueError):
        table: Floats = np.loadtxt(
            lines,
            delimiter=separator,
            comments=None,
            quotechar='"',
            usecols=[column.index for column in columns],
            converters={c.index: cells.stamp_s for c in columns if c.role is Role.STAMP},
            ndmin=2,
        )
        if len(table) == len(lines) and not np.isnan(table[:, 0]).any():
            return table
    return None


def _parse_any(
    lines: list[str], separator: str | None, columns: list[Column]
) -> tuple[Floats, list[str], int]:
    """A line without any value is passed over, be it blank, a comment or a repeated heading."""
    table, unreadable, line_numbers = [], [], []
    for line_number, line in enumerate(lines):
        row = split(line, separator)
        texts = [row[column.index] if column.index < len(row) else "" for column in columns]
        values = [_value(text, column) for text, column in zip(texts, columns, strict=True)]
        words = [
            text
            for text, value in zip(texts, values, strict=True)
            if not isfinite(value) and not cells.is_missing(text)
        ]
        is_lost_sample = not words and (any(texts) or line.strip() == '""')
        if any(map(isfinite, values)) or is_lost_sample:
            has_damaged_time = columns[0].role is not Role.SIGNAL and texts[0] in words
            table.append([nan] * len(values) if has_damaged_time else values)
            unreadable += words
            line_numbers.append(line_number)
    between = line_numbers[-1] - line_numbers[0] + 1 - len(table) if table else 0
    return np.array(table, float).reshape(-1, len(columns)), unreadable, between


def _value(text: str, column: Column) -> float:
    if not text:
        return nan
    return cells.stamp_s(text) if column.role is Role.STAMP else cells.number(text, column.decimal)
