from dataclasses import replace

import pypdfium2
import pytest

from workstation import analyze
from workstation.report.letterhead import Letterhead
from workstation.review import corrections as c
from workstation.review.journal import Review
from workstation.synthetic import synthesise, write_wfdb


@pytest.fixture
def path(tmp_path):
    return write_wfdb(synthesise(20), tmp_path / "short")


def test_the_signed_report_is_given_back_unchanged_or_its_absence_explained(command, path):
    def signed(*options):
        return command("report", path, "--signed", "--out", path.with_suffix(".pdf"), *options)

    assert "nobody has signed it off" in signed().err
    review = Review.of((analysis := analyze(path)).recording)
    review.apply(c.SignOff.of(analysis, "Dr First"))
    assert "That sign-off did not store its report" in signed().err
    review.apply(replace(c.SignOff.of(analyze(path), "Dr Second"), report=b"%PDF as signed"))
    review.apply(c.SetConclusion(text="Later"))
    done = signed()
    assert ("Signed by Dr Second" in done.out, "before later changes" in done.out) == (True, True)
    assert path.with_suffix(".pdf").read_bytes() == b"%PDF as signed"
    assert "without --anonymous" in signed("--anonymous").err


def test_the_clinic_is_the_saved_one_unless_another_is_given(command, path):
    def first_page(*options):
        assert command("report", path, "--out", path.with_suffix(".pdf"), *options).code == 0
        with pypdfium2.PdfDocument(path.with_suffix(".pdf")) as pdf:
            return pdf[0].get_textpage().get_text_range()

    Letterhead(clinic="Usual Clinic").save()
    assert "Usual Clinic" in first_page()
    assert "Other Clinic" in first_page("--clinic", "Other Clinic")
    done = command("report", path, "--out", path.with_suffix(".pdf"), "--logo", path)
    assert (done.code, "is not a PNG or JPEG picture" in done.err) == (1, True)
