"""Philips's Sierra XML, versions 1.03 and 1.04."""

from __future__ import annotations

from base64 import b64decode
from datetime import datetime, time
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from workstation import InputError, Ints, Patient, Reader, Source
from workstation_plugins.readers.binary import reporting_damage
from workstation_plugins.readers.limb_leads import TWELVE_LEADS
from workstation_plugins.readers.resting.details import day_of, moment_of, patient_of
from workstation_plugins.readers.resting.documents import (
    attribute_at,
    number,
    read_document,
    root_name,
    text_at,
)
from workstation_plugins.readers.resting.traces import Trace, source_of
from workstation_plugins.readers.resting.xli import unpack_leads

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_SIGNAL = "dataacquisition/signalcharacteristics"
_MOST_SAMPLES = 20_000_000


class PhilipsReader(Reader):
    """Philips PageWriter and TraceMaster XML (Sierra), plain or XLI-compressed."""

    name = "philips"

    def recognises(self, path: Path) -> bool:
        return root_name(path) == "restingecgdata"

    def open(self, path: Path, fs_hz: float | None) -> Source:
        root = read_document(path)
        waveforms = root.find(".//parsedwaveforms")
        if waveforms is None:
            raise InputError("the file holds no rhythm strip")
        rate = waveforms.get("samplespersecond") or text_at(root, f"{_SIGNAL}/samplingrate")
        step = (
            waveforms.get("resolution")
            or text_at(root, f"{_SIGNAL}/resolution")
            or text_at(root, f"{_SIGNAL}/signalresolution")
        )
        rate_hz, step_uv = number(rate, "sampling rate"), number(step, "resolution", 0)
        names = waveforms.get("leadlabels", "").split() or _usual_names(root)
        duration_s = number(waveforms.get("durationperchannel", ""), "duration") / 1000
        leads = _without_calibration(_leads(waveforms, names, round(duration_s * rate_hz)))
        traces = [
            Trace(name=name, counts=counts, fs_hz=rate_hz, unit="uV", per_count=step_uv)
            for name, counts in zip(names, leads, strict=True)
        ]
        day, clock = (attribute_at(root, "dataacquisition", name) for name in ("date", "time"))
        started = moment_of(f"{day} {clock}")
        return source_of(path, [traces], started=started, patient=_patient(root, started))


def _usual_names(root: Element) -> list[str]:
    """Version 1.03 does not list its leads."""
    if text_at(root, f"{_SIGNAL}/acquisitiontype") not in ("STD-12", "10-WIRE"):
        raise InputError("it does not name its leads, and is not a standard 12-lead ECG")
    return list(TWELVE_LEADS)


def _leads(waveforms: Element, names: list[str], sample_count: int) -> Ints:
    """(leads, samples)"""
    encoding = waveforms.get("dataencoding", "Base64")
    method = waveforms.get("compression") or waveforms.get("compressmethod") or "Uncompressed"
    if encoding not in ("Base64", "Plain") or method not in ("XLI", "Uncompressed"):
        raise InputError(f"its samples are stored as {encoding[:20]}, {method[:20]}: not read")
    if not 0 < sample_count * len(names) <= _MOST_SAMPLES:
        raise InputError(f"it claims {sample_count:.3g} samples a lead, unlike a resting ECG")
    text = waveforms.text or ""
    with reporting_damage("Philips"):
        if encoding == "Plain":
            counts = np.array(text.split(), np.int32)
        elif method == "XLI":
            counts = np.concatenate(unpack_leads(b64decode(text), len(names), sample_count))
        else:
            counts = np.frombuffer(b64decode(text), "<i2")
        leads = counts.reshape(-1, sample_count)[np.arange(len(names))].astype(np.int64)
    if tuple(names[:6]) == TWELVE_LEADS[:6]:
        _restore_limb_leads(leads, is_compressed=method == "XLI")
    return leads


def _restore_limb_leads(leads: Ints, *, is_compressed: bool) -> None:
    """III, aVR, aVL and aVF are stored as what is left once I and II have been accounted for.

    A plain file may hold the leads themselves, and then its III is close to II − I.
    """
    i, ii, iii, avr, avl, avf = leads[:6]
    if is_compressed or np.abs(iii).sum() < np.abs(ii - i - iii).sum():
        iii[:] = ii - i - iii
        avr[:] = -avr - (i + ii) // 2
        avl[:] = (i - iii) // 2 - avl
        avf[:] = (ii + iii) // 2 - avf


def _without_calibration(leads: Ints) -> Ints:
    """The strip may end in a square pulse, the same in every lead, which would pass for a beat."""
    differing = np.flatnonzero((leads != leads[0]).any(axis=0))
    end = differing[-1] + 1 if len(differing) else leads.shape[1]
    levels = np.unique(leads[0, end:])
    return leads[:, :end] if len(levels) == 2 and levels[0] == 0 else leads


def _patient(root: Element, started: datetime | time | None) -> Patient:
    def detail(path: str) -> str:
        return text_at(root, f"patient/generalpatientdata/{path}")

    return patient_of(
        names=(detail(f"name/{part}name") for part in ("first", "middle", "last")),
        identifier=detail("patientid") or detail("MRN"),
        sex=detail("sex"),
        born=day_of(detail("age/dateofbirth")),
        started=started,
        stated_years=detail("age/years"),
    )
