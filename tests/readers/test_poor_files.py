import gzip
import os
import shutil
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation import InputError
from workstation.recording.importer import open_recording

FORMATS = ["wfdb", "edf", "bdf", "ishne", "text"]
FOREIGN = {
    "empty.edf": (b"", "the file is empty"),
    "empty.csv": (b"\xef\xbb\xbf\r\n", "the file is empty"),
    "zeros.ecg": (bytes(5000), "not a recording in a known format"),
    "noise.edf": (np.random.default_rng(0).bytes(5000), "not a recording in a known format"),
    "book.xlsx": (b"PK\3\4" + bytes(99), "damaged or cut short"),
    "book.xls": (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as XLSX or CSV"),
    "letter.gz": (gzip.compress(b"%PDF-1.4\n"), "holds no readable recording"),
    "ecg.7z": (b"7z\xbc\xaf" + bytes(99), "unpack it"),
    "image.dcm": (bytes(128) + b"DICM" + bytes(99), "no waveform"),
    "letter.pdf": (b"%PDF-1.4\n" + b"0000000010 00000 n\n" * 300, "this is a PDF"),
    "resting.xml": (b'<?xml version="1.0"?>\n<ecg>\n1 2 3\n4 5 6\n</ecg>', "this is XML"),
}


@pytest.fixture
def written(write_record, write_edf, write_ishne, write_text, counts):
    """`counts` in µV, in one format or another: the file that holds the samples."""
    rows = (f"{4 * n},{a},{b}" for n, (a, b) in enumerate(counts.T))
    writers = {
        "wfdb": lambda: write_record(counts, ["16 1000"] * 2).with_suffix(".dat"),
        "edf": lambda: write_edf(counts),
        "bdf": lambda: write_edf(counts, bdf=True),
        "ishne": lambda: write_ishne(counts),
        "text": lambda: write_text("t (ms),II (uV),V5 (uV)", *rows),
    }
    return lambda kind: writers[kind]()


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_file_gets_one_line_with_its_name_and_the_cause(tmp_path, name):
    content, cause = FOREIGN[name]
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=rf"^{name}: .*{cause}.*\Z"):
        open_recording(tmp_path / name)


def test_what_is_no_file(tmp_path):
    for path, cause in (tmp_path / "gone", "no such file"), (tmp_path, "a folder"):
        with pytest.raises(InputError, match=cause):
            open_recording(path)
    with pytest.raises(InputError, match=r"too long|no such file"):
        open_recording(tmp_path / ("x" * 300))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(InputError, match="a pipe"):
        open_recording(tmp_path / "pipe.csv")


@pytest.mark.parametrize("kind", FORMATS[1:])
def test_a_file_is_recognised_by_its_content(written, counts, read, kind):
    path = written(kind)
    for name in "misnamed.dat", "misnamed.txt", "misnamed":
        path = path.rename(path.with_name(name))
        assert_allclose(read(path)[1], counts / 1000, rtol=1e-6)


@pytest.mark.parametrize("kind", FORMATS[:-1])
def test_a_file_cut_short_opens_with_a_warning(written, counts, kind):
    path = written(kind)
    os.truncate(path, path.stat().st_size - 1001)
    recording = open_recording(path)
    assert 500 <= recording.sample_count <= 750
    expected = counts[:, : recording.sample_count] / 1000
    assert_allclose(recording.signal.read(0, 1000), expected, rtol=1e-6)
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize("kind", ["edf", "bdf", "ishne"])
@pytest.mark.parametrize("size", [8, 200, 300])
def test_a_file_cut_in_its_header_says_so(written, kind, size):
    path = written(kind)
    os.truncate(path, size)
    with pytest.raises(InputError, match="ends inside its"):
        open_recording(path)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_read_only_folder_with_spaces_and_korean_letters(written, counts, tmp_path, kind):
    path = written(kind)
    folder = shutil.copytree(tmp_path, tmp_path.with_name(f"심전도 기록 {kind}"))
    name = path.name if kind == "wfdb" else f"환자 1{path.suffix}"
    (folder / path.name).rename(folder / name)

    def state():  # shows a write even for a user whom permissions do not stop
        return {each: each.stat().st_mtime_ns for each in [folder, *folder.iterdir()]}

    before = state()
    folder.chmod(0o555)
    try:
        recording = open_recording(folder / name)
    finally:
        folder.chmod(0o755)
    assert_allclose(recording.signal.read(0, 1000), counts / 1000, rtol=1e-6)
    assert state() == before


def test_a_file_that_shrinks_while_it_is_open(written, read):
    path = written("ishne")
    recording, _ = read(path)
    os.truncate(path, 600)
    with pytest.raises(InputError, match="became shorter"):
        recording.signal.read(0, 1000)


def test_the_limits_themselves_are_within_reach(write_record, read, source_of, tmp_path):
    recording, _ = read(write_record(np.zeros((32, 5)), ["16 200"] * 32, top="10000"))
    assert (len(recording.leads), recording.fs_hz) == (32, 10_000)
    (tmp_path / "month.hea").write_text(f"month/2 32 10000\n~ {30 * 86_400 * 10_000 - 5}\nr 5\n")
    source = source_of(tmp_path / "month.hea")
    assert source.frame_count == 30 * 86_400 * 10_000
    assert source.read(source.frame_count - 1, source.frame_count)[0].tolist() == [0]


BEYOND = {
    "rate": ("r 1 10001\nr.dat 16\n", "10001 Hz.* to 10,000 Hz"),
    "low rate": ("r 1 1\nr.dat 16\n", "1 Hz.* from 50"),
    "leads": ("r 33 250\n" + "r.dat 16\n" * 33, "33 ECG leads, and the limit is 32"),
    "signals": ("r 999999999 250\nr.dat 16\n", "only 1 of its 999999999"),
    "length": ("r 1 250 999999999999\nr.dat 16\n", "days, and the limit is 30"),
    "gap": ("x/2 2 250\nr 1000\n~ 999999999999\n", "days, and the limit is 30"),
    "frame": ("r 2 250\nr.dat 16\n~ 0x99999 1/mmHg\n", "samples a second, and the limit"),
}


@pytest.fixture
def assert_refused_at_once(home, read, written):
    read(written("ishne"))  # loads the plugins

    def check(path, cause):
        tracemalloc.start()
        try:
            with pytest.raises(InputError, match=cause):
                open_recording(path)
            assert tracemalloc.get_traced_memory()[1] < 10_000_000
        finally:
            tracemalloc.stop()
        assert not [each for each in home.rglob("*") if each.is_file()]

    return check


@pytest.mark.parametrize("what", BEYOND)
def test_a_wfdb_header_beyond_the_limits(written, assert_refused_at_once, what):
    text, cause = BEYOND[what]
    header = written("wfdb").with_name("beyond.hea")
    header.write_text(text)
    assert_refused_at_once(header, cause)


def test_other_headers_beyond_the_limits(
    write_edf, write_ishne, write_text, counts, assert_refused_at_once
):
    days = "days, and the limit is 30"
    assert_refused_at_once(write_edf(counts, claimed=99_999_999), days)
    assert_refused_at_once(write_edf(counts, onsets=[0, 1, 2, 10**9]), days)
    assert_refused_at_once(write_edf(counts, record_s="0.000001"), "10,000 Hz")
    assert_refused_at_once(write_ishne(counts, claimed=2**32 - 1), days)
    assert_refused_at_once(write_ishne(counts, fs_hz=30_000), "10,000 Hz")
    rows = (f"{4 * n + n // 99 * 10**11},1" for n in range(100))
    assert_refused_at_once(write_text("t (ms),ECG", *rows), days)
