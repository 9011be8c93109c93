from dataclasses import replace
from datetime import time

import edfio
import numpy as np
import pytest

from workstation import Note, analyze
from workstation.export import export
from workstation.synthetic import synthesise, write_wfdb


@pytest.fixture
def annotated(tmp_path, source_of):
    def open_with(annotations, *others):
        edf = edfio.Edf(
            [edfio.EdfSignal(np.arange(60_000) % 7.0, 100, label="ECG"), *others],
            starttime=time(9, 15, 0, 250_000),
            annotations=[edfio.EdfAnnotation(*each) for each in annotations],
        )
        edf.write(tmp_path / "r.edf")
        return source_of(tmp_path / "r.edf")

    return open_with


def test_edf_annotations_without_the_beats(annotated):
    beats = [(0.8 * n, None, "NV"[n % 50 == 0]) for n in range(700)]
    written = [(12.5, None, "Patient event"), (40, 30, "Stairs, 3 étages"), (700, None, "Home")]
    source = annotated([*beats, *written, (600, None, "Recording ends")])
    assert source.warnings == ()
    assert source.notes == (
        Note(kind="symptom", time_s=12.5, text="Patient event"),
        Note(kind="note", time_s=40, text="Stairs, 3 étages (30 s)"),
        Note(kind="note", time_s=600, text="Home (after the recording)"),
    )


def test_an_unfamiliar_flood_is_left_out_with_a_word(annotated):
    source = annotated([*((n, None, f"RR {800 + n}") for n in range(60)), (5, None, "Dizzy")])
    assert source.notes == (Note(kind="symptom", time_s=5, text="Dizzy"),)
    assert source.warnings[0].startswith("60 annotations, such as 'RR 800'")


def test_each_press_of_the_button_is_one_symptom(annotated, write_text, source_of):
    pressed = np.zeros(6000)
    pressed[[*range(100, 130), 135, 4000]] = 1
    source = annotated([], edfio.EdfSignal(pressed, 10, label="Marker"))
    assert [(n.kind, n.time_s) for n in source.notes] == [("symptom", 10), ("symptom", 400)]
    rows = (f"{n / 100},{n % 7},{'1' * (n == 250)}" for n in range(500))
    (note,) = source_of(write_text("time (s),II (mV),Event", *rows)).notes
    assert note == Note(kind="symptom", time_s=2.5, text="Event button")


def test_of_our_own_export_only_the_diary_comes_back(tmp_path, source_of):
    notes = (
        Note(kind="symptom", time_s=3, text="Flutter in the chest"),
        Note(kind="bookmark", time_s=4, text=""),
        Note(kind="note", time_s=5, text="A long story. " * 60 + "The end."),
    )
    made = synthesise(30)
    made.mv[:, made.mv.shape[1] // 2 :] = 0
    analysis = analyze(write_wfdb(made, tmp_path / "r"))
    noted = replace(analysis, write_up=replace(analysis.write_up, notes=notes))
    export(noted, "edf", tmp_path / "out.edf")
    assert len(edfio.read_edf(tmp_path / "out.edf").annotations) > 15
    assert source_of(tmp_path / "out.edf").notes == notes


def test_ishne_comments(write_ishne, counts, source_of):
    comments = b"On sotalol\r\n09:15:02 chest pain\r\n18:00 handed back\0\0"
    assert source_of(write_ishne(counts, notes=comments)).notes == (
        Note(kind="note", time_s=0, text="On sotalol; 18:00 handed back"),
        Note(kind="symptom", time_s=2, text="chest pain"),
    )
    assert source_of(write_ishne(counts, notes=bytes(range(64)))).notes == ()
