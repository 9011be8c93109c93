import numpy as np
import pytest
import wfdb

from workstation.scoring.annotation_file import read_marks


def write(folder, notes, **options):
    """Notes at sample 0, and then two beats."""
    samples, symbols = np.array([0] * len(notes) + [100, 300]), ['"'] * len(notes) + ["N", "V"]
    options |= {"aux_note": [*notes, "", ""], "write_dir": str(folder)}
    wfdb.wrann("r", "atr", samples, symbols, **options)
    return folder / "r.atr"


@pytest.mark.parametrize(
    "notes", [["## comment"], ["## time resolution: 50"], ["## annotation type definitions"]]
)
def test_a_comment_at_the_start_is_passed_over(tmp_path, notes):
    marks = read_marks(write(tmp_path, notes, fs=200), 360, 1)
    assert [(mark.time_s, mark.symbol) for mark in marks] == [(0.5, "N"), (1.5, "V")]


def test_a_files_own_symbols_count(tmp_path):
    own = {"custom_labels": [(42, "z", "odd beat")], "write_dir": str(tmp_path)}
    wfdb.wrann("r", "atr", np.array([100]), ["z"], **own)
    assert read_marks(tmp_path / "r.atr", 100, 1) == [(1.0, "z", 0, "")]


@pytest.mark.parametrize("record", ["mitdb/207", "edb/e0103"])
def test_the_marks_are_those_of_wfdb(ecg_data, record):
    theirs = wfdb.rdann(str(ecg_data / record), "atr")
    expected = zip(
        theirs.sample / theirs.fs, theirs.symbol, theirs.subtype, theirs.aux_note, strict=True
    )
    assert read_marks(ecg_data / f"{record}.atr", 1, 1) == list(expected)
