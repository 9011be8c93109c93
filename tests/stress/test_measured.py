"""From a signal to the stage table and the printed pages, against the synthesiser's truth."""

from dataclasses import replace

import numpy as np
import pdfplumber
import pypdfium2
import pytest

from workstation import Patient, analyze
from workstation.model.exercise import ExerciseTest, Observation
from workstation.report.flow import Flow
from workstation.report.sheet import Box, Sheet, house_style
from workstation.report.stress import add_test_summary, stress_pages
from workstation.stress.findings import findings
from workstation.stress.measurements import measure
from workstation.stress.protocols import bruce
from workstation.stress.reading import read
from workstation.stress.times import propose
from workstation.synthetic import StEpisode, synthesise, write_wfdb

MM_PER_PT = 25.4 / 72
TYPED = Observation(row="Peak", systolic_mmhg=188, diastolic_mmhg=90, symptoms="흉통 $x$ <b>")
TEST = ExerciseTest(
    protocol=bruce(),
    start_s=60,
    peak_s=300,
    end_s=420,
    proposed=False,
    angina_index=1,
    observations=(TYPED,),
)


@pytest.fixture(scope="module")
def made():
    change = StEpisode(lead=1, start_s=150, end_s=420, peak_uv=-250, onset_s=120, after_j_s=0.06)
    return synthesise(420, rate_bpm=[(60, 70), (300, 150), (420, 100)], episodes=[change])


@pytest.fixture(scope="module")
def analysis(made, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stress")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECG_WORKSTATION_HOME", str(folder / "home"))
        return analyze(write_wfdb(made, folder / "test", comments=["Age: 60"]), "stress")


def with_test(analysis, test):
    return replace(analysis, write_up=replace(analysis.write_up, exercise=test))


def printed(analysis, folder):
    """The exercise pages alone, on one long sheet: their text, and the file."""
    flow, sheet = Flow(Box(15, 15, 180, 600), ""), Sheet(210, 630)
    with house_style():
        add_test_summary(flow, analysis, measure(analysis, analysis.write_up.exercise))
        stress_pages(flow, analysis)
        for draw, box in flow.pages[0].blocks:
            draw(sheet, box)
        sheet.figure.savefig(folder / "pages.pdf")
    with pypdfium2.PdfDocument(folder / "pages.pdf") as pdf:
        return " ".join(pdf[0].get_textpage().get_text_range().split()), folder / "pages.pdf"


def test_every_row_follows_the_truth(analysis, made):
    measured = measure(analysis, TEST)
    names = [row.phase.name for row in measured.rows]
    assert names == ["Rest", "Stage 1", "Peak", "Recovery 1", "Recovery 2"]
    for row in measured.rows:
        inside = slice(*np.searchsorted(made.beat_times_s, (row.phase.start_s, row.phase.end_s)))
        true_bpm = 60 / np.diff(made.beat_times_s[inside]).mean()
        assert row.reading.rate_bpm == pytest.approx(true_bpm, abs=2)
        assert row.reading.st_uv == pytest.approx(np.median(made.st.level_uv[:, inside], 1), abs=25)
        assert not row.reading.noisy.any()
    assert measured.peak.reading.shapes[1] == "horizontal"


@pytest.mark.parametrize("age_years", [220, 300])
def test_an_impossible_age_predicts_no_rate(analysis, age_years):
    write_up = replace(analysis.write_up, patient=Patient(age_years=age_years))
    peak_rate = findings(measure(replace(analysis, write_up=write_up), TEST))["Peak rate"]
    assert "needs the patient's age" in peak_rate.detail


def test_scattered_levels_are_called_noisy(analysis):
    scatter_uv = np.random.default_rng(0).normal(0, [[40], [300]], analysis.st.level_uv.shape)
    st = replace(analysis.st, level_uv=analysis.st.level_uv + scatter_uv)
    assert read(replace(analysis, st=st), 285, 300).noisy.tolist() == [False, True]


def test_the_pages_hold_the_findings_what_was_typed_and_beats_at_a_true_scale(analysis, tmp_path):
    measured = measure(analysis, TEST)
    text, path = printed(with_test(analysis, TEST), tmp_path)
    for finding in findings(measured).values():
        assert (finding.value or finding.detail) in text
    assert "188/90 흉통 $x$ <b>" in text
    peak = measured.peak.reading
    known = np.isfinite(peak.beat_uv[1])
    size_mm = 25 * np.ptp(peak.offset_s[known]), 10 * np.ptp(peak.beat_uv[1, known]) / 1000
    with pdfplumber.open(path) as pdf:
        sizes_mm = [(c["width"] * MM_PER_PT, c["height"] * MM_PER_PT) for c in pdf.pages[0].curves]
    assert pytest.approx(size_mm, abs=0.05) in sizes_mm


def test_proposed_times_print_no_index(analysis, tmp_path):
    text, _ = printed(with_test(analysis, replace(TEST, proposed=True)), tmp_path)
    assert "only proposed" in text
    assert "Duke" not in text


def test_the_summary_has_the_result_and_says_what_is_not_given(analysis, tmp_path):
    text, _ = printed(with_test(analysis, TEST), tmp_path)
    for fact in (
        f"Symptoms: {TYPED.symptoms}",
        "Exercise time 4 min Bruce, stage 2",
        "Positive",
        "ST/HR hysteresis: not given. Needs three minutes of recovery.",
    ):
        assert fact in text


def test_times_are_proposed_for_a_real_test_and_not_for_a_patient_at_rest(ecg_data):
    def proposed(record):
        analysis = analyze(ecg_data / "stdb" / record, "stress")
        return propose(analysis.trend, analysis.recording.duration_s)

    # By its reference beats, the rate of 320 leaves 80 bpm at 14:30 and is highest at 23:45.
    test = proposed("320")
    assert (test.start_s, test.peak_s) == pytest.approx((870, 1425), abs=20)
    assert proposed("324") is None
