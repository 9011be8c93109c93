"""What one cell can hold: a number, a clock stamp, or nothing."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from functools import lru_cache
from math import nan

from workstation_plugins.readers.dates import DAY_S, month_number, real_date, real_start

_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "－": "-", "．": ".", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
_NUMBERS = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ '{group}]\d{{3}})+)"
        rf"(?:[{decimal}]\d+|\.)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_TO_PLAIN = {".": str.maketrans("", "", " ',"), ",": str.maketrans(",", ".", " '.")}
_MISSING = re.compile(r"|[-–—?.]|--+|[-+]?(nan|inf|infinity)|#?n/?a|null|none", re.IGNORECASE)
_DECORATED = re.compile(r"\([\d.,]+\)|[\d.,]+-|[-+]?[\d.,]+ ?[mµμun]?[Vs]")

_DATE = (
    r"\d{4}[-/.][ ]?\d\d?[-/.][ ]?\d\d?\.?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|\d\d?[-/. ]+[^\W\d]{3,9}[-/. ]+\d{4}|[^\W\d]{3,9}[ ]\d\d?,?[ ]\d{4}"
)
_STAMP = re.compile(
    rf"""\[? (?:(?P<date>{_DATE}) (?:T|,?[ ]+|_))?
    (?:(?P<hour>\d{{1,4}}):)? (?P<minute>\d{{1,4}}) : (?P<second>\d\d(?:[.,:]\d+)?)
    [ ]?(?P<half>[AP]M)? [ ]?(?P<zone>Z|UTC|[-+]\d\d(?::?\d\d)?)?
    (?:[ ](?P<late_date>{_DATE}))? \]?""",
    re.VERBOSE | re.IGNORECASE,
)
_CERTAIN_DATE = re.compile(r"\d{4}|\d\d?\.\d\d?\.\d{4}")
_EPOCH = date(2000, 1, 1)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_number(cell: str) -> bool:
    return bool(_decimal_marks_that_fit(cell))


def is_decorated_number(cell: str) -> bool:
    """Such as (0.5), 0.5- or 0.5 mV, which a spreadsheet's cell format makes of a number."""
    return bool(_DECORATED.fullmatch(cell))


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
    """Seconds from an arbitrary origin, or NaN for a cell that is no time stamp."""
    stamp = _STAMP.fullmatch(cell.strip())
    if not stamp:
        return nan
    return _minute_s(*stamp.group("date", "hour", "minute", "half", "zone")) + _second(stamp)


def stamp_start(cell: str) -> datetime | time | None:
    """The local time that a stamp gives; none for a time in UTC or one counted from zero."""
    stamp = _STAMP.fullmatch(cell)
    if not stamp or (stamp["zone"] or "").isalpha():
        return None
    date_text = stamp["date"] or stamp["late_date"] or ""
    if stamp["hour"]:
        clock = _hour(stamp["hour"], stamp["half"]), int(stamp["minute"]), _second(stamp)
    else:  # two fields after a date are hours and minutes
        clock = _hour(stamp["minute"], stamp["half"]), int(_second(stamp)), 0.0
    is_elapsed = not date_text and (not stamp["hour"] or clock[:2] == (0, 0))
    return None if is_elapsed else real_start(calendar_date(date_text), *clock)


def calendar_date(text: str) -> date | None:
    """None unless the order is certain: 01/02/2024 is two different days."""
    if not re.fullmatch(_DATE, text):
        return None
    first, second, *rest = re.findall(r"\d+", text)
    if name := re.search(r"[^\W\d]+", text):
        return real_date(int(second), month_number(name[0]), int(first))
    (third,) = rest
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


def _hour(text: str, half: str | None) -> int:
    return int(text) % 12 + 12 * (half.upper() == "PM") if half else int(text)


@lru_cache(maxsize=16)
def _minute_s(
    date_text: str | None, hour: str | None, minute: str, half: str | None, zone: str | None
) -> float:
    """A date is used only if its order is certain. Otherwise `Timeline` notices midnight."""
    day = calendar_date(date_text) if date_text and _CERTAIN_DATE.match(date_text) else None
    total_s = (day - _EPOCH).days * DAY_S if day else 0
    if zone and not zone.isalpha():
        digits = zone[1:].replace(":", "").ljust(4, "0")
        total_s -= int(f"{zone[0]}1") * (int(digits[:2]) * 3600 + int(digits[2:]) * 60)
    return total_s + _hour(hour or "0", half) * 3600 + int(minute) * 60
