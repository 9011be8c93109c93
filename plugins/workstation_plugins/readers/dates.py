"""Dates and times from headers, which often hold zeros or placeholders instead."""

from datetime import date, datetime, time

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def month_number(english_name: str) -> int:
    """Zero, which makes no real date, for any other word."""
    name = english_name[:3].upper()
    return _MONTHS.index(name) + 1 if name in _MONTHS else 0


def real_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def real_start(day: date | None, hour: int, minute: int, second: float) -> datetime | time | None:
    """A bare time when the day is unknown."""
    try:
        clock = time(hour, minute, *divmod(round(second * 1e6), 1_000_000))
    except (ValueError, OverflowError):
        return None
    return datetime.combine(day, clock) if day else clock


def iso_date(day: date | None) -> str:
    return day.isoformat() if day else ""


def age_years(born: date | None, on: date | None) -> int | None:
    if born is None or on is None or on < born:
        return None
    return on.year - born.year - ((on.month, on.day) < (born.month, born.day))
