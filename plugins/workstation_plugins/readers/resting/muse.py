"""The XML that GE's MUSE exports."""

from __future__ import annotations

import re
import zlib
from base64 import b64decode
from datetime import date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from workstation import InputError, Patient, Reader, Source
from workstation_plugins.readers.binary import reporting_damage
from workstation_plugins.readers.dates import iso_date, real_date
from workstation_plugins.readers.resting.details import day_of, moment_of, patient_of
from workstation_plugins.readers.resting.documents import number, read_document, root_name, text_at
from workstation_plugins.readers.resting.traces import Trace, source_of

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_UNITS = {"MICROVOLTS": "uV", "MILLIVOLTS": "mV"}
_MONTH_FIRST = re.compile(r"(\d\d?)-(\d\d?)-(\d{4})")


class MuseReader(Reader):
    """GE MUSE resting ECG, exported as XML."""

    name = "muse"

    def recognises(self, path: Path) -> bool:
        return root_name(path) == "RestingECG"

    def open(self, path: Path, fs_hz: float | None) -> Source:
        root = read_document(path)
        groups, warnings = [], []
        for waveform in root.iterfind("Waveform"):
            if text_at(waveform, "WaveformType").lower() != "rhythm":
                continue
            with reporting_damage("MUSE"):
                leads = [_lead(waveform, lead) for lead in waveform.iterfind("LeadData")]
            groups.append([trace for trace, _ in leads])
            warnings += [warning for _, found in leads for warning in found]
        day = _day(text_at(root, "TestDemographics/AcquisitionDate"))
        clock = text_at(root, "TestDemographics/AcquisitionTime")
        started = moment_of(f"{iso_date(day)} {clock}")
        patient = _patient(root, started)
        return source_of(path, groups, started=started, patient=patient, warnings=warnings)


def _lead(waveform: Element, lead: Element) -> tuple[Trace, list[str]]:
    name, content = text_at(lead, "LeadID"), b64decode(text_at(lead, "WaveFormData"))
    if text_at(lead, "LeadSampleSize") not in ("", "2"):
        raise InputError("its samples are not of two bytes, which is all that is read of MUSE")
    base = number(text_at(waveform, "SampleBase"), "sampling rate")
    trace = Trace(
        name=name,
        counts=np.frombuffer(content, "<i2"),
        fs_hz=base * 10 ** number(text_at(waveform, "SampleExponent"), "rate's exponent", 0),
        unit=_UNITS.get(text_at(lead, "LeadAmplitudeUnits").upper()),
        per_count=number(text_at(lead, "LeadAmplitudeUnitsPerBit"), "scale", 0),
        invalid=-32768,
    )
    warnings = []
    checksum = number(text_at(lead, "LeadDataCRC32"), "checksum", 0) % 2**32
    if checksum not in (0, zlib.crc32(content)):
        warnings.append(f"Lead {name} fails its checksum: its samples may be damaged.")
    if text_at(lead, "LeadOff").upper() == "TRUE":
        warnings.append(f"The device says that lead {name} was off.")
    if any(text_at(lead, tag).strip("0") for tag in ("LeadTimeOffset", "LeadOffsetFirstSample")):
        warnings.append(f"Lead {name} has an offset in time, which is not applied.")
    return trace, warnings


def _day(text: str) -> date | None:
    found = _MONTH_FIRST.fullmatch(text)
    return real_date(int(found[3]), int(found[1]), int(found[2])) if found else day_of(text)


def _patient(root: Element, started: datetime | time | None) -> Patient:
    def detail(tag: str) -> str:
        return text_at(root, f"PatientDemographics/{tag}")

    return patient_of(
        names=(detail("PatientFirstName"), detail("PatientLastName")),
        identifier=detail("PatientID"),
        sex=detail("Gender"),
        born=_day(detail("DateofBirth")),
        started=started,
        stated_years=detail("PatientAge") if detail("AgeUnits").upper() == "YEARS" else "",
    )
