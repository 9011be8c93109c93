"""Nothing that was written for one recording, or by somebody else, is replaced for another."""

import json
import shutil

import numpy as np
import pytest

from workstation import analyze
from workstation.cli.analyze import _write_results
from workstation.cli.results import places
from workstation.errors import WouldOverwriteError
from workstation.export import export
from workstation.progress import unreported
from workstation.request import ImportOptions, Request
from workstation.synthetic import synthesise


def folders(paths, out, **options):
    """The names that one run of `analyze` gives, without its worker process."""
    request = Request(options=ImportOptions(**options))
    return [_write_results(p, request, at, unreported)[2] for p, at in places(paths, out).items()]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_export_replaces_only_its_own_unchanged_file(patients, tmp_path):
    first, second = map(analyze, patients)
    export(first, "edf", path := tmp_path / "holter.edf")
    export(first, "edf", path)
    written = path.read_bytes()
    with pytest.raises(WouldOverwriteError, match="written for another recording"):
        export(second, "edf", path)
    assert path.read_bytes() == written
    path.write_bytes(written[:-1] + b"x")
    with pytest.raises(WouldOverwriteError, match="has changed since"):
        export(first, "edf", path)
    export(second, "edf", path, overwrite=True)
    export(second, "edf", path)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("export --format edf --out .", "holter.edf"),
        ("report --out holter.pdf", "holter.pdf"),
        ("compare --vary denoise=none,mains --out .", "scoreboard.csv"),
    ],
)
def test_no_command_replaces_a_foreign_file(command, patients, monkeypatch, arguments, name):
    monkeypatch.chdir(folder := patients[1].parent)
    (folder / name).write_text("the other patient's")
    before = contents(folder)
    done = command(*arguments.split(), patients[0])
    assert (done.code, "give --overwrite" in done.err, contents(folder)) == (1, True, before)


def test_a_second_run_leaves_the_first_patients_results(command, patients, tmp_path):
    folders(patients[:1], out := tmp_path / "out")
    before = contents(out / "holter")
    done = command("analyze", patients[1], "--out", out)
    assert f"are in {out / 'holter-2'}, not holter" in done.err
    assert folders(patients[::-1], out) == ["holter-2", "holter"]
    assert contents(out / "holter") == before


def test_results_follow_a_moved_recording_and_a_copy_gets_its_own(patients, tmp_path):
    folders(patients[:1], out := tmp_path / "out")
    moved = patients[0].parent.rename(tmp_path / "moved") / "holter.hea"
    assert folders([moved], out) == ["holter"]
    copy = shutil.copytree(moved.parent, tmp_path / "copy") / "holter.hea"
    assert folders([copy, moved], out) == ["holter-2", "holter"]


def test_a_header_edited_to_another_patient_gets_another_folder(patients, tmp_path):
    header, text = patients[0], patients[0].read_text()
    names = []
    for comment in ["# Age: 62 Sex: M", "# Age: 62 Sex: M\n# Seen again", "# Age: 35 Sex: F"]:
        header.write_text(f"{text}{comment}\n")
        names += folders([header], tmp_path / "out")
    assert names == ["holter", "holter", "holter-2"]


def test_two_flat_recordings_are_two(flat, tmp_path):
    first, second = flat("p2"), flat("p3")
    names = [folders([path], tmp_path / "out")[0] for path in (first, second, first)]
    assert names == ["holter", "holter-2", "holter"]


def test_a_corrected_rate_replaces_the_results(tmp_path):
    np.savetxt(path := tmp_path / "strip.csv", synthesise(12).mv[0])
    names = [folders([path], tmp_path / "out", fs_hz=fs_hz, units="mV") for fs_hz in (500, 250)]
    assert names == [["strip"], ["strip"]]


def test_the_first_releases_folders_are_known_by_their_summary(patients, tmp_path):
    folders(patients[:1], out := tmp_path / "out")
    (out / "holter" / ".recording").unlink()
    assert folders(patients[1:], out) + folders(patients[:1], out) == ["holter-2", "holter"]


def test_foreign_files_are_left(command, patients, tmp_path):
    (folder := tmp_path / "out" / "holter").mkdir(parents=True)
    (folder / "summary.json").write_text(json.dumps(["mine"]))
    assert folders(patients[:1], folder.parent) == ["holter-2"]
    (folder.parent / "summary.csv").write_text("name,ward\n")
    assert (
        "not the table of an earlier" in command("analyze", *patients, "--out", folder.parent).err
    )


@pytest.mark.parametrize("name", ["...edf", "..edf", ". .edf", "summary.csv.edf"])
def test_results_stay_in_a_folder_of_their_own(patients, tmp_path, name):
    export(analyze(patients[0]), "edf", path := tmp_path / name)
    [folder] = folders([path], out := tmp_path / "above" / "out")
    assert folder in ("recording", "summary-csv")
    assert list(out.parent.rglob("beats.csv")) == [out / folder / "beats.csv"]
