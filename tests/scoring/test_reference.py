import csv
import math
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import wfdb

from workstation import InputError
from workstation.model.recording import Lead
from workstation.scoring import annotators, load_reference, read_reference


@pytest.fixture
def annotate(tmp_path):
    """Write (time in s, symbol, note) marks at 100 Hz."""

    def write(*marks, suffix="atr", **fields):
        times_s, symbols, notes = map(list, zip(*marks, strict=True))
        sample = 100 * np.array(times_s)
        wfdb.wrann("r", suffix, sample, symbols, aux_note=notes, write_dir=tmp_path, **fields)
        return tmp_path / f"r.{suffix}"

    return write


def read(path):
    return read_reference(path, fs_hz=100, duration_s=1000)


def recording_of(path, channels=(0,)):
    leads = [Lead(name="", channel=n, mv_per_unit=1, calibrated=True) for n in channels]
    header = path.with_suffix(".hea")
    return SimpleNamespace(
        path=header, name=path.stem, files=(header,), leads=leads, fs_hz=100, duration_s=1000
    )


def spans(reference):
    return [(e.lead, e.start_s, e.end_s) for e in reference.episodes]


def test_beats_get_their_aami_class_and_other_marks_are_no_beats(annotate):
    reference = read(annotate(*[(n + 1, s, "") for n, s in enumerate("LjA+E|F/x~[!]N[")]))
    assert "".join(reference.beat_labels) == "NNSVFQN"
    assert reference.flutter_s == ((11, 13), (15, 1000))
    assert not reference.marks_st


def test_the_european_dialect(annotate):
    path = annotate(
        (10, "s", "(ST1-\0"), (15, "T", "(T1-"), (20, "s", "AST1-200\0x9"), (30, "s", "ST1-)\0\0"),
        (40, '"', "(st0+"), (45, '"', "ast0+150"), (50, '"', "st0+)"),
    )  # fmt: skip
    reference = read(path)
    (episode,) = reference.episodes
    assert (spans(reference), episode.peak_s, episode.peak_uv) == ([(1, 10, 30)], 20, -200)
    assert [(shift.time_s, shift.step_uv) for shift in reference.shifts] == [(40, 150), (50, -150)]


def test_the_long_term_dialect(annotate):
    notes = "GRST0 LRST0-20 (st0-60 ast0-200 st0-49) (rtst1+51 artst1+99 rtst1+50) sst0 sccst1 "
    notes += "(urd0 urd0) noi0+80"
    reference = read(annotate(*[(n + 1, "s", note) for n, note in enumerate(notes.split())]))
    assert spans(reference) == [(0, 3, 5), (1, 6, 8)]
    assert [(e.peak_uv, e.rate_related) for e in reference.episodes] == [(-200, False), (99, True)]
    assert [(shift.lead, shift.time_s) for shift in reference.shifts] == [(0, 9), (1, 10)]
    assert reference.unreadable == ((0, 11, 12),)


def test_a_channel_can_have_two_digits(annotate):
    path = annotate((10, "s", "(ST10-"), (20, "s", "AST10-200"), (30, "s", "ST10-)"))
    assert spans(read(path)) == [(10, 10, 30)]


def test_episodes_cut_by_the_ends_of_the_recording(annotate):
    reference = read(annotate((30, "s", "ST0-)"), (900, "s", "(ST0-"), (1200, "s", "ST0-)")))
    assert spans(reference) == [(0, 0, 30), (0, 900, 1000)]
    assert math.isnan(reference.episodes[1].peak_s)


def test_quality_marks_give_unreadable_stretches(annotate):
    path = annotate(*[(n, "~", "") for n in (1, 2, 3, 4)], subtype=np.array([3, 0x22, 0, -1]))
    assert read(path).unreadable == ((1, 2, 3), (None, 4, 1000))


def test_the_files_own_time_resolution_wins(annotate):
    assert read(annotate((10, "N", ""), fs=500)).beat_times_s.tolist() == [2]


def test_channels_become_leads_and_others_are_dropped(annotate):
    path = annotate((10, "s", "(ST0-"), (20, "s", "(ST1+"))
    assert spans(load_reference(recording_of(path, channels=[1]))) == [(0, 20, 1000)]


def test_a_missing_annotator_lists_those_there_are(annotate):
    path = annotate((1, "N", ""), suffix="ari")
    annotate((1, "N", ""))
    path.with_suffix(".dat").write_bytes(bytes(8))
    path.with_suffix(".txt").write_text("some notes")
    assert annotators(recording_of(path)) == ["atr", "ari"]
    with pytest.raises(InputError, match="atr, ari"):
        load_reference(recording_of(path), "sta")


@pytest.mark.parametrize("kept", [0, 3, 4])
def test_a_file_cut_short_is_refused(annotate, kept):
    path = annotate(*[(n, "N", "") for n in range(1, 9)])
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match="cut short"):
        read(path)


@pytest.mark.parametrize(("database", "suffix"), [("edb", "atr"), ("qtdb", "atr"), ("ltst", "sta")])
def test_episodes_equal_the_databases_own_list(ecg_data, tmp_path, database, suffix):
    with (ecg_data / database / "episodes.csv").open() as file:
        # One episode spans the whole of sele0612, whose excerpt therefore holds no mark of it.
        rows = [row for row in csv.DictReader(file) if row["record"] != "sele0612"]
    columns = ("lead", "start_s", "peak_s", "end_s", "peak_uv")
    for path in (ecg_data / database).glob(f"*.{suffix}"):
        header = wfdb.rdheader(str(path.with_suffix("")))
        # The Long-Term signals are packed at a lower rate than their marks: drop the header.
        alone = Path(shutil.copy(path, tmp_path))
        reference = read_reference(alone, fs_hz=250, duration_s=header.sig_len / header.fs)
        ours = [[*(getattr(e, c) for c in columns), e.rate_related] for e in reference.episodes]
        listed = [
            [*(float(row[c] or "nan") for c in columns), row["kind"] == "rate-related"]
            for row in rows
            if row["record"] == path.stem
        ]
        np.testing.assert_allclose(sorted(ours), sorted(listed), atol=0.03, err_msg=path.name)


def test_whole_european_files_as_published(ecg_data):
    found = {
        path.stem: read_reference(path, fs_hz=250, duration_s=7200)
        for path in (ecg_data / "formats/edb-annotations").glob("*.atr")
    }
    assert sum(len(reference.episodes) for reference in found.values()) == 42
    assert {name for name in found if found[name].shifts} == {"e0161", "e0509", "e0601"}
    assert [episode.end_s for episode in found["e0409"].episodes] == [7200, 7200]
    assert round(found["e0204"].episodes[0].start_s) == 1234  # wfdb rejects this one's header
