"""The fixed-width text at the start of the file."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from fractions import Fraction
from itertools import accumulate
from pathlib import Path

from workstation import InputError, Patient
from workstation_plugins.readers.binary import decoded, head
from workstation_plugins.readers.dates import (
    age_years,
    iso_date,
    month_number,
    real_date,
    real_start,
)

_BLOCK_BYTES = 256
_BDF_MAGIC = b"\xffBIOSEMI"
_EDF_START = re.compile(rb"0[ \0]{7}[^\r\n]{160}([ \d]\d\D[ \d]\d\D|[^\r\n]{16}\d{3,7}[ \0])")
"""The version, and then a date, or the header's size if the date is blank or made anonymous."""
_FILE_FIELDS = {
    "version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header size": 8,
    "kind": 44, "number of records": 8, "record duration": 8, "number of signals": 4,
}  # fmt: skip
_SIGNAL_FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "physical minimum": 8, "physical maximum": 8,
    "digital minimum": 8, "digital maximum": 8, "filters": 80, "number of samples": 8,
    "reserved": 32,
}  # fmt: skip
_ANNOTATION_LABELS = ("EDF Annotations", "BDF Annotations")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_THREE_NUMBERS = re.compile(r"(\d\d?)\D+(\d\d?)\D+(\d\d?)")
_LONG_DATE = re.compile(r"(\d\d?)-([A-Z]{3})-(\d{4})")
_FIRST_YEAR = 1985
_UNKNOWN = "X"
_OWN_EQUIPMENT = "ECG_Workstation"
_NO_START = datetime(_FIRST_YEAR, 1, 1)


@dataclass(frozen=True, kw_only=True)
class Signal:
    label: str
    unit: str | None
    zero: float
    steps_per_unit: float
    samples_per_record: int
    offset: int
    """In bytes, from the start of a record."""


@dataclass(frozen=True, kw_only=True)
class Header:
    size: int
    sample_bytes: int
    record_bytes: int
    record_count: int | None
    record_s: Fraction
    is_discontinuous: bool
    signals: tuple[Signal, ...]
    annotations: tuple[Signal, ...]
    """The first of them gives the time of each record."""
    is_own_export: bool
    started: datetime | time | None
    patient: Patient


def looks_like_edf(path: Path) -> bool:
    start = head(path, _BLOCK_BYTES)
    cut_in_header = len(start) < _BLOCK_BYTES and re.fullmatch(rb"0 {7}[^\r\n]*", start)
    return start.startswith(_BDF_MAGIC) or bool(_EDF_START.match(start) or cut_in_header)


def read_header(path: Path) -> Header:
    start = _header_bytes(path, _BLOCK_BYTES)
    (fields,) = _table(start, _FILE_FIELDS, 1)
    signal_count = _count(fields, "number of signals")
    size = _BLOCK_BYTES * (signal_count + 1)
    if _number(fields["header size"]) not in (size, None):
        raise InputError(f"the EDF header's size does not fit its {signal_count} signals")
    rows = _table(_header_bytes(path, size)[_BLOCK_BYTES:], _SIGNAL_FIELDS, signal_count)
    sample_bytes = 3 if start.startswith(_BDF_MAGIC) else 2
    *offsets, record_bytes = accumulate(
        (_count(row, "number of samples") * sample_bytes for row in rows), initial=0
    )
    stored = [_signal(row, offset) for row, offset in zip(rows, offsets, strict=True)]
    stored = [signal for signal in stored if signal.samples_per_record]
    annotations = [signal for signal in stored if signal.label in _ANNOTATION_LABELS]
    signals = tuple(signal for signal in stored if signal.label not in _ANNOTATION_LABELS)
    if not signals:
        raise InputError(
            f"the EDF file holds {'annotations only, and ' * bool(annotations)}no signals"
        )
    record_s = _number(fields["record duration"])
    if record_s is None or record_s <= 0:
        raise _malformed(fields, "record duration")
    # A recorder that was stopped short leaves the count at -1, or at 0.
    is_unfinished = _number(fields["number of records"]) in (-1, 0)
    is_plus = fields["kind"].startswith(("EDF+", "BDF+"))
    day = _start_date(fields)
    clock = _THREE_NUMBERS.fullmatch(fields["time"])
    started = real_start(day, *map(int, clock.groups())) if clock else None
    if started == _NO_START:
        started = day = None
    return Header(
        size=size,
        sample_bytes=sample_bytes,
        record_bytes=record_bytes,
        record_count=None if is_unfinished else _count(fields, "number of records"),
        record_s=record_s,
        is_discontinuous=is_plus and fields["kind"][4:5] == "D",
        signals=signals,
        annotations=tuple(annotations),
        is_own_export=_OWN_EQUIPMENT in fields["recording"].split(),
        started=started,
        patient=_patient(fields, day, is_plus=is_plus),
    )


def _header_bytes(path: Path, size: int) -> bytes:
    content = head(path, size)
    if len(content) < size:
        raise InputError("the file ends inside its EDF header")
    return content


def _table(content: bytes, widths: dict[str, int], count: int) -> list[dict[str, str]]:
    """Each field is stored for all the rows before the next field begins."""
    rows: list[dict[str, str]] = [{} for _ in range(count)]
    at = 0
    for name, width in widths.items():
        for row in rows:
            row[name] = decoded(content[at : at + width].replace(b"\0", b" ")).strip()
            at += width
    return rows


def _number(text: str) -> Fraction | None:
    text = text.replace(",", ".")
    return Fraction(text) if _NUMBER.fullmatch(text) else None


def _count(fields: dict[str, str], name: str) -> int:
    number = _number(fields[name])
    if number is None or number.denominator != 1 or not 0 <= number < 10 ** len(fields[name]):
        raise _malformed(fields, name)
    return int(number)


def _malformed(fields: dict[str, str], name: str) -> InputError:
    return InputError(f"the EDF header gives {fields[name]!r} as the {name}")


def _signal(row: dict[str, str], offset: int) -> Signal:
    low, high, digital_low, digital_high = (
        _number(row[f"{scale} {end}"])
        for scale in ("physical", "digital")
        for end in ("minimum", "maximum")
    )
    unit, zero, steps_per_unit = None, Fraction(0), Fraction(1)
    # Without two true ranges there is no scale, and the samples stay as counts.
    if (low is not None and high is not None and low != high) and (
        digital_low is not None and digital_high is not None and digital_low != digital_high
    ):
        unit = row["unit"].replace("ƒÊ", "µ") or None  # the Shift JIS spelling
        steps_per_unit = (digital_high - digital_low) / (high - low)
        zero = digital_low - low * steps_per_unit
    return Signal(
        label=row["label"],
        unit=unit,
        zero=float(zero),
        steps_per_unit=float(steps_per_unit),
        samples_per_record=_count(row, "number of samples"),
        offset=offset,
    )


def _start_date(fields: dict[str, str]) -> date | None:
    """EDF+ gives the full year, or says that the date is unknown; EDF has two digits."""
    words = fields["recording"].split()
    if words[:1] == ["Startdate"] and len(words) > 1:
        day = _long_date(words[1])
        if day or words[1] == _UNKNOWN:
            return day
    short = _THREE_NUMBERS.fullmatch(fields["date"])
    if not short:
        return None
    day_of_month, month, year = map(int, short.groups())
    return real_date(_FIRST_YEAR + (year - _FIRST_YEAR) % 100, month, day_of_month)


def _long_date(text: str) -> date | None:
    found = _LONG_DATE.fullmatch(text.upper())
    return real_date(int(found[3]), month_number(found[2]), int(found[1])) if found else None


def _patient(fields: dict[str, str], recorded: date | None, *, is_plus: bool) -> Patient:
    """EDF+ has code, sex, birthday and name. Plain EDF has free text, which is kept whole."""
    words = fields["patient"].split()
    if len(words) < 4 or words[1] not in ("F", "M", _UNKNOWN):
        return Patient(identifier=" ".join(words))
    born = _long_date(words[2])
    # Many programs write the fields of EDF+ into a plain file too.
    has_subfields = is_plus or fields["recording"].startswith("Startdate ")
    no_birthday = words[2] == _UNKNOWN or not words[2][0].isalpha()
    if not (born or (has_subfields and no_birthday) or set(words) == {_UNKNOWN}):
        return Patient(identifier=" ".join(words))
    code, sex, _, name = (
        word.replace("_", " ") if word.strip(f"{_UNKNOWN},") else "" for word in words[:4]
    )
    age = age_years(born, recorded)
    return Patient(name=name, identifier=code, born=iso_date(born), age_years=age, sex=sex)
