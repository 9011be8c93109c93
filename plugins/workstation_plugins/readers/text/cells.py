"""What one cell can hold: a number, a clock stamp, or nothing."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from functools import lru_cache
from math import nan

from workstation_plugins.readers.dates import real_date, real_start

DAY_S = 86_400

_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
_NUMBERS = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ '{group}]\d{{3}})+)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_TO_PLAIN = {".": str.maketrans("", "", " ',"), ",": str.maketrans(",", ".", " '.")}
_MISSING = re.compile(r"|[-–—?.]|--+|[-+]?(nan|inf|infinity)|#?n/?a|null|none", re.IGNORECASE)

_DATE = r"\d{4}[-/.] ?\d\d?[-/.] ?\d\d?\.?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
_STAMP = re.compile(
    rf"""\[? (?:(?P<date>{_DATE.replace(" ", "[ ]")}) (?:T|,?[ ]+|_))?
    (?P<minute>(?:\d{{1,4}}:)?\d{{1,4}}) : (?P<second>\d\d(?:[.,:]\d+)?)
    [ ]?(?P<half>[AP]M)? [ ]?(?P<zone>Z|UTC|[-+]\d\d(?::?\d\d)?)?
    (?:[ ](?P<late_date>{_DATE.replace(" ", "[ ]")}))? \]?""",
    re.VERBOSE | re.IGNORECASE,
)
_EPOCH = date(2000, 1, 1)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_number(cell: str) -> bool:
    return bool(_decimal_marks_that_fit(cell))


def is_stamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell))


def number(cell: str, decimal: str) -> float:
    """NaN for anything else. The other mark is a decimal one too where it cannot group digits."""
    cell = cell.translate(_SPELLINGS)
    for mark in (decimal, "," if decimal == "." else "."):
        if _NUMBERS[mark].fullmatch(cell):
            return float(cell.translate(_TO_PLAIN[mark]))
    return nan


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that a column's numbers show to be its decimal one; "1,234" shows nothing."""
    votes = {".": 0, ",": 0}
    doubtful, has_hundreds = "", False
    for cell in cells:
        marks = _decimal_marks_that_fit(cell)
        if len(marks) == 1:
            votes[marks] += 1
        elif marks:
            doubtful = doubtful or "".join(mark for mark in votes if mark in cell)
            has_hundreds |= bool(re.fullmatch(r"-?[1-9]\d\d", cell))
    if any(votes.values()):
        return max(votes, key=lambda mark: votes[mark])
    if doubtful and has_hundreds:  # 998 beside 1,002: that comma groups thousands
        return "." if doubtful == "," else ","
    return None


def _decimal_marks_that_fit(cell: str) -> str:
    cell = cell.translate(_SPELLINGS)
    return "".join(mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell))


def stamp_s(cell: str) -> float:
    """Seconds on a scale of its own: only differences mean anything. NaN for anything else."""
    stamp = _STAMP.fullmatch(cell.strip())
    if not stamp:
        return nan
    minute_s = _minute_s(*stamp.group("date", "minute", "half", "zone"))
    return minute_s + _second(stamp)


def stamp_start(cell: str) -> datetime | time | None:
    """The local time that a stamp gives; none for a time in UTC or one counted from zero."""
    stamp = _STAMP.fullmatch(cell)
    if not stamp or (stamp["zone"] or "").isalpha():
        return None
    date_text = stamp["date"] or stamp["late_date"] or ""
    hour, minute = _hour_and_minute(stamp["minute"], stamp["half"])
    if not date_text and (":" not in stamp["minute"] or hour == minute == 0):
        return None
    has_seconds = ":" in stamp["minute"]
    if not has_seconds:  # a date, hours and minutes
        return real_start(calendar_date(date_text), minute, int(_second(stamp)), 0)
    return real_start(calendar_date(date_text), hour, minute, _second(stamp))


def calendar_date(text: str) -> date | None:
    """None unless the order is certain: 01/02/2024 is two different days."""
    if not re.fullmatch(_DATE, text):
        return None
    first, second, third = re.findall(r"\d+", text)
    if len(first) == 4:
        return real_date(int(first), int(second), int(third))
    if len(third) != 4:
        return None
    day_first = real_date(int(third), int(second), int(first))
    month_first = None if "." in text else real_date(int(third), int(first), int(second))
    if day_first and month_first and day_first != month_first:
        return None
    return day_first or month_first


def _second(stamp: re.Match[str]) -> float:
    return float(stamp["second"].replace(",", ".").replace(":", "."))


def _hour_and_minute(text: str, half: str | None) -> tuple[int, int]:
    hour_text, _, minute_text = text.rpartition(":")
    hour = int(hour_text or 0)
    if half:
        hour = hour % 12 + 12 * (half.upper() == "PM")
    return hour, int(minute_text)


@lru_cache(maxsize=16)
def _minute_s(early_date: str | None, minute: str, half: str | None, zone: str | None) -> float:
    """Only a date with its year first is counted. Elsewhere the clock turning shows a new day."""
    hour, minutes = _hour_and_minute(minute, half)
    day = calendar_date(early_date) if early_date and early_date[:4].isdigit() else None
    total_s = (day - _EPOCH).days * DAY_S if day else 0
    if zone and not zone.isalpha():
        digits = zone[1:].replace(":", "").ljust(4, "0")
        total_s -= int(f"{zone[0]}1") * (int(digits[:2]) * 3600 + int(digits[2:]) * 60)
    return total_s + hour * 3600 + minutes * 60
