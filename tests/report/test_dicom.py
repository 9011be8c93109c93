from dataclasses import replace

import pydicom
import pypdfium2
import pytest

from workstation import InputError, Patient, analyze
from workstation.report.dicom import DicomPdf
from workstation.review import corrections as c
from workstation.review.journal import Review
from workstation.synthetic import synthesise, write_wfdb

PATIENT = Patient(name="홍, Zoë", identifier="ID 4711", born="1960-03-06", sex="F")


@pytest.fixture
def path(tmp_path):
    return write_wfdb(synthesise(10), tmp_path / "short")


def archived(path):
    DicomPdf().write(analyze(path), path.with_suffix(".dcm"))
    dataset = pydicom.dcmread(path.with_suffix(".dcm"))
    return dataset, dataset.EncapsulatedDocument[: dataset.EncapsulatedDocumentLength]


def test_it_holds_the_patient_and_the_signed_pdf_while_the_signature_holds(path):
    review = Review.of(analyze(path).recording)
    review.apply(c.SetPatient(patient=PATIENT))
    review.apply(replace(c.SignOff.of(analyze(path), "Dr Example"), report=b"%PDF signed"))
    signed, pdf = archived(path)
    assert (pdf, signed.VerificationFlag) == (b"%PDF signed", "VERIFIED")
    assert signed.file_meta.MediaStorageSOPClassUID.name == "Encapsulated PDF Storage"
    assert (signed.PatientName.family_name, signed.PatientName.given_name) == ("홍", "Zoë")
    assert (signed.PatientID, signed.PatientBirthDate) == ("ID 4711", "19600306")
    assert archived(path)[0].SOPInstanceUID == signed.SOPInstanceUID

    review.apply(c.SetConclusion(text="Second thoughts"))
    draft, pdf = archived(path)
    assert (draft.VerificationFlag, draft.DocumentTitle) == ("UNVERIFIED", "ECG report (draft)")
    assert draft.StudyInstanceUID == signed.StudyInstanceUID
    assert draft.SOPInstanceUID != signed.SOPInstanceUID
    with pypdfium2.PdfDocument(pdf) as pages:
        assert "Second thoughts" in pages[0].get_textpage().get_text_range()


def test_an_identifier_is_never_empty_or_cut_short(path):
    recording = analyze(path).recording
    assert archived(path)[0].PatientID == f"UNKNOWN-{recording.fingerprint[:16]}"
    Review.of(recording).apply(c.SetPatient(patient=Patient(identifier="1" * 65)))
    with pytest.raises(InputError, match="at most 64 characters"):
        archived(path)
