"""The patient, the time and the names of leads, which these formats give in much the same way."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time

from workstation import Patient
from workstation_plugins.readers.dates import age_years, iso_date, real_date, real_start

LEAD_CODES = {
    1: "I", 2: "II", 3: "V1", 4: "V2", 5: "V3", 6: "V4", 7: "V5", 8: "V6", 9: "V7",
    10: "V2R", 11: "V3R", 12: "V4R", 13: "V5R", 14: "V6R", 15: "V7R", 16: "X", 17: "Y", 18: "Z",
    19: "CC5", 20: "CM5", 61: "III", 62: "aVR", 63: "aVL", 64: "aVF", 65: "-aVR",
    66: "V8", 67: "V9", 68: "V8R", 69: "V9R",
}  # fmt: skip
"""SCP-ECG's numbers, which DICOM has taken over."""

_DAY = r"(\d{4})-?(\d\d)-?(\d\d)"
_MOMENT = re.compile(rf"(?:{_DAY})?[ T]?(\d\d):?(\d\d)(?::?(\d\d(?:\.\d+)?))?(?:Z|[-+][\d:]+)?")
_SEXES = {"F": "F", "FEMALE": "F", "M": "M", "MALE": "M"}
_OLDEST_YEARS = 125


def day_of(text: str) -> date | None:
    """From 20240305 or 2024-03-05, whatever follows."""
    found = re.match(_DAY, text)
    return real_date(*map(int, found.groups())) if found else None


def moment_of(text: str) -> datetime | time | None:
    """From 20240305091500.25, 2024-03-05 09:15:00 or a time alone, by the device's own clock."""
    found = _MOMENT.fullmatch(text)
    if not found:
        return None
    year, month, day, hour, minute, second = found.groups("0")
    on = real_date(int(year), int(month), int(day))
    return real_start(on, int(hour), int(minute), float(second))


def patient_of(
    *,
    names: Iterable[str],
    identifier: str,
    sex: str,
    born: date | None,
    started: datetime | time | None,
    stated_years: str = "",
) -> Patient:
    """The age that the device states comes before the one that the dates give."""
    age = age_years(born, started.date() if isinstance(started, datetime) else None)
    if re.fullmatch(r"\d{1,3}", stated_years) and 0 < int(stated_years) <= _OLDEST_YEARS:
        age = int(stated_years)
    return Patient(
        name=" ".join(" ".join(names).split()),
        identifier=identifier.strip(),
        born=iso_date(born),
        age_years=age,
        sex=_SEXES.get(sex.strip().upper(), ""),
    )
