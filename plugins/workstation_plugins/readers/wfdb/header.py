"""The text of a .hea file."""

import re
from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path

from workstation import InputError, Patient
from workstation_plugins.readers.binary import decoded, head
from workstation_plugins.readers.channels import is_voltage
from workstation_plugins.readers.dates import real_date, real_start

_LONGEST_BYTES = 4_000_000
NUMBER = r"[-+]?(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?"
_INTEGER = r"[-+]?\d{1,18}"
_RECORD = re.compile(
    rf"""(?P<name>[^\s/]+) (?:/(?P<segments>\d{{1,9}}))? \s+ (?P<signals>\d{{1,9}})
    (?:\s+ (?P<rate>{NUMBER}) (?:/\S+)?
    (?:\s+ (?P<frames>\d{{1,18}}) (?:\s+ (?P<start>.*))?)?)?""",
    re.VERBOSE,
)
_SIGNAL = re.compile(
    rf"""(?P<file>\S+) \s+ (?P<format>\d{{1,3}}) (?:x(?P<per_frame>\d{{1,5}}))?
    (?::(?P<skew>\d{{1,18}}))? (?:\+(?P<offset>\d{{1,18}}))?
    (?:\s+ (?P<gain>{NUMBER}) (?:\((?P<baseline>{_INTEGER})\))? (?:/(?P<unit>\S*))?
    (?:\s+ \d+ (?:\s+ (?P<zero>{_INTEGER}) (?:\s+ (?P<first>{_INTEGER})
    (?:\s+ (?P<checksum>{_INTEGER}) (?:\s+ {_INTEGER} (?:\s+ (?P<name>.*))?)?)?)?)?)?)?""",
    re.VERBOSE,
)
_SEGMENT = re.compile(r"(?P<name>\S+)\s+(?P<frames>\d{1,18})")
_START = re.compile(
    r"(?:(?:(\d\d?):)?(\d\d?):)?(\d\d?(?:\.\d+)?)(?: (\d\d?)/(\d\d?)/(\d{4}))?(?: .*)?"
)

_AGE = re.compile(r"\bage>?: ?(\d{1,3})\b", re.IGNORECASE)
_SEX = re.compile(r"\b(?:sex|gender)>?: ?([MF])(?:ale|emale)?\b", re.IGNORECASE)
_AGE_AND_SEX = re.compile(r"(?:(\d{1,3})|-1|\?) ([MF])\b")  # as in MIT-BIH: "69 M 1085 1629 x1"
_AGE_OR_SEX_FIELD = re.compile(r"<?\b(?:age|sex|gender)>?: ?\S*", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class SignalLine:
    file: str
    format: int
    samples_per_frame: int
    skew_frames: int
    offset: int
    gain: float
    baseline: int
    unit: str | None
    adc_zero: int
    first_value: int
    checksum: int
    name: str


@dataclass(frozen=True, kw_only=True)
class Header:
    path: Path
    name: str
    """The record's name as the header gives it, which renaming the file does not change."""
    frame_rate_hz: float | None
    frame_count: int | None
    started: datetime | time | None
    signals: tuple[SignalLine, ...]
    segments: tuple[tuple[str, int], ...]
    """The name and frame count of each; a header has either these or signals."""
    patient: Patient


def looks_like_header(path: Path) -> bool:
    """A record line, and then a line that names a signal file or a segment."""
    lines, _ = _split(decoded(head(path, 16_384)))
    record = _RECORD.fullmatch(lines[0]) if len(lines) > 1 else None
    if not record:
        return False
    if record["segments"]:
        return bool(_SEGMENT.fullmatch(lines[1]))
    signal = _SIGNAL.fullmatch(lines[1])
    return bool(signal and re.search(r"\.[A-Za-z]|^~$", signal["file"]))


def read_header(path: Path) -> Header:
    content = head(path, _LONGEST_BYTES)
    lines, comments = _split(decoded(content))
    if not lines:
        raise InputError("the WFDB header is empty")
    record = _RECORD.fullmatch(lines[0])
    if not record or len(content) == _LONGEST_BYTES:
        raise InputError(f"not a WFDB header: it begins {lines[0][:40]!r}")
    kind = "segment" if record["segments"] else "signal"
    count = int(record["segments"] or record["signals"])
    listed, strays = lines[1 : count + 1], lines[count + 1 :]
    if count == 0:
        raise InputError("the WFDB header lists no signals")
    if len(listed) < count:
        raise InputError(f"the WFDB header describes only {len(listed)} of its {count} {kind}s")
    fields = [_fields(line, kind) for line in listed]
    rate_hz = float(record["rate"] or 0)
    return Header(
        path=path,
        name=record["name"].removesuffix(".hea"),
        frame_rate_hz=rate_hz if rate_hz > 0 else None,
        frame_count=int(record["frames"] or 0) or None,
        started=start_of(record["start"] or ""),
        signals=tuple(_signal(each) for each in fields if kind == "signal"),
        segments=tuple((each["name"], int(each["frames"])) for each in fields if kind == "segment"),
        patient=_patient(comments + strays),
    )


def _split(text: str) -> tuple[list[str], list[str]]:
    """The lines that count, and the comments."""
    # Not `splitlines`, which also breaks at characters that a comment may hold.
    lines = [" ".join(line.split()) for line in re.split(r"[\r\n]", text.replace("\x1a", ""))]
    return (
        [line for line in lines if line and not line.startswith("#")],
        [line.lstrip("# ") for line in lines if line.startswith("#")],
    )


def _fields(line: str, kind: str) -> re.Match[str]:
    fields = (_SEGMENT if kind == "segment" else _SIGNAL).fullmatch(line)
    if not fields or "\0" in line:
        raise InputError(f"the WFDB header has a malformed {kind} line: {line[:60]!r}")
    return fields


def _signal(fields: re.Match[str]) -> SignalLine:
    gain = float(fields["gain"] or 0)
    zero = fields["zero"] or 0
    return SignalLine(
        file=fields["file"],
        format=int(fields["format"]),
        samples_per_frame=int(fields["per_frame"] or 1) or 1,
        skew_frames=int(fields["skew"] or 0),
        offset=int(fields["offset"] or 0),
        gain=gain or 1.0,
        baseline=int(fields["baseline"] or zero),
        # Without a gain the samples stay as counts; a gain with no unit means mV.
        unit=_unit(fields["unit"] or "mV", calibrated=gain != 0),
        adc_zero=int(zero),
        first_value=int(fields["first"] or zero),
        checksum=int(fields["checksum"] or 0),
        name=fields["name"] or "",
    )


def _unit(unit: str, *, calibrated: bool) -> str | None:
    return unit if calibrated or not is_voltage(unit) else None


def start_of(text: str) -> datetime | time | None:
    start = _START.fullmatch(text)
    if not start:
        return None
    hour, minute, second, day, month, year = start.groups("0")
    recorded = real_date(int(year), int(month), int(day))
    return real_start(recorded, int(hour), int(minute), float(second))


def _patient(comments: list[str]) -> Patient:
    text = "\n".join(comments)
    age, sex = (found[1] if (found := each.search(text)) else "" for each in (_AGE, _SEX))
    if terse := _AGE_AND_SEX.match(text):
        age, sex = terse.groups("")
        comments = comments[1:]
    notes = (_AGE_OR_SEX_FIELD.sub("", line).strip() for line in comments)
    return Patient(
        age_years=int(age) if age else None,
        sex=sex.upper(),
        history="\n".join(note for note in notes if note),
    )
