"""The report as a DICOM Encapsulated PDF (PS3.3 A.45.1), for a hospital's archive."""

import hashlib
import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from uuid import NAMESPACE_OID, uuid5

from workstation.errors import InputError
from workstation.hookspecs import Exporter, hookimpl
from workstation.model.analysis import Analysis
from workstation.report.letterhead import Letterhead
from workstation.report.options import ReportOptions
from workstation.report.signed import stored_report
from workstation.review.journal import Review
from workstation.shipped import program_version

_LONGEST_TEXT = 64
_NOT_IN_TEXT = re.compile(r"[\\\x00-\x1f]")


class DicomPdf(Exporter):
    """The report with the patient's identity, as a DICOM file for the hospital's archive.

    While a signature holds, it is the very PDF that was signed.
    """

    name = "dicom-pdf"
    suffix = ".dcm"

    def write(self, analysis: Analysis, path: Path) -> None:
        import pydicom

        letterhead, dataset = Letterhead.saved(), pydicom.Dataset()
        attributes = _patient(analysis)
        pdf = _pdf(analysis, letterhead)
        dataset.SpecificCharacterSet = "ISO_IR 192"
        dataset.SOPClassUID = pydicom.uid.EncapsulatedPDFStorage
        dataset.InstitutionName = _text(letterhead.clinic)
        dataset.update(attributes | _study(analysis) | _document(analysis, pdf))
        dataset.file_meta = pydicom.FileMetaDataset()
        dataset.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
        dataset.save_as(path, enforce_file_format=True)


def _pdf(analysis: Analysis, letterhead: Letterhead) -> bytes:
    from workstation.report.document import Report

    if signature := analysis.write_up.signature:
        corrections = Review.of(analysis.recording).corrections
        if stored := stored_report(corrections, signature):
            return stored
    return Report(analysis, ReportOptions(letterhead=letterhead)).pdf()


def _patient(analysis: Analysis) -> dict[str, object]:
    """An archive files by the identifier, so an altered or empty one would mix patients up."""
    patient, born = analysis.write_up.patient, ""
    if _text(patient.identifier) != patient.identifier:
        raise InputError(
            f"DICOM takes an identifier of at most {_LONGEST_TEXT} characters, without a "
            "backslash: change it under Patient Details in the window"
        )
    with suppress(ValueError):
        born = date.fromisoformat(patient.born).isoformat().replace("-", "")
    return {
        "PatientID": patient.identifier or f"UNKNOWN-{analysis.recording.fingerprint[:16]}",
        "PatientName": _person(patient.name),
        "PatientBirthDate": born,
        "PatientSex": patient.sex if patient.sex in ("F", "M") else "",
        "ReferringPhysicianName": _person(patient.referrer),
    }


def _study(analysis: Analysis) -> dict[str, object]:
    """Every report of one recording and patient goes into the same study and series."""
    recording, started = analysis.recording, analysis.recording.started
    subject = recording.fingerprint, analysis.write_up.patient.identifier, str(started)
    day = f"{started:%Y%m%d}" if isinstance(started, datetime) else ""
    time = "" if started is None else f"{started:%H%M%S}"
    return {
        "StudyInstanceUID": _uid("study", *subject),
        "StudyDate": day,
        "StudyTime": time,
        "StudyID": "",
        "AccessionNumber": "",
        "SeriesInstanceUID": _uid("series", *subject),
        "SeriesNumber": 1,
        "Modality": "ECG",
        "AcquisitionDateTime": day and day + time,
    }


def _document(analysis: Analysis, pdf: bytes) -> dict[str, object]:
    from workstation.report.particulars import title_of

    signature = analysis.write_up.signature
    made = signature.at if signature else datetime.now()
    return {
        # The same PDF sent twice is one document.
        "SOPInstanceUID": _uid(
            analysis.write_up.patient.identifier, hashlib.sha256(pdf).hexdigest()
        ),
        "InstanceNumber": len(analysis.write_up.earlier_signatures) + 1,
        "ContentDate": f"{made:%Y%m%d}",
        "ContentTime": f"{made:%H%M%S}",
        "DocumentTitle": title_of(analysis) + " (draft)" * (signature is None),
        "VerificationFlag": "VERIFIED" if signature else "UNVERIFIED",
        "ConceptNameCodeSequence": [],
        "BurnedInAnnotation": "YES",
        "ConversionType": "WSD",
        "Manufacturer": "ECG Workstation",
        "SoftwareVersions": program_version(),
        "MIMETypeOfEncapsulatedDocument": "application/pdf",
        "EncapsulatedDocument": pdf + b"\0" * (len(pdf) % 2),
        "EncapsulatedDocumentLength": len(pdf),
    }


def _person(name: str) -> str:
    """Only a comma tells which part is the family name. Any other name stays in one piece."""
    family, comma, given = re.sub("[=^]", " ", name).partition(",")
    return _text(f"{family.strip()}{'^' * bool(comma)}{given.strip()}")


def _text(text: str) -> str:
    return _NOT_IN_TEXT.sub(" ", text)[:_LONGEST_TEXT]


def _uid(*parts: str) -> str:
    return f"2.25.{uuid5(NAMESPACE_OID, repr(parts)).int}"


@hookimpl
def ecg_exporters() -> list[type[Exporter]]:
    return [DicomPdf]
