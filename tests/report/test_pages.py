"""What a reader finds in the PDF."""

import math
import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pypdfium2
import pytest

from workstation import Patient, analyze
from workstation.errors import CancelledError
from workstation.model.exercise import ExerciseProtocol, ExerciseTest, Observation, ProtocolStage
from workstation.model.notes import Signature, WriteUp
from workstation.model.source import Note
from workstation.report import hourly
from workstation.report.document import Report, ReportOptions, write_report
from workstation.report.review_account import review_account
from workstation.synthetic import synthesise, write_wfdb

SIGNATURE = Signature(name="Dr Example", at=datetime(2025, 3, 5, 17, 30))


@pytest.fixture
def read(tmp_path):
    """Writes a report, and gives each page's text on one line."""

    def read(analysis, **options):
        write_report(analysis, tmp_path / "read.pdf", ReportOptions(**options))
        with pypdfium2.PdfDocument(tmp_path / "read.pdf") as pdf:
            return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]

    return read


def test_page_one_stands_alone_and_the_last_says_how(analysis, read):
    pages = read(analysis)
    for fact in (
        "62 years, male",
        "4 Mar 2025, 09:15",
        "Analysable 5 min (100%)",
        "ST depression in V5: 1 episode (not reviewed), 1 min 40 s in all.",
        "−2.0 mm in V5 at 09:18:00",
        "1 min 40 s (33%)",
        "Ventricular run of 4 beats",
        "Pause of 2.5 s",
        "Draft: not signed off.",
    ):
        assert fact in pages[0]
    for number, page in enumerate(pages, 1):
        assert "Research software, not a certified medical device." in page
        assert "Draft" in page
        assert f"Page {number} of {len(pages)}" in page
    assert analysis.recording.fingerprint in pages[-1]
    for run in analysis.methods:
        assert f"{run.stage} {run.name} {run.version}" in pages[-1]
        assert all(f"{name} = " in pages[-1] for name in run.parameters)


def test_what_was_set_aside_is_named_until_the_reviewer_adopts_it(analysis, episode, read):
    findings = replace(analysis.automatic.st, episodes=(), set_aside=(episode,))
    doubted = replace(analysis, automatic=replace(analysis.automatic, findings=findings))
    assert not doubted.set_aside
    assert "Not counted: 1 ST deviation" in read(replace(doubted, episodes=()))[0]


def test_the_reviewers_word_is_told_apart_from_the_analysis(analysis, episode, read):
    episodes = (
        replace(episode, lead=0, peak_uv=900, status="rejected", reason="noise"),
        replace(episode, start_s=140, status="changed", shape="upsloping"),
        replace(episode, start_s=260, peak_s=270, end_s=280, peak_uv=math.nan, status="added"),
    )
    write_up = replace(analysis.write_up, signature=SIGNATURE)
    measuring = {"placed_marks": ((1, "j"),), "taken_level_count": 12}
    pages = read(replace(analysis, episodes=episodes, write_up=write_up, **measuring))
    assert "took 12 ST levels from other methods" in pages[0]
    assert "found 1 ST episode. The reviewer changed 1, rejected 1 and added 1." in pages[0]
    assert "Signed by Dr Example on 5 Mar 2025, 17:30." in pages[0]
    assert "The reviewer placed the J point in V5." in pages[0]
    assert "9.0 mm" not in pages[0]
    assert all("Signed by Dr Example" in page and "Draft" not in page for page in pages)
    text = " ".join(pages)
    assert "Rejected: noise. It counts in no total." in text
    assert "Before review: 09:17:10 to 09:18:50, peak −2.0 mm." in text
    assert "upsloping, set by the reviewer" in text
    assert not re.search(r"\bnan\b", text)


def test_each_kind_of_beat_correction_is_counted(analysis):
    beats = analysis.beats[np.delete(np.arange(len(analysis.beats)), [5, 6, 7])]
    beats.label[[10, 11]] = "F"
    beats.sample[20] += 3
    beats.sample[5] -= round(2.5 * analysis.recording.fs_hz)
    *_, said = review_account(replace(analysis, beats=beats))
    assert (
        said == "The reviewer relabelled 2 beats, moved 1 beat, added 1 beat and removed 4 beats."
    )


def test_text_comes_out_as_typed(analysis, episode, read):
    name, note = "홍길동 Zoë Đặng", r"흉통 $x$ <b>très</b> \alpha_1^2 50% {0} &amp;"
    words = [f"w{n}é" for n in range(1500)]
    write_up = WriteUp(
        patient=Patient(name=name),
        notes=(Note(kind="note", time_s=30, text=note),),
        conclusion=" ".join(words) + "\n" + "x" * 300,
    )
    pages = read(replace(analysis, write_up=write_up, episodes=(replace(episode, note=note),)))
    text = " ".join(pages)
    assert all(name in page for page in pages)
    assert text.count(note) == 2
    assert re.findall(r"w\d+é", text) == words
    assert sum(map(len, re.findall("x{2,}", text))) == 300


def test_long_text_stays_inside_the_margins(analysis, printed):
    long = "가나다 " * 40 + "W" * 200
    write_up = WriteUp(
        patient=Patient(name=long, identifier=long, history=long),
        conclusion=long,
        signature=replace(SIGNATURE, name=long),
    )
    page = printed(replace(analysis, write_up=write_up, episodes=())).pages[0]
    margin_pt = 10 / 25.4 * 72
    assert min(letter["x0"] for letter in page.chars) > margin_pt
    assert max(letter["x1"] for letter in page.chars) < page.width - margin_pt


def test_page_one_has_the_symptoms_of_an_exercise_test(analysis, read):
    stages = (ProtocolStage(duration_s=180, speed_mph=1.7, grade_percent=10),)
    exercise = ExerciseTest(
        protocol=ExerciseProtocol(name="Bruce", stages=stages),
        start_s=60,
        peak_s=200,
        end_s=290,
        proposed=False,
        observations=(
            Observation(row="Recovery 1", symptoms="dizzy"),
            Observation(row="Rest", systolic_mmhg=120),
            Observation(row="Peak", symptoms="chest pain"),
        ),
    )
    first, *_ = read(replace(analysis, write_up=replace(analysis.write_up, exercise=exercise)))
    assert "Symptoms: chest pain (peak); dizzy (recovery 1)." in first


def test_an_anonymous_report_names_nobody_even_in_its_metadata(analysis, episode, read, tmp_path):
    secret, recording = "gildong", analysis.recording
    patient = Patient(name=secret, identifier=secret, age_years=97, sex="M", history=secret)
    stages = (ProtocolStage(duration_s=180, speed_mph=1.7, grade_percent=10),)
    exercise = ExerciseTest(
        protocol=ExerciseProtocol(name="Bruce", stages=stages),
        start_s=60,
        peak_s=200,
        end_s=290,
        observations=(Observation(row="Peak", symptoms=secret),),
    )
    notes = (Note(kind="symptom", time_s=30, text=secret),)
    leads = replace(recording.leads[0], name=secret), recording.leads[1]
    named = replace(
        analysis,
        recording=replace(recording, patient=patient, warnings=(secret,), leads=leads),
        write_up=WriteUp(
            patient=patient, notes=notes, conclusion=secret, exercise=exercise, signature=SIGNATURE
        ),
        episodes=(replace(episode, note=secret, reason=secret, status="rejected"),),
        methods=(replace(analysis.methods[0], parameters={"file": f"/home/{secret}/a.toml"}),),
    )
    assert secret in recording.name
    text = " ".join(read(named, anonymous=True))
    with pypdfium2.PdfDocument(tmp_path / "read.pdf") as pdf:
        metadata = pdf.get_metadata_dict(skip_empty=True)
    for telling in secret, "2025", "97 years", "97 M", recording.fingerprint:
        assert telling not in text + str(metadata)
    assert metadata.keys() == {"Title", "Creator", "Producer"}
    assert secret.encode() not in (tmp_path / "read.pdf").read_bytes()
    assert "ST depression in V5" in text


def test_no_episodes_is_said_with_the_time_it_holds_for(analysis, read):
    assert "No ST episode in the " in read(replace(analysis, episodes=()))[0]


def test_what_was_not_measured_is_never_reported_as_normal(tmp_path, read):
    made = synthesise(20)
    flat = analyze(write_wfdb(replace(made, mv=made.mv * 0), tmp_path / "flat"))
    page = read(flat)[0]
    assert "No usable signal" in page
    assert "No ST episode" not in page
    assert "No pause" not in page


def test_hours_follow_the_clock_and_add_up(analysis):
    recording = replace(analysis.recording, started=datetime(2025, 3, 4, 23, 57))
    late = replace(analysis, recording=recording)
    assert hourly.hours_s(late) == [(0, 180), (180, 300)]
    before, after = (hourly.figures(late, *span_s) for span_s in hourly.hours_s(late))
    assert int(before[1]) + int(after[1]) == len(analysis.beats)
    assert (before[-1], after[-1]) == ("50 s", "50 s")


def test_a_rejected_episode_sets_no_hourly_extreme(analysis, episode):
    rejected = replace(episode, start_s=110, end_s=250, status="rejected")
    kept, left_out = (
        hourly.figures(replace(analysis, episodes=(e,)), 0, 300)[-3] for e in (episode, rejected)
    )
    assert re.fullmatch(r"V5 −(1\.[89]|2\.\d)", kept)
    assert re.search(r"0\.\d$", left_out)


def test_of_hundreds_of_episodes_only_some_get_their_ecg_unless_asked(analysis, episode):
    many = replace(analysis, episodes=(episode,) * 150)
    some, every = (len(Report(many, ReportOptions(every_episode=e))) for e in (False, True))
    assert some < 150 / 2 < every


def test_a_cancelled_report_leaves_the_old_file(analysis, tmp_path):
    def cancel(step, share):
        raise CancelledError("Cancelled")

    (tmp_path / "report.pdf").write_text("old")
    with pytest.raises(CancelledError):
        write_report(analysis, tmp_path / "report.pdf", progress=cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_too_short_a_recording_rules_no_episode_out(tmp_path, read):
    short = analyze(write_wfdb(synthesise(20), tmp_path / "short"))
    assert "Deepest depression — Highest elevation —" in read(short)[0]
    assert hourly.figures(short, 0, 20)[-1] == "—"
