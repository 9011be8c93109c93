"""The ISHNE Holter standard output format."""

import re
from binascii import crc_hqx
from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path

import numpy as np

from workstation import Channel, Floats, InputError, Ints, Note, Patient, Reader, Source
from workstation_plugins.readers.binary import (
    by_channel,
    cut_short,
    decoded,
    head,
    physical,
    read_bytes,
)
from workstation_plugins.readers.dates import DAY_S, age_years, iso_date, real_date, real_start
from workstation_plugins.readers.diary import entry, with_diary
from workstation_plugins.readers.limb_leads import with_twelve_leads

_MAGIC = b"ISHNE1.0"
_ANNOTATIONS_MAGIC = b"ANN  1.0"
_MOST_LEADS = 12
_HEADER = np.dtype([
    ("magic", "S8"), ("checksum", "<u2"), ("notes_size", "<u4"), ("sample_count", "<u4"),
    ("notes_offset", "<u4"), ("ecg_offset", "<u4"), ("version", "<i2"),
    ("first_name", "S40"), ("last_name", "S40"), ("identifier", "S20"),
    ("sex", "<i2"), ("race", "<i2"),
    ("born", "<i2", 3), ("recorded", "<i2", 3), ("written", "<i2", 3), ("clock", "<i2", 3),
    ("lead_count", "<i2"), ("lead_codes", "<i2", _MOST_LEADS), ("qualities", "<i2", _MOST_LEADS),
    ("steps_nv", "<i2", _MOST_LEADS), ("pacemaker", "<i2"), ("recorder", "S40"), ("fs_hz", "<i2"),
    ("proprietary", "S80"), ("copyright", "S80"), ("reserved", "S88"),
])  # fmt: skip
_CHECKSUM_FROM = 10
_LONGEST_HEADER_BYTES = 1 << 24
_LEAD_NAMES = {
    2: "X", 3: "Y", 4: "Z", 5: "I", 6: "II", 7: "III", 8: "aVR", 9: "aVL", 10: "aVF",
    11: "V1", 12: "V2", 13: "V3", 14: "V4", 15: "V5", 16: "V6", 17: "ES", 18: "AS", 19: "AI",
}  # fmt: skip
_SEXES = {1: "M", 2: "F"}
_PACEMAKER_CODES = range(1, 6)
_LEAD_FAULT = -32768
_LONGEST_COMMENTS_BYTES = 1 << 16
_TIMED_LINE = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?[ ,;:-]+(?![AaPp][Mm]\b)(.+)")


class IshneReader(Reader):
    """Holter recordings in the ISHNE format (.ecg)."""

    name = "ishne"
    version = "3"
    citation = (
        "Badilini F. The ISHNE Holter standard output file format. "
        "Ann Noninvasive Electrocardiol 1998;3:263–266"
    )

    def recognises(self, path: Path) -> bool:
        return head(path, len(_MAGIC)) in (_MAGIC, _ANNOTATIONS_MAGIC)

    def open(self, path: Path, fs_hz: float | None) -> Source:
        header = _read_header(path)
        lead_count, offset = int(header["lead_count"]), int(header["ecg_offset"])
        frame_bytes = 2 * lead_count
        held = (path.stat().st_size - offset) // frame_bytes
        if held <= 0:
            raise InputError("the ISHNE file holds no samples")
        promised = _promised_frames(int(header["sample_count"]), held, lead_count)
        rate_hz = float(header["fs_hz"]) if header["fs_hz"] > 0 else fs_hz
        steps_nv = header["steps_nv"][:lead_count].tolist()

        def read(start: int, stop: int) -> list[Floats]:
            content = read_bytes(path, offset + start * frame_bytes, (stop - start) * frame_bytes)
            leads = by_channel(np.frombuffer(content, "<i2").reshape(-1, lead_count))
            return [
                physical(lead, 0, 1e6 / step_nv if step_nv > 0 else 1, _LEAD_FAULT)
                for lead, step_nv in zip(leads, steps_nv, strict=True)
            ]

        warnings = [cut_short("The file", held, promised, rate_hz)] if held < promised else []
        if held > promised:
            warnings.append("The file holds more samples than its header says; all are read.")
        if _fails_checksum(path, header):
            warnings.append("The header fails its checksum: check the scale and the patient.")
        source = Source(
            channels=tuple(
                Channel(
                    name=_LEAD_NAMES.get(int(header["lead_codes"][n]), f"ECG {n + 1}"),
                    unit="mV" if step_nv > 0 else None,
                    is_ecg=True,
                )
                for n, step_nv in enumerate(steps_nv)
            ),
            frame_rate_hz=rate_hz,
            frame_count=held,
            read=read,
            files=(path,),
            started=real_start(_date(header["recorded"]), *header["clock"].tolist()),
            patient=_patient(header),
            warnings=tuple(warnings),
        )
        duration_s = held / rate_hz if rate_hz else 0
        notes = _notes(_comments(path, header), source.started, duration_s)
        return with_twelve_leads(with_diary(source, notes))


def _read_header(path: Path) -> np.void:
    content = head(path, _HEADER.itemsize)
    if content.startswith(_ANNOTATIONS_MAGIC):
        raise InputError("this ISHNE file holds only beat annotations; open the .ecg file")
    if len(content) < _HEADER.itemsize:
        raise InputError("the file ends inside its ISHNE header")
    header: np.void = np.frombuffer(content, _HEADER)[0]
    if not 1 <= header["lead_count"] <= _MOST_LEADS:
        raise InputError(f"the ISHNE header gives {header['lead_count']} leads, not 1 to 12")
    if not _HEADER.itemsize <= header["ecg_offset"] <= _LONGEST_HEADER_BYTES:
        raise InputError(f"the ISHNE header puts the samples at byte {header['ecg_offset']}")
    return header


def _promised_frames(sample_count: int, held: int, lead_count: int) -> int:
    """Some writers count the samples of one lead, some those of all, and some give no count."""
    return held if sample_count in (0, held * lead_count) else sample_count


def _fails_checksum(path: Path, header: np.void) -> bool:
    """CRC-CCITT. Writers differ in its byte order, and many leave it at zero."""
    crc = crc_hqx(head(path, int(header["ecg_offset"]))[_CHECKSUM_FROM:], 0xFFFF)
    return header["checksum"] not in (0, crc, int.from_bytes(crc.to_bytes(2), "little"))


def _comments(path: Path, header: np.void) -> list[str]:
    """The lines of the free block after the header, unless a recorder keeps its own data there."""
    start = int(header["notes_offset"])
    stop = min(start + int(header["notes_size"]), int(header["ecg_offset"]))
    if start < _HEADER.itemsize or not 0 < stop - start <= _LONGEST_COMMENTS_BYTES:
        return []
    lines = re.split(r"[\0\r\n]", decoded(read_bytes(path, start, stop - start)))
    lines = [" ".join(line.split()) for line in lines if line.strip()]
    is_text = all(line.isprintable() and not line.startswith("<") for line in lines)
    return lines if is_text else []


def _notes(lines: list[str], started: datetime | time | None, duration_s: float) -> Iterator[Note]:
    """A line that begins with a time of day lies at that time, and the rest at the start."""
    untimed, previous_s = [], 0.0
    for line in lines:
        if started is not None and (timed := _TIMED_LINE.fullmatch(line)):
            hour, minute, second = map(int, timed.groups("0")[:3])
            minutes = 60 * (hour - started.hour) + minute - started.minute
            time_s = float(60 * minutes + second - started.second) % DAY_S
            # In a recording of several days, the lines are taken to be in order.
            while time_s < previous_s and time_s + DAY_S <= duration_s:
                time_s += DAY_S
            if time_s <= duration_s:
                previous_s = time_s
                yield entry(time_s, timed[4])
                continue
        untimed.append(line)
    if untimed:
        yield Note(kind="note", time_s=0.0, text="; ".join(untimed))


def _date(day_month_year: Ints) -> date | None:
    return real_date(*day_month_year[::-1].tolist())


def _patient(header: np.void) -> Patient:
    first_name, last_name, identifier = (
        decoded(header[field].partition(b"\0")[0]).strip()
        for field in ("first_name", "last_name", "identifier")
    )
    return Patient(
        name=f"{first_name} {last_name}".strip(),
        identifier=identifier,
        born=iso_date(_date(header["born"])),
        age_years=age_years(_date(header["born"]), _date(header["recorded"])),
        sex=_SEXES.get(int(header["sex"]), ""),
        history="Pacemaker" if header["pacemaker"] in _PACEMAKER_CODES else "",
    )
