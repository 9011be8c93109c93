import gzip
import os
import tarfile
import zipfile

import pytest
from numpy.testing import assert_allclose

from workstation import InputError
from workstation.home import cache_folder
from workstation.recording import archives
from workstation.recording.folders import recordings_in
from workstation.recording.importer import ImportOptions, open_recording


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("ECG_WORKSTATION_HOME", str(tmp_path / "home"))


@pytest.fixture
def pair(write_record, counts):
    header = write_record(counts)
    return {path.name: path.read_bytes() for path in (header, header.with_suffix(".dat"))}


def left_behind():
    return list(cache_folder().glob("unpacked/*"))


def test_a_packed_recording_is_the_same_recording(pair, write_zip, tmp_path):
    extras = {"__MACOSX/._r.hea": b"\0\5", "list.csv": b"1,2\n3,4\n", "report.pdf": b"%PDF-"}
    with tarfile.open(tmp_path / "holter.tgz", "w:gz") as tar:
        for name in pair:
            tar.add(tmp_path / name, f"visit/{name}")
    for path in write_zip({f"a/{n}": c for n, c in pair.items()} | extras), tmp_path / "holter.tgz":
        recording = open_recording(path)
        assert recording.fingerprint == open_recording(tmp_path / "r.hea").fingerprint
        assert (recording.name, recording.files) == ("holter", (path,))
    assert left_behind() == []


def test_gzip_of_any_format(write_edf, write_text, write_muse, eight_leads, counts, read):
    table = write_text("time (s),II (mV)", *(f"{n / 250},{n % 7}" for n in range(99)))
    for path in write_edf(counts), table, write_muse(eight_leads):
        packed = path.with_name(f"{path.name}.gz")
        packed.write_bytes(gzip.compress(path.read_bytes()))
        (recording, mv), (plain, plain_mv) = read(packed), read(path)
        assert (recording.name, recording.patient) == (plain.name, plain.patient)
        assert_allclose(mv, plain_mv)


def test_unpacked_files_are_private_and_go_with_their_source(pair, write_zip, source_of):
    source = source_of(write_zip(pair))
    (folder,) = left_behind()
    assert os.name == "nt" or folder.stat().st_mode & 0o077 == 0
    del source
    assert left_behind() == []


def test_what_a_killed_process_left_is_removed(pair, write_zip):
    abandoned = cache_folder() / "unpacked/old"
    abandoned.mkdir(parents=True)
    os.utime(abandoned, (0, 0))
    open_recording(write_zip(pair))
    assert left_behind() == []


def test_no_name_leads_out_of_the_folder(pair, write_zip, tmp_path):
    for parent in "../../../../", f"{tmp_path}/", "..\\..\\..\\..\\":
        strays = {f"{parent}stray": b"x", "..": b"x"}
        assert open_recording(write_zip(pair | strays)).sample_count == 1000
        assert list(tmp_path.rglob("stray")) == []


def test_refusals_name_their_cause_and_leave_nothing(pair, write_zip, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "_ALWAYS_ALLOWED_BYTES", 1 << 20)
    outside = pair["r.hea"].replace(b"r.dat", b"../../../../../r.dat")
    cases = {
        "several recordings": pair | {f"next/{name}": content for name, content in pair.items()},
        "several recordings, such as r.hea, b.edf": pair | {"b.edf": b"0       cut"},
        "r.hea: its file r.dat is missing": {"r.hea": pair["r.hea"], "z": b""},
        "a file outside it": {"r.hea": outside},
        "no readable recording": {"inner.zip": write_zip(pair).read_bytes()},
        "holds over 1 MB": {"zeros.edf": bytes(3 << 20)},
    }
    for cause, members in cases.items():
        with pytest.raises(InputError, match=f"^holter.zip: .*{cause}"):
            open_recording(write_zip(members))
        assert left_behind() == []
    with pytest.raises(InputError, match="unusual way"):
        open_recording(write_zip(pair, zipfile.ZIP_BZIP2))
    (tmp_path / "cut.gz").write_bytes(gzip.compress(pair["r.dat"])[:-20])
    with pytest.raises(InputError, match="damaged or cut short"):
        open_recording(tmp_path / "cut.gz")


def test_a_folder_gives_each_recording_once_and_passes_over_the_rest(
    pair, write_zip, write_matlab, write_xlsx, write_scp, eight_leads, counts, tmp_path
):
    expected = [write_zip(pair), tmp_path / "r.hea", write_scp(eight_leads), write_matlab(counts)]
    write_zip({"letter.pdf": b"%PDF-"}, name="letters.zip")
    write_xlsx(Patients=[["Name", "Ward"], ["Example", "A"]])
    assert recordings_in([tmp_path], ImportOptions()) == expected
