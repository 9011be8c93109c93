"""Dates and times from headers, which often hold zeros or placeholders instead."""

from datetime import date, datetime, time, timedelta

DAY_S = 86_400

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
    """A bare time when the day is unknown. Midnight on no day is how headers say "not set"."""
    try:
        clock = time(hour, minute, *divmod(round(second * 1e6), 1_000_000))
    except (ValueError, OverflowError):
        return None
    if day:
        return datetime.combine(day, clock)
    return None if clock == time.min else clock


def later(started: datetime | time | None, delay_s: float) -> datetime | time | None:
    if started is None:
        return None
    try:
        delay = timedelta(seconds=delay_s)
        if isinstance(started, datetime):
            return started + delay
        return (datetime.combine(date(2000, 1, 1), started) + delay).time()
    except OverflowError:
        return None


def iso_date(day: date | None) -> str:
    return day.isoformat() if day else ""


def age_years(born: date | None, on: date | None) -> int | None:
    if born is None or on is None or on < born:
        return None
    return on.year - born.year - ((on.month, on.day) < (born.month, born.day))
