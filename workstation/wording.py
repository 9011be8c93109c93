"""How figures are said to a cardiologist, in the window and on paper alike.

What was not measured (None or NaN) is a dash, never zero.
"""

import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import TypeGuard

from workstation.model.episodes import Episode, Status
from workstation.model.events import Event
from workstation.model.findings import Finding, Kind
from workstation.model.lead_st import LeadSt
from workstation.model.measurements import Measurement
from workstation.model.notes import Signature
from workstation.model.source import Patient

DASH = "—"
NOT_MEASURED = "not measured"
DISCLAIMER = "Research software, not a certified medical device."
UV_PER_MM = 100.0
"""At the standard gain of 10 mm/mV."""

STATUSES: Mapping[Status, str] = {
    "detected": "Not reviewed",
    "confirmed": "Confirmed",
    "changed": "Changed",
    "added": "Added",
    "rejected": "Rejected",
}
_SHAPES = {"negative-t": "negative T", "x": "unclassified"}
_UNITS = {"s": "s", "ms": "ms", "bpm": "bpm", "hz": "Hz", "uv": "µV", "mv": "mV", "percent": "%"}
_DAY_S = 86_400


def is_known(value: float | None) -> TypeGuard[float]:
    return value is not None and math.isfinite(value)


def number(value: float | None, unit: str = "", *, decimals: int = 0, signed: bool = False) -> str:
    """As in "12,345", "−0.4 mm". What rounds to zero has no sign."""
    if not is_known(value):
        return DASH
    rounded = round(value, decimals)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):,.{decimals}f} {unit}".rstrip()


def counted(count: int, noun: str) -> str:
    """As in "1 pause", "1,204 beats"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """As in "II, V4 and V5"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def microvolts(level_uv: float | None) -> str:
    """As in "+200 µV"."""
    return number(level_uv, "µV", signed=True)


def millimetres(level_uv: float | None) -> str:
    """As in "+2.0 mm"."""
    level_mm = level_uv / UV_PER_MM if is_known(level_uv) else None
    return number(level_mm, "mm", decimals=1, signed=True)


def st_level(level_uv: float | None) -> str:
    """As in "+2.0 mm (+200 µV)"."""
    return f"{millimetres(level_uv)} ({microvolts(level_uv)})" if is_known(level_uv) else DASH


def rate(rate_bpm: float | None) -> str:
    """As in "64 bpm"."""
    return number(rate_bpm, "bpm")


def milliseconds(duration_s: float | None) -> str:
    """As in "96 ms"."""
    return number(1000 * duration_s if is_known(duration_s) else None, "ms")


def percent(part: float | None, whole: float = 1.0) -> str:
    """As in "37%", "0.4%". A little is never said as none, nor nearly all as all."""
    if not is_known(part) or not whole > 0:
        return DASH
    share = 100 * part / whole
    if 0 < share < 0.1:
        return "<0.1%"
    if 99.9 < share < 100:
        return ">99.9%"
    return f"{share:.0f}%" if share in (0, 100) or 10 <= share <= 99 else f"{share:.1f}%"


def duration(duration_s: float | None) -> str:
    """As in "2.4 s", "45 s", "3 min 20 s", "1 h 05 min"."""
    if not is_known(duration_s):
        return DASH
    if 0 < duration_s < 9.95:
        return f"{duration_s:.1f} s"
    minutes, seconds = divmod(round(duration_s), 60)
    if minutes == 0:
        return f"{seconds} s"
    if minutes < 60:
        return f"{minutes} min {seconds:02} s" if seconds else f"{minutes} min"
    hours, minutes = divmod(round(duration_s / 60), 60)
    return f"{hours} h {minutes:02} min" if minutes else f"{hours} h"


def elapsed(time_s: float | None) -> str:
    """Time from the recording's start: "0:14:19", "26:03:00"."""
    if not is_known(time_s):
        return DASH
    minutes, seconds = divmod(_whole_seconds(abs(time_s)), 60)
    return f"{'−' if time_s <= -1 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def clock(
    started: datetime | time | None,
    time_s: float | None,
    *,
    day: bool = False,
    seconds: bool = True,
) -> str:
    """The time of day, "14:19:05" or "Day 2 03:10:00"; elapsed time when the start is unknown."""
    if not is_known(time_s):
        return DASH
    if started is None:
        return elapsed(time_s) if seconds else elapsed(time_s)[:-3]
    days, of_day_s = divmod(_whole_seconds(time_of_day_s(started) + time_s), _DAY_S)
    text = elapsed(of_day_s).zfill(8)[: None if seconds else -3]
    return f"Day {days + 1} {text}" if day else text


def time_of_day_s(started: datetime | time | None) -> float:
    """How long after midnight a recording starts; 0 when that is unknown."""
    if started is None:
        return 0.0
    at = started.time() if isinstance(started, datetime) else started
    return (datetime.combine(date.min, at, None) - datetime.min) / timedelta(seconds=1)


def date_and_time(at: datetime | time | None) -> str:
    """As in "3 Mar 2025, 09:15": a month in letters cannot be taken for the day."""
    if at is None:
        return DASH
    if isinstance(at, time):
        return f"{at:%H:%M}"
    month = "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * at.month - 3 : 3 * at.month]
    return f"{at.day} {month} {at.year}, {at:%H:%M}"


def signed(signature: Signature | None, *, dated: bool = True) -> str:
    """As in "Signed by Dr Example on 3 Mar 2025, 09:15.", by the signer's own clock."""
    if signature is None:
        return "Draft: not signed off."
    when = f" on {date_and_time(signature.at)}" * dated
    since = f", {signature.superseded}" * bool(signature.superseded)
    return f"Signed by {signature.name}{when}{since}."


def patient_line(patient: Patient) -> str:
    """As in "62 M", or as much of it as is known."""
    age = "" if patient.age_years is None else f"{patient.age_years}"
    return f"{age} {patient.sex}" if age and patient.sex else f"{age} y" if age else patient.sex


def in_a_row(parts: Iterable[str], separator: str = ", ") -> str:
    """Those that are not empty. A right-to-left name does not reverse the figures beside it."""

    def isolated(part: str) -> str:
        if not {"R", "AL"} & {*map(unicodedata.bidirectional, part)}:
            return part
        return f"\N{FIRST STRONG ISOLATE}{part}\N{POP DIRECTIONAL ISOLATE}"

    return separator.join(isolated(part) for part in parts if part)


def direction(episode: Episode) -> str:
    """As in "ST elevation" or "ST depression"."""
    if not is_known(episode.peak_uv) or episode.peak_uv == 0:
        return "ST change"
    return "ST elevation" if episode.peak_uv > 0 else "ST depression"


def status(found: Episode | Finding) -> str:
    """As in "Confirmed", "Rejected: noise"."""
    word = STATUSES[found.status]
    return f"{word}: {found.reason}" if found.status == "rejected" and found.reason else word


def finding(finding: Finding) -> str:
    """As in "Pause 4.1 s", "Pause 2.2 s? (likely noise)"."""
    if finding.urgency != "possible":
        return finding.text
    return f"{finding.text}?{f' ({finding.doubt})' * bool(finding.doubt)}"


def values(finding: Finding) -> str:
    """As in "9 beats · rate 160 bpm", from names that end in their unit."""
    said = []
    for name, value in finding.values.items():
        what, _, unit = name.replace("_", " ").rpartition(" ")
        if unit == "count":
            said.append(counted(round(value), what) if is_known(value) else "")
        elif unit in _UNITS and is_known(value):
            said.append(
                f"{what} {number(value, _UNITS[unit], decimals=int(unit in ['s', 'hz', 'mv']))}"
            )
    return " · ".join(filter(None, said))


def setting(name: str, value: float | str) -> str:
    """A method's parameter, as in "shortest 2 s", from a name that ends in its unit."""
    title, unit = name, ""
    for suffix, said in ({"mv_s": "mV/s"} | _UNITS).items():
        if not unit and name.endswith(f"_{suffix}"):
            title, unit = name.removesuffix(f"_{suffix}"), said
    if isinstance(value, bool):
        value = "on" if value else "off"
    elif isinstance(value, float):
        value = str(value).removesuffix(".0")
    return f"{title.replace('_', ' ')} {'none' if value == '' else value} {unit}".rstrip()


def several(kind: Kind, count: int) -> str:
    """As in "V runs (41)"."""
    return f"{kind.plural or kind.title} ({count:,})"


def measurement(measurement: Measurement) -> str:
    """As in "142 ms", "9.1%", "2 h 10 min"."""
    if measurement.unit == "s" and (measurement.value or 0) >= 60:
        return duration(measurement.value)
    text = number(measurement.value, measurement.unit, decimals=measurement.decimals)
    return text.replace(" %", "%")


def shape(name: str) -> str:
    """As in "horizontal", "negative T"."""
    return _SHAPES.get(name, name)


def lead_st(st: LeadSt) -> str:
    """As in "ST −1.2 mm, horizontal"."""
    return ", ".join(filter(None, [f"ST {millimetres(st.level_uv)}", shape(st.shape)]))


def shape_shares(shares: Mapping[str, float]) -> str:
    """As in "convex 72%, concave 28%", the largest first."""
    ordered = sorted(shares.items(), key=lambda item: -item[1])
    said = (f"{shape(name)} {percent(share)}" for name, share in ordered if share > 0)
    return ", ".join(said) or DASH


def event(event: Event) -> str:
    """As in "Pause of 2.4 s", "Ventricular run of 5 beats at 160 bpm"."""
    match event.kind:
        case "pause":
            return f"Pause of {duration(event.duration_s)}"
        case "v-run":
            return f"Ventricular run of {event.beat_count} beats at {rate(event.rate_bpm)}"
        case "fastest" | "slowest":
            return f"{event.kind.capitalize()} rate, {rate(event.rate_bpm)}"


def _whole_seconds(time_s: float) -> int:
    # As a clock does, but a time that misses a whole second by rounding alone has reached it.
    return math.floor(time_s + 1e-6)
