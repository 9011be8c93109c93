"""The WFDB and EDF+ exporters, judged by other people's readers."""

import math
from dataclasses import replace
from datetime import datetime, time

import edfio
import numpy as np
import pyedflib
import pytest
import wfdb

from workstation import AxisShift, Beats, Finding, Kind, Patient
from workstation.export import export
from workstation.model.notes import WriteUp
from workstation.model.source import Note
from workstation.model.spans import GAP, Spans
from workstation.recording.importer import open_recording
from workstation.scoring.reference import read_reference
from workstation_plugins.exporters.edf.header import _patient


def with_beats(analysis, samples):
    labels, none = np.resize(list("NSVFQ"), len(samples)), np.zeros(len(samples), int)
    beats = Beats(np.asarray(samples, np.int64), labels, none, none * 1.0)
    return replace(analysis, beats=beats, findings=())


def with_recording(analysis, **changes):
    return replace(analysis, recording=replace(analysis.recording, **changes))


def through_wfdb(analysis, folder):
    export(analysis, "wfdb", folder / "out.ann")
    return wfdb.rdann(str(folder / "out"), "ann")


def through_edf(analysis, folder):
    """edfio's reading, once pyedflib has agreed with it."""
    export(analysis, "edf", folder / "out.edf")
    edf = edfio.read_edf(folder / "out.edf")
    with pyedflib.EdfReader(str(folder / "out.edf")) as other:
        onsets_s, _, texts = other.readAnnotations()
        for index, signal in enumerate(edf.signals):
            np.testing.assert_allclose(other.readSignal(index), signal.data, atol=1e-7)
    annotations = edf.annotations  # edfio parses them anew each time.
    assert sorted(texts) == sorted(annotation.text for annotation in annotations)
    np.testing.assert_allclose(onsets_s, [a.onset for a in annotations], atol=1e-6)
    return edf


def test_wfdb_reads_back_100_000_beats_however_far_apart(analysis, tmp_path):
    steps = np.resize([200, 1023, 1024, 70_000, 1], 100_000)
    steps[0], steps[-1] = 0, 2**31 + 5
    many = replace(with_beats(analysis, np.cumsum(steps)), episodes=(), unreadable=Spans.none())
    read = through_wfdb(many, tmp_path)
    assert read.sample.tolist() == many.beats.sample.tolist()
    assert read.symbol == many.beats.label.tolist()
    assert read.fs == analysis.recording.fs_hz


def test_wfdb_episodes_are_european_and_name_the_files_channel(analysis, episode, tmp_path):
    leads = tuple(replace(lead, channel=lead.channel + 2) for lead in analysis.recording.leads)
    episodes = (
        replace(episode, lead=0, start_s=0, peak_s=5, end_s=10, peak_uv=math.nan, status="added"),
        replace(episode, lead=0, status="rejected"),
        episode,
    )
    read = through_wfdb(replace(with_recording(analysis, leads=leads), episodes=episodes), tmp_path)
    marks = zip(read.symbol, read.sample / read.fs, read.chan, read.aux_note, strict=True)
    assert [mark[1:] for mark in marks if mark[0] == "s"] == [
        (0, 2, "(ST2"), (10, 2, "ST2)"), (130, 3, "(ST3-"), (180, 3, "AST3-200"), (230, 3, "ST3-)"),
    ]  # fmt: skip


def test_a_wfdb_export_serves_as_a_reference(analysis, tmp_path):
    fs_hz = analysis.recording.fs_hz
    gap = [
        Spans.of(n, np.array([10]) * int(fs_hz), np.array([20]) * int(fs_hz), GAP) for n in (0, 1)
    ]
    shifts = (AxisShift(lead=0, time_s=0, step_uv=-120),)
    automatic = replace(analysis.automatic, st=replace(analysis.automatic.st, shifts=shifts))
    read = through_wfdb(
        replace(analysis, unreadable=Spans.joined(gap), automatic=automatic), tmp_path
    )
    reference = read_reference(tmp_path / "out.ann", fs_hz=fs_hz, duration_s=300)
    assert [(e.lead, e.start_s, e.end_s, e.peak_uv) for e in reference.episodes] == [
        (1, 130, 230, -200)
    ]
    assert reference.unreadable == ((None, 10, 20),)
    assert "Axis shift -120 uV" in read.aux_note


def test_both_formats_carry_the_counted_findings_of_any_kind(analysis, having, tmp_path):
    kinds = analysis.kinds | {"vf": Kind(name="vf", title="VF", has_beats=False)}
    found = having(
        replace(analysis, kinds=kinds),
        Finding(kind="af", start_s=0, end_s=100),
        Finding(kind="v-run", start_s=50, end_s=52),
        Finding(kind="torsade", start_s=120, end_s=130, note="Felt"),
        Finding(kind="pause", start_s=140, end_s=143, status="rejected"),
        Finding(kind="pause", start_s=150, end_s=153, doubt="likely noise"),
        Finding(kind="vf", start_s=290, end_s=300),
    )
    read = through_wfdb(found, tmp_path)
    marks = zip(np.round(read.sample / read.fs), read.symbol, read.aux_note, strict=True)
    assert [(at_s, note or symbol) for at_s, symbol, note in marks if symbol in "+[]"] == [
        (0, "(AFIB"), (50, "(VT"), (52, "(AFIB"), (100, "(N"), (120, "(TORSADE"), (130, "(N"),
        (290, "["), (290, "(VF"), (300, "]"),
    ]  # fmt: skip
    spans = [one for one in through_edf(found, tmp_path).annotations if "detected" in one.text]
    assert [one.onset for one in spans] == [0, 50, 120, 290]
    assert spans[2] == (120, 10, "Torsade 10 s (torsade, abnormal, detected): Felt")


def test_a_paced_beat_has_the_mark_of_its_own(analysis, tmp_path):
    few = with_beats(analysis, range(100, 1100, 100))
    paced = replace(few, beats=replace(few.beats, paced=np.arange(10) == 9), episodes=())
    assert "".join(through_wfdb(paced, tmp_path).symbol) == "NSVFQNSVF/"


def test_nothing_found_is_still_a_valid_file(analysis, tmp_path):
    empty = replace(with_beats(analysis, []), episodes=(), unreadable=Spans.none())
    assert len(through_wfdb(empty, tmp_path).sample) == 0
    assert through_edf(empty, tmp_path).annotations == ()


def test_edf_keeps_the_samples_the_start_and_the_patient(analysis, tmp_path):
    started = datetime(2025, 3, 4, 9, 15, 7, 250_000)
    write_up = WriteUp(patient=Patient(name="Zoë Example", identifier="ID 4711", sex="F"))
    recording = analysis.recording
    edf = through_edf(
        replace(with_recording(analysis, started=started), write_up=write_up), tmp_path
    )
    samples_mv = recording.signal.read(0, recording.sample_count)
    np.testing.assert_allclose([signal.data for signal in edf.signals], samples_mv, atol=1e-6)
    assert [(s.label, s.physical_dimension) for s in edf.signals] == [
        ("ECG II", "mV"), ("ECG V5", "mV"),
    ]  # fmt: skip
    assert datetime.combine(edf.startdate, edf.starttime) == started
    assert edf.local_patient_identification == "ID_4711 F X Zoe_Example"
    assert (130, 100, "ST episode V5 -200 uV (horizontal, detected)") in edf.annotations
    again = open_recording(tmp_path / "out.edf")
    assert (again.fs_hz, again.sample_count) == (recording.fs_hz, recording.sample_count)


def test_edf_loses_none_of_100_000_beats(analysis, held_signal, tmp_path):
    many = with_beats(analysis, np.arange(100_000) * 3)
    flat = held_signal(np.zeros((2, 300_000)))
    many = with_recording(many, signal=flat, sample_count=300_000, started=time(9, 15))
    edf = through_edf(replace(many, episodes=(), unreadable=Spans.none()), tmp_path)
    onsets_s, _, texts = zip(*edf.annotations, strict=True)
    assert list(texts) == many.beats.label.tolist()
    np.testing.assert_allclose(onsets_s, many.beat_times_s, atol=1e-6)


def test_edf_keeps_a_long_note_whole(analysis, tmp_path):
    typed = "".join(f"{n:03}흉통é" for n in range(100))
    notes = (Note(kind="symptom", time_s=12.5, text=f"a\nb\x14{typed}"),)
    noted = replace(analysis, write_up=WriteUp(patient=Patient(name="홍길동"), notes=notes))
    edf = through_edf(noted, tmp_path)
    with pyedflib.EdfReader(str(tmp_path / "out.edf")) as reader:
        onsets_s, _, texts = reader.readAnnotations()
    assert f"Symptom: a b {typed}" in "".join(texts[onsets_s == 12.5])
    assert edf.local_patient_identification == "X X X X"


@pytest.mark.parametrize("fs_hz", [128.5, 1000 / 3, 130.0123])
def test_edf_keeps_a_rate_that_is_not_whole(analysis, tmp_path, fs_hz):
    edf = through_edf(with_recording(analysis, fs_hz=fs_hz, started=None), tmp_path)
    assert edf.signals[0].sampling_frequency == pytest.approx(fs_hz, rel=1e-9)
    ends_s = [a.onset for a in edf.annotations if a.text == "Recording ends"]
    assert ends_s in ([], [pytest.approx(analysis.recording.sample_count / fs_hz)])
    assert bool(ends_s) == (len(edf.signals[0].data) > analysis.recording.sample_count)


def test_edf_claims_no_unit_for_counts_and_says_where_gaps_are(analysis, held_signal, tmp_path):
    counts = np.array([[2048, 4095, np.nan, np.nan, 0]] * 2)
    leads = tuple(
        replace(lead, calibrated=False, mv_per_unit=0.0013) for lead in analysis.recording.leads
    )
    short = with_recording(
        with_beats(analysis, []), leads=leads, signal=held_signal(counts * 0.0013), sample_count=5
    )
    gap = Spans.of(0, np.array([2]), np.array([4]), GAP)
    edf = through_edf(replace(short, episodes=(), unreadable=gap), tmp_path)
    assert edf.signals[0].physical_dimension == ""
    np.testing.assert_allclose(edf.signals[0].data[:5], [2048, 4095, 0, 0, 0], atol=1e-6)
    assert [a.text for a in edf.annotations] == ["Unreadable II: gap", "Recording ends"]


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Jörg Groß", "Jorg_Gross"),
        ("Søren Ærø", "Soren_Aero"),
        ("O’Brien–Łącki", "O'Brien-Lacki"),
        ("Þórður Yıldız", "Thordur_Yildiz"),
        ("Anna Иванова", "X"),
    ],
)
def test_edf_spells_a_name_in_ascii(name, written):
    assert _patient(Patient(name=name, born="1960-03-06")) == f"X X 06-MAR-1960 {written}"


@pytest.mark.parametrize("year", [1979, 1984, 2085])
def test_edf_keeps_any_year(analysis, tmp_path, year):
    started = datetime(year, 3, 6, 9, 30)
    export(with_recording(analysis, started=started), "edf", path := tmp_path / "out.edf")
    assert open_recording(path).started == started
    with pyedflib.EdfReader(str(path)) as other:
        assert other.getStartdatetime() == started


@pytest.mark.parametrize(("lead_count", "fs_hz"), [(32, 10_000), (32, 960), (12, 333.3333)])
def test_edf_records_are_no_larger_than_the_standard_allows(
    analysis, held_signal, tmp_path, lead_count, fs_hz
):
    mv = np.random.default_rng(0).integers(-99, 99, (lead_count, 20_000)).astype(np.float32) / 100
    leads = analysis.recording.leads[:1] * lead_count
    wide = with_recording(
        analysis, leads=leads, fs_hz=fs_hz, sample_count=20_000, signal=held_signal(mv)
    )
    edf = through_edf(wide, tmp_path)
    assert ((tmp_path / "out.edf").stat().st_size - edf.bytes_in_header_record) <= (
        61_440 * edf.num_data_records
    )
    assert edf.signals[-1].sampling_frequency == pytest.approx(fs_hz, rel=1e-6)
    np.testing.assert_allclose(edf.signals[-1].data[:20_000], mv[-1], atol=1e-6)
