"""What the lines above the samples say: names, units, the rate, the start and the patient."""

import json
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from math import inf

from workstation import Patient
from workstation_plugins.readers.channels import is_unit
from workstation_plugins.readers.dates import age_years, iso_date
from workstation_plugins.readers.text.cells import calendar_date, number, stamp_start
from workstation_plugins.readers.text.table import Row, Table, split

_SECONDS = {
    r"s|secs?|seconds?|sek|sekunden?|초": 1.0,
    r"ms|msecs?|millis|millise[ck](ond|unde)[sn]?": 1e-3,
    r"[µμu]s|[µμu]secs?|micros|microseconds?": 1e-6,
    r"ns|nanos|nanoseconds?": 1e-9,
    r"mins?|minute[sn]?": 60.0,
    r"h|hours?": 3600.0,
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[{<]\s*(?:in )?([^()\[\]]*?)\s*[)\]}>]")
_IN_VOLTS = re.compile(r"(.+?)(?: in |(?<!lead)(?<!e[ck]g)_)(V)", re.IGNORECASE)
_SUFFIXED = re.compile(r"(?:(.*?)(?: in |[\s_/,-]+))?([^\W_]{1,12})")

_FIELDS = {
    "units": r"units?|einheit|unité|unidad|단위",
    "names": r"labels?|leads?|columns?|ableitung|dérivation|유도",
    "start": r"(record(ed|ing)|start)[ _]?(date|time)?|date|aufzeichnungsdatum|datum",
    "name": r"(patient[ _]?)?name|patient|이름",
    "identifier": r"patient[ _]?id",
    "born": r"date of birth|birth ?date|dob|geburtsdatum|geburtstag|생년월일",
    "age": r"age|alter",
    "sex": r"sex|gender|geschlecht",
}
_FIELD = re.compile(
    "(?:" + "|".join(f"(?P<{key}>{words})" for key, words in _FIELDS.items()) + ")"
    r"\"?\s*(?::=|[:=,;|\t])(?P<value>.*)",
    re.IGNORECASE,
)
_AMOUNT = r"(?P<amount>\d[\d.,]*(?<![.,])(?:e[-+]?\d+)?)"
_RATE = re.compile(
    r"(?:sampl\w*[ _-]?(?:rate|freq\w*)|sampling|(?<![a-z])(?:fs|srate)|abtast\w+|messrate"
    r"|fréquence d.échantillonnage|frecuencia de muestreo|샘플\w* ?\w*|^rate|^frequency)"
    rf"[\W_]*(?P<before>k?hz)?\W*{_AMOUNT}\s*(?P<after>k?hz)?",
    re.IGNORECASE,
)
_INTERVAL = re.compile(
    rf"(?:sampl\w*[ _]?(?:interval|period)|^interval)\W*{_AMOUNT}\s*(?P<unit>\w+)", re.IGNORECASE
)
_LOWEST_LIKELY_HZ = 20
_SEX = re.compile(
    r"(?P<F>f|w|fem\w*|fém\w*|woman|weib\w*|frau)|(?P<M>m|male|man|m[aä]nn\w*|masc\w*)",
    re.IGNORECASE,
)


@dataclass(frozen=True, kw_only=True)
class Headings:
    names: list[str]
    units: list[str | None]
    """For each column, from a heading of its own."""
    listed_names: list[str]
    listed_units: list[str]
    """From a line such as "Unit: mV", for the signals alone."""
    fs_hz: float | None
    started: datetime | time | None
    patient: Patient


def unit_s(unit: str | None) -> float | None:
    """The length of a unit of time."""
    return next((s for words, s in _SECONDS.items() if re.fullmatch(words, unit or "", re.I)), None)


def read_headings(table: Table, width: int) -> Headings:
    lines = (unicodedata.normalize("NFKC", line).lstrip("#%/ \ufeff") for line in table.preamble)
    filled = [line for line in lines if any(split(line, table.separator))]
    above, names, units = _column_headings(filled, table.separator, width)
    above = [plain for line in above for plain in _from_json(line)]
    fields = {}
    for line in above:
        if field := _FIELD.fullmatch(line.lstrip('"')):
            key = next(key for key in _FIELDS if field[key])
            fields[key] = field["value"].strip(' \t,;|"')
    started = stamp_start(fields.get("start", ""))
    listed_names = _listed(fields.get("names", ""))
    return Headings(
        names=listed_names if len(listed_names) == width and not any(names) else names,
        units=units,
        listed_names=listed_names,
        listed_units=_listed(fields.get("units", "")),
        fs_hz=next(filter(None, map(_rate_hz, above)), None),
        started=started,
        patient=_patient(fields, started.date() if isinstance(started, datetime) else None),
    )


def _column_headings(
    lines: list[str], separator: str | None, width: int
) -> tuple[list[str], list[str], list[str | None]]:
    """The lines above the headings, and each column's name and unit."""
    last, previous = (
        _heading_cells(lines[-n], separator, width) if len(lines) >= n else None for n in (1, 2)
    )
    has_names_above = previous and all(previous[1:]) and not _is_metadata(lines[-2], previous)
    if last and previous and has_names_above and _are_units(last):
        named = [_name_and_unit(cell) for cell in previous]
        units = [unit or _unit(cell) for cell, (_, unit) in zip(last, named, strict=True)]
        return lines[:-2], [name for name, _ in named], units
    if last and not _is_metadata(lines[-1], last):
        named = [_name_and_unit(cell) for cell in last]
        return lines[:-1], [name for name, _ in named], [unit for _, unit in named]
    return lines, [""] * width, [None] * width


def _heading_cells(line: str, separator: str | None, width: int) -> Row | None:
    """The line as one heading a column, if it can be that."""
    cells = split(line, separator)
    if separator is None and len(cells) != width:  # names may have spaces in them
        tabulated = re.split(r"\t|\s{2,}", line.strip())
        cells = tabulated if len(tabulated) == width else re.split(r"\s+(?![(\[])", line.strip())
    while len(cells) > width and not cells[-1]:
        cells.pop()
    if len(cells) == width - 1 > 1:  # R leaves out the heading of its row numbers
        cells.insert(0, "")
    return cells if len(cells) == width else None


def _is_metadata(line: str, cells: Row) -> bool:
    """Whether it is "Unit,mV" and not, say, "Date,ECG"."""
    field = _FIELD.fullmatch(line.lstrip('"'))
    if field and not (field["start"] and not re.match(r"\W*\d", field["value"])):
        return len(cells) <= 2 or bool(field["units"])
    return _rate_hz(line) is not None or line.lower().startswith(("endofheader", "sep="))


def _unit(text: str) -> str | None:
    text = re.sub(r"^([mµμun]) (?=V)", r"\1", text.strip("()[] "), flags=re.IGNORECASE)
    return text if is_unit(text) or unit_s(text) else None


def _are_units(cells: Row) -> bool:
    return 2 * sum(_unit(cell) is not None for cell in cells) >= sum(map(bool, cells))


def _name_and_unit(heading: str) -> tuple[str, str | None]:
    """From "V4 (mV)", "ecg_uV" or "time in ms". The V of "lead V" or "ECG_V" may be a lead."""
    if found := _IN_VOLTS.fullmatch(heading):
        return found[1], "V"
    if (found := _BRACKETED.fullmatch(heading)) and (unit := _unit(found[2])):
        return found[1], unit
    if (found := _SUFFIXED.fullmatch(heading)) and _unit(found[2]) and found[2].upper() != "V":
        return found[1] or heading, found[2]
    return heading, None


def _listed(value: str) -> list[str]:
    return [cell for part in re.split(r"[,;|\t]", value) if (cell := part.strip(' "'))]


def _from_json(line: str) -> list[str]:
    """OpenSignals describes each device in JSON; this restates it in plain lines."""
    with suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
        devices = sorted(json.loads(line).values(), key=lambda device: device.get("position", 0))
        names = []
        for device in devices:
            sensors = dict(zip(device["label"], device["sensor"], strict=True))
            names += [sensors.get(column, column) for column in device["column"]]
        return [
            f"Sampling rate: {devices[0]['sampling rate']}",
            f"Start: {devices[0].get('date')} {devices[0].get('time')}",
            f"Columns: {','.join(names)}",
        ]
    return [line]


def _rate_hz(line: str) -> float | None:
    if found := _RATE.search(line):
        scale = 1000 if "k" in f"{found['before']}{found['after']}".lower() else 1
        # "1,000" and "512,000" are ambiguous: take the reading that an ECG could have.
        low, high = sorted(number(found["amount"], mark) * scale for mark in ".,")
        rate_hz = low if low >= _LOWEST_LIKELY_HZ else high
    elif (found := _INTERVAL.search(line)) and (length_s := unit_s(found["unit"])):
        interval_s = min(number(found["amount"], mark) for mark in ".,") * length_s
        rate_hz = round(1 / interval_s, 3) if interval_s > 0 else 0
    else:
        return None
    return rate_hz if 0 < rate_hz < inf else None


def _patient(fields: dict[str, str], recorded: date | None) -> Patient:
    age = re.match(r"\d{1,3}\b", fields.get("age", ""))
    born = calendar_date(re.sub(r"[ T]00:00.*", "", fields.get("born", "")))
    sex = _SEX.fullmatch(re.split(r"\W", fields.get("sex", ""))[0])
    return Patient(
        name=fields.get("name", ""),
        identifier=fields.get("identifier", ""),
        born=iso_date(born),
        age_years=int(age[0]) if age else age_years(born, recorded),
        sex=(sex and sex.lastgroup) or "",
    )
