"""A review is never used for another patient without the reviewer's word."""

import shutil
from dataclasses import replace
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from workstation import InputError, Patient, analyze
from workstation.errors import OtherPatientError
from workstation.export import export
from workstation.recording.importer import open_recording
from workstation.review import corrections as c
from workstation.review.database import uri_of
from workstation.review.journal import Review
from workstation.review.portable import merge_into

SEEN = c.SetConclusion(text="Seen")
ANN = Patient(name="Ann Example", identifier="17", age_years=62, sex="F")
BOB = Patient(name="Bob Example", identifier="18", age_years=35, sex="M")


@pytest.fixture
def of(patients):
    """The same samples, in a file that names this patient."""
    recording = open_recording(patients[0])
    return lambda patient: replace(recording, patient=patient)


@pytest.mark.parametrize(
    "now",
    [BOB, replace(ANN, identifier="71"), Patient(age_years=35), Patient(name="Ann Sample")],
)
def test_another_patient_does_not_get_the_review(of, now):
    Review.of(of(ANN)).apply(SEEN)
    with pytest.raises(OtherPatientError, match="made for Ann Example, 17, 62 F, but this file"):
        Review.of(of(now))


@pytest.mark.parametrize(
    "now", [Patient(), replace(ANN, name="ANN  example", history="x"), replace(ANN, born="1960")]
)
def test_an_anonymised_or_completed_header_keeps_it(of, now):
    Review.of(of(ANN)).apply(SEEN)
    Review.of(of(now)).apply(SEEN)
    assert Review.of(of(ANN)).corrections == (SEEN, SEEN)
    with pytest.raises(OtherPatientError):
        Review.of(of(BOB))


def test_a_typed_name_counts_where_the_file_had_none(of):
    Review.of(of(Patient())).apply(c.SetPatient(patient=ANN))
    assert Review.of(of(ANN)).corrections
    with pytest.raises(OtherPatientError):
        Review.of(of(BOB))


@pytest.mark.parametrize(("answer", "for_bob"), [(Review.kept, (SEEN,)), (Review.apart, ())])
def test_the_reviewers_answer_is_remembered(of, answer, for_bob):
    Review.of(of(ANN)).apply(SEEN)
    answer(of(BOB))
    review = Review.of(of(replace(BOB, history="later")))
    assert (review.corrections, Review.of(of(ANN)).corrections) == (for_bob, (SEEN,))
    assert review.summary(review.history[-1]).endswith("review of Bob Example, 18, 35 M")


def test_two_open_windows_do_not_mix_patients(of):
    first, second = Review.of(of(ANN)), Review.of(of(BOB))
    first.apply(SEEN)
    with pytest.raises(OtherPatientError):
        second.apply(SEEN)
    assert (second.corrections, Review.of(of(ANN)).corrections) == ((), (SEEN,))


def test_a_review_without_an_owner_opens_and_gets_one_with_its_next_entry(of):
    Review(of(ANN).fingerprint).apply(c.SetPatient(patient=BOB))
    Review.of(of(ANN)).apply(SEEN)
    assert len(Review.of(of(ANN)).corrections) == 2
    with pytest.raises(OtherPatientError):
        Review.of(of(Patient(name="Cy Example")))


def test_commands_refuse_an_edited_header(command, patients, tmp_path):
    header, text = patients[0], patients[0].read_text()
    header.write_text(f"{text}# Age: 62 Sex: F\n")
    Review.of(open_recording(header)).apply(SEEN)
    header.write_text(f"{text}# Age: 35 Sex: M\n")
    done = command("analyze", header, "--out", tmp_path / "out")
    assert (done.code, (tmp_path / "out").exists()) == (1, False)
    assert "made for 62 F, but this file is of 35 M: open it in the window" in done.err
    assert not analyze(header, reviewed=False).write_up.conclusion


def test_flat_recordings_have_a_review_each(flat):
    first, second = (open_recording(flat(folder)) for folder in ("p2", "p3"))
    Review.of(first).apply(c.SetPatient(patient=ANN))
    assert first.fingerprint == second.fingerprint
    assert (analyze(first.path).write_up.patient, Review.of(second).history) == (ANN, ())


def test_a_flat_review_without_an_owner_stays_with_the_first_to_go_on_with_it(flat):
    first, second = (open_recording(flat(folder)) for folder in ("p2", "p3"))
    Review(first.fingerprint).apply(SEEN)
    Review.of(first).apply(SEEN)
    assert (Review.of(first).corrections, Review.of(second).corrections) == ((SEEN, SEEN), ())


def test_a_review_file_is_refused_for_another_patient(patients, of, tmp_path, home):
    Review.of(of(ANN)).apply(SEEN)
    analysis = analyze(patients[0])
    export(analysis, "review", path := tmp_path / "ann.ecgreview")
    shutil.rmtree(home / "reviews")
    with pytest.raises(InputError, match=r"ann\.ecgreview is not taken in.*made for Ann"):
        merge_into(Review.of(of(BOB)), path)
    assert merge_into(Review.of(of(ANN)), path) == 1


def test_a_journal_on_a_share_has_a_uri_without_a_host():
    assert uri_of(PureWindowsPath(r"\\ward\home\a b.sqlite")) == "file:////ward/home/a%20b.sqlite"
    assert uri_of(PureWindowsPath(r"C:\a#.sqlite")) == "file:///C:/a%23.sqlite"
    assert uri_of(PurePosixPath("/a?.sqlite")) == "file:///a%3F.sqlite"
