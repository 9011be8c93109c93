"""What a reader finds in the PDF."""

import math
import re
from dataclasses import fields, replace
from datetime import datetime
from itertools import pairwise

import numpy as np
import pdfplumber
import pypdfium2
import pytest
from PIL import Image

from workstation import Finding, Measurement, Patient, analyze, wording
from workstation.errors import CancelledError
from workstation.model.exercise import ExerciseProtocol, ExerciseTest, Observation, ProtocolStage
from workstation.model.notes import Signature, WriteUp
from workstation.model.source import Note
from workstation.report import hourly
from workstation.report.conclusion import drafted
from workstation.report.document import Report, ReportOptions, write_report
from workstation.report.flow import Flow
from workstation.report.letterhead import Letterhead, read_logo
from workstation.report.review_account import review_account
from workstation.report.sheet import Box, Sheet, house_style
from workstation.report.style import BODY
from workstation.shipped import samples
from workstation.stress.protocols import bruce
from workstation.stress.times import propose
from workstation.synthetic import TWELVE_LEADS, synthesise, write_wfdb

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
        "5 min, 100% analysable",
        "ST depression −2.0 mm in V5 from 09:17:10 for 1 min 40 s (mainly horizontal).",
        "1 min 40 s (33%)",
        "V run of 4 beats at 09:16:0",
        "Pause 2.5 s at 09:16:",
        "3 findings not yet reviewed.",
        "Draft: not signed off.",
    ):
        assert fact in pages[0]
    for number, page in enumerate(pages, 1):
        assert "Research software, not a certified medical device." in page
        assert "Draft" in page
        assert f"Page {number} of {len(pages)}" in page
    assert analysis.recording.fingerprint in pages[-1]
    for run in analysis.methods:
        assert f" {run.name} {run.version}" in pages[-1]
        assert all(wording.setting(*item) in pages[-1] for item in run.parameters.items())
    assert re.search(r"Rhythm: .*pauses \d+ \(shortest 2 s, critical 3 s\)", pages[-1])


def test_page_one_leads_with_the_worst_finding_of_any_kind(analysis, episode, having, read):
    torsade = Finding(kind="torsade", start_s=40, end_s=46, urgency="critical")
    others = [Finding(kind="pause", start_s=at_s, end_s=at_s + 2) for at_s in (10, 20)]
    found = having(analysis, episode, *others, torsade)
    first, *rest = read(replace(found, write_up=replace(found.write_up, signature=SIGNATURE)))
    in_order = (
        "Critical: Torsade 6.0 s at 09:15:40 (not reviewed)",
        "25 mm/s",
        "1 critical finding not reviewed at signing: Torsade 6.0 s at 09:15:40.",
        "3 other findings not reviewed at signing.",
        "CRITICAL Torsade",
        "Abnormal Pause 2.0 s at 09:15:10, the worst of 2 pauses.",
        "Abnormal ST depression",
        "Looked for and not found: ",
    )
    assert re.search(".*".join(map(re.escape, in_order)), first)
    assert "V run" in first.partition("not found: ")[2]
    assert "Pause 2.0 s at 09:15:10 (not reviewed)" in " ".join(rest)


def test_a_possible_finding_is_listed_with_its_doubt_and_not_counted(analysis, having, read):
    pause = Finding(kind="pause", start_s=80, end_s=84, urgency="critical", doubt="likely noise")
    pages = read(having(analysis, pause))
    assert "Not counted: 1 pause. Critical if true: Pause 4.0 s? (likely noise)" in pages[0]
    assert "25 mm/s" in pages[0].partition("Not counted")[0]
    assert "Critical if true · Likely noise" in " ".join(pages)
    assert "No definite abnormal finding" not in pages[0]


def test_lapsed_decisions_and_earlier_signatures_are_on_page_one(analysis, having, read):
    lapsed = "You confirmed “Pause 2.1 s”, but it is now critical."
    found = having(analysis, Finding(kind="pause", start_s=80, end_s=84, lapsed=lapsed))
    earlier = (replace(SIGNATURE, superseded="with earlier methods"),)
    first, *_ = read(replace(found, write_up=replace(found.write_up, earlier_signatures=earlier)))
    assert "lapsed, at 09:16:20. The reviewer confirmed “Pause 2.1 s”, but it is now" in first
    assert "signed by Dr Example on 5 Mar 2025, 17:30, with earlier methods." in first
    assert "Draft: not signed off." in first


def test_page_one_has_the_referral_and_the_clinic(analysis, read, printed, tmp_path):
    patient = Patient(
        born="1960-03-06", referrer="Dr Sender", indication="Syncope", medication="None"
    )
    Image.new("RGB", (2000, 500), "teal").save(tmp_path / "logo.jpg")
    letterhead = Letterhead(clinic="Example Heart Clinic", logo=read_logo(tmp_path / "logo.jpg"))
    referred = replace(analysis, write_up=WriteUp(patient=patient))
    page = printed(referred, letterhead=letterhead).pages[0]
    for fact in (
        "Date of birth 6 Mar 1960",
        "Referrer Dr Sender",
        "Indication Syncope",
        "Medication None",
    ):
        assert fact in page.extract_text()
    assert "Example Heart Clinic" in page.extract_text()
    [logo] = page.images
    assert logo["width"] / logo["height"] == pytest.approx(4, abs=0.05)


def test_the_draft_states_only_what_was_confirmed(analysis, episode, having):
    pause = Finding(kind="pause", start_s=80, end_s=82.5, status="confirmed")
    rejected = Finding(kind="v-run", start_s=9, end_s=10, status="rejected")
    assert drafted(having(analysis, pause, rejected, episode)).startswith(
        "There was 1 pause: 2.5 s at 09:16:20. Found by the analysis and not confirmed: "
        "1 ST episode. The mean heart rate was "
    )
    assert drafted(having(analysis, rejected)).startswith(
        "No definite abnormal finding in the 5 min"
    )


def test_the_worst_of_a_kind_hides_no_faster_run_and_no_st_change_of_the_other_sign(
    analysis, episode, having, read
):
    slow, fast = (
        Finding(
            kind="v-run", start_s=start_s, end_s=end_s, text=f"V run of 20 beats at {bpm} bpm",
            values={"rate_bpm": bpm}, urgency=urgency, status="confirmed",
        )
        for start_s, end_s, bpm, urgency in [(0, 40, 60, "critical"), (60, 66, 190, "abnormal")]
    )  # fmt: skip
    raised = replace(episode, lead=0, start_s=250, peak_s=270, end_s=290, peak_uv=300)
    found = having(
        analysis, slow, fast, *(replace(e, status="confirmed") for e in (episode, raised))
    )
    first = read(found)[0]
    assert "The fastest: 20 beats at 190 bpm at 09:16:00." in first
    assert "The deepest depression: −2.0 mm in V5 at 09:18:00." in first
    assert drafted(found).startswith(
        "There were 2 V runs (1 critical). The worst was 20 beats at 60 bpm from 09:15:00; "
        "the fastest 20 beats at 190 bpm at 09:16:00. There were 2 ST episodes (1 critical), "
    )


def test_a_strip_on_page_one_is_not_printed_again(analysis, having, read):
    pause = Finding(kind="pause", start_s=80, end_s=82.5)
    assert " ".join(read(having(analysis, pause))).count("at 09:16:20 (not reviewed)") == 1


def test_the_draft_says_when_a_rhythm_lasts_throughout(analysis, having):
    af = Finding(kind="af", start_s=0.5, end_s=299.5, status="confirmed")
    assert drafted(having(analysis, af)).startswith("There was AF throughout the recording.")


def test_a_variety_is_named_however_many_others_of_its_kind_rank_above_it(analysis, having, read):
    wide = [
        Finding(kind="conduction", start_s=n, end_s=n + 9, text="Wide QRS 140 ms")
        for n in range(0, 200, 10)
    ]
    delta = Finding(kind="conduction", start_s=250, end_s=252, text="Pre-excitation, QRS 118 ms")
    first, *rest = read(having(analysis, *wide, delta))
    assert "Also: pre-excitation, QRS 118 ms at 09:19:10." in first
    assert "Pre-excitation, QRS 118 ms at 09:19:10 (not reviewed)" in " ".join(rest)


def test_the_draft_says_that_what_is_not_confirmed_is_critical(analysis, having):
    pause = Finding(kind="pause", start_s=80, end_s=85, urgency="critical")
    assert "not confirmed: 1 pause (critical)." in drafted(having(analysis, pause))


def test_the_draft_of_an_exercise_test_is_about_the_test(analysis, episode, having):
    pressures = [("Rest", 140), ("Peak", 110)]
    test = ExerciseTest(
        protocol=bruce(), start_s=60, peak_s=200, end_s=290, proposed=False, angina_index=2,
        stopped_for="angina",
        observations=tuple(Observation(row=row, systolic_mmhg=mmhg) for row, mmhg in pressures),
    )  # fmt: skip
    found = having(analysis, replace(episode, status="confirmed"))
    draft = drafted(replace(found, write_up=replace(analysis.write_up, exercise=test)))
    for sentence in (
        "The patient exercised for 2 min 20 s (Bruce, about 4.6 METs), to ",
        "and stopped for angina. The ST response was positive.",
        "Angina stopped the test.",
        "It fell below the resting pressure.",
        "The rate recovered slowly",
        "high risk.",
    ):
        assert sentence in draft
    assert "ST episode" not in draft
    nothing = replace(having(analysis), write_up=replace(analysis.write_up, exercise=test))
    assert "No definite abnormal" not in drafted(nothing)


def test_a_conclusion_is_marked_as_a_draft_until_it_is_accepted(analysis, read):
    accepted = replace(analysis, write_up=replace(analysis.write_up, conclusion=drafted(analysis)))
    assert "Draft conclusion" in read(analysis)[0]
    assert "Conclusion Found by the analysis" in read(accepted)[0]


def test_measurements_have_their_headings_cautions_and_examples(analysis, read):
    course = {"course_s": np.arange(5) * 50.0, "course": np.array([400, 410, np.nan, 420, 470])}
    qtc = Measurement(
        name="qtc_ms", title="QTc", value=431, unit="ms", section="Repolarisation",
        is_headline=True, caution="Flat T waves", at_s=200, **course,
    )  # fmt: skip
    first, *rest = read(replace(analysis, measurements=(qtc,)))
    assert all(text in first for text in ("431 ms †", "† QTc: Flat T waves."))
    assert re.search(
        r"Repolarisation QTc 431 ms † .* 481 389 .*QTc 431 ms: an example",
        " ".join(rest),
    )


def test_a_symptom_has_the_rhythm_and_st_of_its_moment(analysis, episode, having, read):
    found = having(analysis, episode, Finding(kind="flutter", start_s=100, end_s=300))
    notes = tuple(Note(kind="symptom", time_s=at_s, text="Chest pain") for at_s in (180, 5))
    pages = read(replace(found, write_up=replace(found.write_up, notes=notes)))
    row = r"09:18:00 Symptom Chest pain Flutter, \d\d bpm −(1\.[89]|2\.\d) mm in V5 ST depression"
    assert re.search(row, " ".join(pages))
    assert "The diary has 2 symptoms, 2 within 2 min of a finding." in pages[0]


def test_a_name_written_from_right_to_left_leaves_the_identifier_as_it_is(analysis, printed):
    patient = Patient(name="محمد علي", identifier="123-456 789")
    page = printed(replace(analysis, write_up=WriteUp(patient=patient))).pages[1]
    header = sorted((c for c in page.chars if c["top"] < 45), key=lambda c: c["x0"])
    assert "123-456 789" in "".join(c["text"] for c in header)


def test_the_reviewers_word_is_told_apart_from_the_analysis(analysis, episode, having, read):
    found = having(
        analysis,
        replace(episode, lead=0, peak_uv=900, status="rejected", reason="noise"),
        replace(
            episode,
            start_s=140,
            status="changed",
            shape="upsloping",
            rate_before_bpm=62,
            highest_rate_bpm=118,
        ),
        replace(episode, start_s=260, peak_s=270, end_s=280, peak_uv=math.nan, status="added"),
    )
    write_up = replace(analysis.write_up, signature=SIGNATURE)
    measuring = {"placed_marks": ((1, "j"),), "taken_level_count": 12}
    pages = read(replace(found, write_up=write_up, **measuring), every_episode=True)
    assert "took 12 ST levels from other methods" in pages[0]
    assert "Of 3 findings, the reviewer changed 1, rejected 1 and added 1." in pages[0]
    assert "Signed by Dr Example on 5 Mar 2025, 17:30." in pages[0]
    assert "The reviewer placed the J point in V5." in pages[0]
    assert "62 bpm before, up to 118" in pages[0]
    assert "9.0 mm" not in pages[0]
    assert "not reviewed" not in pages[0]
    assert all("Signed by Dr Example" in page and "Draft:" not in page for page in pages)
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


def test_text_comes_out_as_typed(analysis, episode, having, read):
    name, note = "홍길동 Zoë Đặng", r"흉통 $x$ <b>très</b> \alpha_1^2 50% {0} &amp;"
    words = [f"w{n}é" for n in range(1500)]
    write_up = WriteUp(
        patient=Patient(name=name),
        notes=(Note(kind="note", time_s=30, text=note),),
        conclusion=" ".join(words) + "\n" + "x" * 300,
    )
    pages = read(having(replace(analysis, write_up=write_up), replace(episode, note=note)))
    text = " ".join(pages)
    assert all(name in page for page in pages)
    assert text.count(note) == 2
    assert re.findall(r"w\d+é", text) == words
    assert sum(map(len, re.findall("x{2,}", text))) == 300


def test_a_hebrew_name_runs_from_right_to_left_and_its_figures_do_not(analysis, printed):
    patient = Patient(name="שרה", age_years=61, sex="F")
    page = printed(replace(analysis, write_up=WriteUp(patient=patient))).pages[0]
    header = [one for one in page.chars if one["bottom"] < 50]
    from_the_left = "".join(one["text"] for one in sorted(header, key=lambda one: one["x0"]))
    assert from_the_left.startswith(f"{patient.name[::-1]} · 61 F · ")


def test_long_text_stays_inside_the_margins(analysis, printed):
    long = "가나다 " * 40 + "W" * 200
    write_up = WriteUp(
        patient=Patient(name=long, identifier=long, history=long),
        conclusion=long,
        signature=replace(SIGNATURE, name=long),
    )
    page = printed(replace(analysis, write_up=write_up), letterhead=Letterhead(clinic=long)).pages[
        0
    ]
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
            Observation(row="Peak", systolic_mmhg=180, diastolic_mmhg=90, symptoms="chest pain"),
        ),
    )
    first, *_ = read(replace(analysis, write_up=replace(analysis.write_up, exercise=exercise)))
    assert "Symptoms: chest pain (peak); dizzy (recovery 1)." in first
    assert re.search(r"Blood pressure [^.]*180/90.* Rate-pressure product \d", first)


def test_an_anonymous_report_names_nobody_even_in_its_metadata(
    analysis, episode, having, read, tmp_path
):
    secret, recording = "gildong", analysis.recording
    texts = {field.name: secret for field in fields(Patient) if field.default == ""}
    patient = Patient(**texts | {"born": "1928-01-02", "sex": "M"}, age_years=97)
    stages = (ProtocolStage(duration_s=180, speed_mph=1.7, grade_percent=10),)
    exercise = ExerciseTest(
        protocol=ExerciseProtocol(name="Bruce", stages=stages),
        start_s=60,
        peak_s=200,
        end_s=290,
        proposed=False,
        observations=(Observation(row="Peak", symptoms=secret),),
        stopped_for=secret,
    )
    notes = (Note(kind="symptom", time_s=30, text=secret),)
    leads = replace(recording.leads[0], name=secret), recording.leads[1]
    named = replace(
        analysis,
        recording=replace(recording, patient=patient, warnings=(secret,), leads=leads, notes=notes),
        write_up=WriteUp(
            patient=patient,
            notes=notes,
            conclusion=secret,
            exercise=exercise,
            signature=SIGNATURE,
            earlier_signatures=(replace(SIGNATURE, name=secret),),
        ),
        measurements=(Measurement(name="x", title=f"QT in {secret}", value=1, caution=secret),),
        methods=(replace(analysis.methods[0], parameters={"file": f"/home/{secret}/a.toml"}),),
    )
    named = having(
        named,
        replace(episode, note=secret, reason=secret, status="rejected"),
        replace(episode, lead=0, note=secret),
        Finding(kind="pause", start_s=5, end_s=8, note=secret, lapsed=secret),
        Finding(kind="pause", start_s=15, end_s=18, status="rejected", reason=secret),
        Finding(kind="pause", start_s=25, end_s=28, doubt=f"noise in {secret}"),
    )
    assert secret in recording.name
    text = " ".join(read(named, anonymous=True, letterhead=Letterhead(clinic=secret)))
    with pypdfium2.PdfDocument(tmp_path / "read.pdf") as pdf:
        metadata = pdf.get_metadata_dict(skip_empty=True)
    for telling in secret, "2025", "1928", "97 years", "97 M", recording.fingerprint:
        assert telling not in text + str(metadata)
    assert metadata.keys() == {"Title", "Creator", "Producer"}
    assert secret.encode() not in (tmp_path / "read.pdf").read_bytes()
    assert "ST depression −2.0 mm in ECG 1" in text


def test_no_finding_is_said_with_the_time_it_holds_for(analysis, having, read):
    first, *_ = read(having(analysis))
    assert "No definite abnormal finding in the 5 min that could be analysed." in first
    assert re.search(r"Looked for and not found: [^.]*pause[^.]*ST change", first)


def test_what_was_not_measured_is_never_reported_as_normal(tmp_path, read):
    made = synthesise(20)
    flat = analyze(write_wfdb(replace(made, mv=made.mv * 0), tmp_path / "flat"))
    page = read(flat)[0]
    assert "No usable signal" in page
    assert "not found:" not in page
    assert "No definite abnormal" not in page


def test_hours_follow_the_clock_and_add_up(analysis, episode, having):
    pause, flutter = (
        Finding(kind="pause", start_s=5, end_s=8),
        Finding(kind="flutter", start_s=0, end_s=200),
    )
    analysis = having(analysis, episode, pause, flutter)
    recording = replace(analysis.recording, started=datetime(2025, 3, 4, 23, 57))
    late = replace(analysis, recording=recording)
    assert hourly.hours_s(late) == [(0, 180), (180, 300)]
    before, after = (hourly.figures(late, *span_s) for span_s in hourly.hours_s(late))
    assert int(before["Beats"]) + int(after["Beats"]) == len(analysis.beats)
    amounts = [
        (before[title], after[title]) for title in ("ST change, min", "Flutter, min", "Pauses")
    ]
    assert amounts == [("<1", "<1"), ("3", "<1"), ("1", "0")]


def test_a_rejected_episode_sets_no_hourly_extreme(analysis, episode):
    rejected = replace(episode, start_s=110, end_s=250, status="rejected")
    kept, left_out = (
        hourly.figures(replace(analysis, episodes=(e,)), 0, 300)["Lowest ST, mm"]
        for e in (episode, rejected)
    )
    assert re.fullmatch(r"V5 −(1\.[89]|2\.\d)", kept)
    assert re.search(r"0\.\d$", left_out)


def test_of_hundreds_of_episodes_only_some_get_their_ecg_unless_asked(analysis, episode, having):
    many = having(analysis, *(replace(episode, start_s=n, end_s=n + 1) for n in range(150)))
    some, every = (len(Report(many, ReportOptions(every_episode=e))) for e in (False, True))
    assert some < 10 < 150 / 3 < every


def test_a_line_that_recurs_has_its_own_place_and_colour(tmp_path):
    with house_style():
        sheet = Sheet(100, 100)
        for top_mm, colour in (10, "#ff0000"), (50, "#0000ff"):
            sheet.text(top_mm, top_mm, "−2 µV", BODY.coloured(colour))
        sheet.figure.savefig(tmp_path / "twice.pdf")
    with pdfplumber.open(tmp_path / "twice.pdf") as pdf:
        letters = pdf.pages[0].chars
    assert "".join(letter["text"] for letter in letters) == "−2 µV" * 2
    firsts = [(round(c["x0"] * 25.4 / 72, 2), c["non_stroking_color"]) for c in letters[::5]]
    assert firsts == [(10, (1, 0, 0)), (50, (0, 0, 1))]


@pytest.mark.parametrize("sample", ["holter", "stress"])
def test_no_page_of_a_sample_is_nearly_empty(sample):
    analysis = analyze(samples()[sample])
    if sample == "stress":
        test = replace(propose(analysis.trend, analysis.recording.duration_s), proposed=False)
        analysis = replace(analysis, write_up=replace(analysis.write_up, exercise=test))
    for paper in "A4", "Letter":
        flow = Report(analysis, ReportOptions(paper=paper))._flow
        *full, last = [
            (p.blocks[-1][1].bottom - flow.area.top) / flow.area.height for p in flow.pages
        ]
        assert min(full) > 0.5
        assert last > 0.3


def test_a_cancelled_report_leaves_the_old_file(analysis, tmp_path):
    def cancel(step, share):
        raise CancelledError("Cancelled")

    (tmp_path / "report.pdf").write_text("old")
    with pytest.raises(CancelledError):
        write_report(analysis, tmp_path / "report.pdf", progress=cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_resting_ecg_is_one_page_whose_st_levels_are_given_and_not_judged(tmp_path, read):
    [page] = read(analyze(write_wfdb(synthesise(10, leads=TWELVE_LEADS), tmp_path / "rest")))
    in_rows = re.findall(r"(\w+) · ST [+−]?\d\.\d mm", page)
    assert " ".join(in_rows) == "I aVR V1 V4 II aVL V2 V5 III aVF V3 V6"
    assert page.count("25 mm/s · 10 mm/mV") == 2
    assert "does not judge the ST levels" in page
    assert not re.search("not found|could not be assessed|abnormal|Trends", page)


def test_a_day_with_nothing_abnormal_fits_on_three_pages(analysis, having):
    """The five minutes stand at the start of a day, which gives it all its rows and charts."""
    day = replace(analysis.recording, sample_count=round(86_400 * analysis.recording.fs_hz))
    course = {"course_s": np.arange(24) * 3600.0, "course": np.arange(24.0)}
    measurements = tuple(
        replace(one, **course) if one.value else one for one in analysis.measurements
    )
    doubts = (Finding(kind="pause", start_s=n, end_s=n + 2, doubt="noise") for n in range(0, 90, 3))
    notes = tuple(Note(kind="symptom", time_s=at_s, text="Dizzy") for at_s in [200])
    normal = replace(having(analysis, *doubts), recording=day, measurements=measurements)
    normal = replace(normal, write_up=replace(normal.write_up, notes=notes))
    for paper in "A4", "Letter":
        report = Report(normal, ReportOptions(paper=paper))
        assert (len(report), "Hour by hour" in report.contents) == (3, True)


def test_too_little_st_rules_no_episode_out(tmp_path, read):
    made = synthesise(60)
    made.mv[:, made.ecg.samples(20) :] = np.nan
    short = analyze(write_wfdb(made, tmp_path / "short"))
    assert "— Deepest depression — Highest elevation" in read(short)[0]
    assert hourly.figures(short, 0, 20).get("ST change, min") is None
    assert "ST could not be assessed." in drafted(short)


@pytest.mark.parametrize("strips", range(10, 15))
def test_the_last_page_is_never_nearly_empty(strips):
    flow = Flow(Box(0, 0, 180, 250), "First")
    for _ in range(strips):
        flow.keep_together(49)
        flow.allow_break()
        flow.block(49, lambda sheet, box: None)
    flow.section("Last", needs_mm=20)
    flow.block(20, lambda sheet, box: None)
    flow.fill_last_page()
    boxes = [[box for _, box in page.blocks] for page in flow.pages]
    assert all(85 <= page[-1].bottom <= 250 for page in boxes)
    assert all(a.bottom <= b.top for page in boxes for a, b in pairwise(page))
    assert flow.contents["Last"] == len(flow.pages)
