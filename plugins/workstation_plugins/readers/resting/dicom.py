"""DICOM waveforms."""

from __future__ import annotations

import re
from datetime import datetime, time
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from workstation import InputError, Patient, Reader, Source
from workstation_plugins.readers.binary import head, read_whole, reporting_damage
from workstation_plugins.readers.resting.details import LEAD_CODES, day_of, moment_of, patient_of
from workstation_plugins.readers.resting.traces import Trace, from_first_sample, source_of

if TYPE_CHECKING:
    from pydicom import Dataset

_MOST_BYTES = 1 << 30
_START_BYTES = 2048
_WAVEFORM_CLASSES = b"1.2.840.10008.5.1.4.1.1.9."
_DEFLATED = b"1.2.840.10008.1.2.1.99"
_SAMPLE_TYPES = {"SB": "i1", "UB": "u1", "SS": "i2", "US": "u2", "SL": "i4", "UL": "u4"}
_LEAD_CODE = re.compile(r"(?:5\.6\.3-9-|2:)(\d{1,3})")
_NOT_RHYTHM = re.compile(r"median|average|representative|template", re.IGNORECASE)
_LONGEST_BEAT_S = 2.0


class DicomReader(Reader):
    """DICOM waveforms: 12-lead, general and ambulatory ECG."""

    name = "dicom"

    def recognises(self, path: Path) -> bool:
        start = head(path, _START_BYTES)
        lacks_preamble = start.startswith((b"\2\0", b"\x08\0"))
        return (start[128:132] == b"DICM" or lacks_preamble) and _WAVEFORM_CLASSES in start

    def open(self, path: Path, fs_hz: float | None) -> Source:
        import pydicom

        if _DEFLATED in head(path, _START_BYTES):  # pydicom would unpack it without a limit
            raise InputError("deflated DICOM is not read: export it uncompressed")
        content = read_whole(path, _MOST_BYTES)
        with reporting_damage("DICOM"):
            dataset = pydicom.dcmread(BytesIO(content), force=True)
            order = ">" if dataset.original_encoding[1] is False else "<"
            strips = list(filter(_is_rhythm, dataset.get("WaveformSequence") or ()))
            groups = [_traces(strip, order) for strip in strips]
            groups, started = from_first_sample(groups, _started(dataset))
            patient = _patient(dataset, started)
            is_short = any(
                len(group[0].counts) < strip.NumberOfWaveformSamples
                for strip, group in zip(strips, groups, strict=True)
            )
        warnings = ["The file is cut short: it holds fewer samples than it says."] * is_short
        return source_of(path, groups, started=started, patient=patient, warnings=warnings)


def _text(dataset: Dataset, keyword: str) -> str:
    return str(dataset.get(keyword) or "").strip()


def _is_rhythm(group: Dataset) -> bool:
    """A filtered strip is derived too, so an unlabelled median beat is known by its length."""
    duration_s = group.NumberOfWaveformSamples / float(group.SamplingFrequency)
    is_beat = _text(group, "WaveformOriginality") == "DERIVED" and duration_s <= _LONGEST_BEAT_S
    return not (is_beat or _NOT_RHYTHM.search(_text(group, "MultiplexGroupLabel")))


def _traces(group: Dataset, order: str) -> list[Trace]:
    kind = _text(group, "WaveformSampleInterpretation")
    if kind not in _SAMPLE_TYPES:
        raise InputError(f"DICOM samples of the kind {kind[:8]!r} are not read")
    dtype, width = np.dtype(order + _SAMPLE_TYPES[kind]), group.NumberOfWaveformChannels
    if group.WaveformBitsAllocated != 8 * dtype.itemsize:
        raise ValueError("samples of another size")
    length = min(len(group.WaveformData) // (dtype.itemsize * width), group.NumberOfWaveformSamples)
    leads = np.frombuffer(group.WaveformData, dtype, length * width).reshape(length, width).T
    padding = group.get("WaveformPaddingValue")
    traces = []
    for channel, counts in zip(group.ChannelDefinitionSequence, leads, strict=True):
        units = channel.get("ChannelSensitivityUnitsSequence")
        correction = float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
        trace = Trace(
            name=_name(channel),
            counts=counts,
            fs_hz=float(group.SamplingFrequency),
            unit=_text(units[0], "CodeValue") if units else None,
            per_count=float(channel.get("ChannelSensitivity") or 0) * correction,
            origin=float(channel.get("ChannelBaseline") or 0),
            start_s=float(group.get("MultiplexGroupTimeOffset") or 0) / 1000,
            invalid=int(np.frombuffer(padding, dtype, 1)[0]) if padding else None,
        )
        traces.append(trace)
    return traces


def _name(channel: Dataset) -> str:
    label = _text(channel, "ChannelLabel")
    if not (sources := channel.get("ChannelSourceSequence")):
        return label
    code = _LEAD_CODE.fullmatch(_text(sources[0], "CodeValue"))
    return LEAD_CODES.get(int(code[1]) if code else 0) or label or _text(sources[0], "CodeMeaning")


def _started(dataset: Dataset) -> datetime | time | None:
    stamps = [
        _text(dataset, "AcquisitionDateTime"),
        *(
            f"{_text(dataset, f'{kind}Date')} {_text(dataset, f'{kind}Time')}"
            for kind in ("Acquisition", "Content", "Study")
        ),
    ]
    return next(filter(None, map(moment_of, stamps)), None)


def _patient(dataset: Dataset, started: datetime | time | None) -> Patient:
    # A name may be given in up to three scripts, each as family^given^middle^prefix^suffix.
    name = next(filter(None, _text(dataset, "PatientName").split("=")), "")
    family, *given = name.split("^")[:3]
    return patient_of(
        names=(*given, family),
        identifier=_text(dataset, "PatientID"),
        sex=_text(dataset, "PatientSex"),
        born=day_of(_text(dataset, "PatientBirthDate")),
        started=started,
        stated_years=_text(dataset, "PatientAge").removesuffix("Y"),
    )
