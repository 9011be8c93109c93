"""`format-2` was written by the second release, for format 1's record. Never write it again."""

import shutil
import tomllib
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import pytest

from workstation import Patient, analyze
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review import corrections as c
from workstation.review.journal import Review
from workstation.review.portable import merge_into

FOLDER = Path(__file__).parent / "format-2"
RECORD = Path(__file__).parent / "format-1" / "synthetic.hea"
AF, ST = c.FindingSpan("af", 5.0, 40.0), c.FindingSpan("st", 20.0, 55.0, 1)
PAUSE = c.Seen(span=c.FindingSpan("pause", 45.0, 48.5), text="Pause 3.5 s", is_critical=True)
PATIENT = Patient(name="Synthetic", born="1960-01-02", referrer="Ward 3", indication="Syncope")
STORED = (
    c.RedrawFindings(after=(AF,), vouches=True),
    c.RedrawFindings(after=(ST,), seen=(c.Seen(span=ST, text="ST change", is_found=False),)),
    c.ConfirmFindings(findings=(c.Seen(span=AF, text="AF 35 s", qrs_method="multilead"),)),
    c.RejectFindings(findings=(PAUSE,), reason="noise"),
    c.NoteFinding(span=AF, note="Herzstolpern"),
    c.PlaceMark(channel=0, mark="t", time_s=50, offset_s=0.36),
    c.SetPatient(patient=PATIENT),
    c.SignOff(
        name="Reviewer",
        at=datetime(2026, 12, 24, tzinfo=UTC),
        analysis_key="0",
        correction_count=7,
        patient=PATIENT,
        started="None",
        findings=(
            c.SignedFinding(
                kind="af",
                urgency="abnormal",
                start_s=5,
                end_s=40,
                leads=("II",),
                status="added",
                text="AF 35 s",
            ),
        ),
        report=b"%PDF-\x00\xff",
    ),
)
COMPARED = c.KeepComparison(tomls=('[qrs]\nuse = "multilead"\n', '[qrs]\nuse = "slope-fold"\n'))


@pytest.mark.parametrize("source", ["journal", "review file"])
def test_a_stored_review_opens_whole_and_applies(source):
    review = Review.of(recording := open_recording(RECORD))
    if source == "journal":
        shutil.copyfile(FOLDER / review.path.name, review.path)
    else:
        merge_into(review, FOLDER / "synthetic.ecgreview")
    review = Review.of(recording)
    assert (review.corrections, review.history[-1].corrections) == (STORED, (COMPARED,))
    decided = {(f.kind, f.status, f.note or f.reason) for f in analyze(RECORD).findings}
    assert decided == {
        ("af", "added", "Herzstolpern"),
        ("st", "added", ""),
        ("pause", "rejected", "noise"),
    }


def test_a_stored_pipeline_opens_whole():
    stored = tomllib.loads((FOLDER / "holter.toml").read_text("utf-8"))
    pipeline = Pipeline.load(FOLDER / "holter.toml")
    assert (pipeline.methods["rhythm"].off, pipeline.slots["rhythm.pauses"].critical_s) == (
        ("brady",),
        4,
    )
    for slot, method in pipeline.slots.items():
        stage, _, name = slot.partition(".")
        table = stored[stage].get(name, {}) if name else stored[stage]
        assert table.items() <= {"use": method.name, **asdict(method)}.items()
