"""`format-1` was written by the first release, from a synthetic record. Never write it again."""

import shutil
import sqlite3
import tomllib
from contextlib import closing
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import pytest

from workstation import Patient, analyze, wording
from workstation.model.exercise import ExerciseProtocol, ExerciseTest, Observation, ProtocolStage
from workstation.model.source import Note
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review import corrections as c
from workstation.review.journal import Review
from workstation.review.judgements import rejecting
from workstation.review.portable import merge_into

FOLDER = Path(__file__).parent / "format-1"
SPAN = c.EpisodeSpan(1, 20.0, 55.0)
EXERCISE = ExerciseTest(
    protocol=ExerciseProtocol(
        name="Walk", stages=(ProtocolStage(duration_s=30, speed_mph=1.7, grade_percent=10),)
    ),
    start_s=15,
    peak_s=40,
    end_s=58,
    proposed=False,
    angina_index=1,
    observations=(Observation(row="Peak", systolic_mmhg=160, diastolic_mmhg=85, symptoms="none"),),
)
STORED = (
    c.AddBeat(time_s=2.5, label="V"),
    c.MoveBeat(from_s=2.5, to_s=2.55, label="V"),
    c.DeleteBeats(times_s=(5.0,)),
    c.RelabelBeats(times_s=(7.0, 8.0), label="F"),
    c.GroupBeats(times_s=(7.0, 8.0)),
    c.SetLevels(channel=0, times_s=(30.0,), levels_uv=(-40.0,)),
    c.RedrawEpisodes(after=(SPAN,)),
    c.RejectEpisode(episode=SPAN, reason="noise"),
    c.ConfirmEpisode(episode=SPAN),
    c.ReshapeEpisode(episode=SPAN, shape="downsloping"),
    c.NoteEpisode(episode=SPAN, note="계단 $x$"),
    c.MarkSpan(channels=(0,), start_s=56, end_s=59),
    c.SetReference(span_s=(9.0, 19.0)),
    c.PlaceMark(channel=1, mark="j", time_s=30, offset_s=0.05),
    c.SetNote(after=Note(kind="symptom", time_s=21, text="Tightness")),
    c.SetPatient(patient=Patient(name="Synthetic", identifier="0", age_years=60, sex="F")),
    c.SetConclusion(text="A test of the format."),
    c.SetExercise(test=EXERCISE),
    c.AdoptPipeline(toml='format = 1\n[baseline]\nuse = "waf"\n'),
    c.SignOff(
        name="Reviewer",
        at=datetime(2026, 12, 21, tzinfo=UTC),
        analysis_key="0",
        correction_count=19,
    ),
)


@pytest.fixture(params=["journal", "review file"])
def review(request):
    recording = open_recording(FOLDER / "synthetic.hea")
    review = Review.of(recording)
    if request.param == "journal":
        # Its name is the fingerprint, which must not change either.
        shutil.copyfile(FOLDER / review.path.name, review.path)
    else:
        merge_into(review, FOLDER / "synthetic.ecgreview")
    return Review.of(recording)


def test_a_stored_review_opens_whole(review):
    assert review.corrections == STORED
    assert [entry.action for entry in review.history[:4]] == ["do", "undo", "redo", "undo"]
    assert {entry.author for entry in review.history} == {"reviewer"}


def test_a_stored_review_still_applies(review):
    analysis = analyze(FOLDER / "synthetic.hea")
    assert (analysis.summary.label_counts["V"], analysis.summary.label_counts["F"]) == (1, 2)
    [added] = [episode for episode in analysis.episodes if episode.status == "added"]
    assert (added.lead, added.shape, added.note) == (1, "downsloping", "계단 $x$")
    assert "waf" in [method.name for method in analysis.methods]


@pytest.mark.parametrize("name", ["holter", "lee-park-1998", "jeong-yu-2007"])
def test_a_stored_pipeline_opens_whole(name):
    stored = tomllib.loads((FOLDER / f"{name}.toml").read_text("utf-8"))
    methods = Pipeline.load(FOLDER / f"{name}.toml").methods
    for stage in stored.keys() - {"format"}:
        method = methods[stage]
        assert stored[stage].items() <= {"use": method.name, **asdict(method)}.items()
    assert methods["rhythm"].name == "all"


def test_a_format_1_journal_is_left_alone_until_it_is_added_to(review):
    def version():
        with closing(sqlite3.connect(review.path)) as database:
            return database.execute("PRAGMA user_version").fetchone()[0]

    was_read_as_it_is = review.path.read_bytes() == (FOLDER / review.path.name).read_bytes()
    assert version() == (1 if was_read_as_it_is else 2)
    analysis = analyze(FOLDER / "synthetic.hea")
    [added] = [finding for finding in analysis.findings if finding.status == "added"]
    review.apply(rejection := rejecting(analysis, [added], "posture"))
    assert (version(), Review.of(analysis.recording).corrections) == (2, (*STORED, rejection))
    [episode] = [e for e in analyze(FOLDER / "synthetic.hea").episodes if e.reason == "posture"]
    assert (episode.status, episode.shape, episode.note) == ("rejected", "downsloping", "계단 $x$")


def test_a_format_1_signature_is_named_as_an_earlier_one(review):
    write_up = analyze(FOLDER / "synthetic.hea").write_up
    [earlier] = write_up.earlier_signatures
    assert (write_up.signature, earlier.has_report) == (None, False)
    assert (
        wording.signed(earlier) == "Signed by Reviewer on 21 Dec 2026, 00:00, with earlier methods."
    )
