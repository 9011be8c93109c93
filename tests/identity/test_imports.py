"""Neither the cached signal nor the import answers of one recording are used for another."""

import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from workstation import analyze
from workstation.json_store import JsonStore
from workstation.recording.answers import remember_options, remembered_options
from workstation.recording.importer import ImportOptions, open_recording
from workstation.recording.sources import open_source, reader_for
from workstation.request import Request

HEADER = "holter 2 250\nholter.dat 16 200/mV 16 0 0 0 0 II\nholter.dat 16 200/mV 16 0 0 0 0 V5\n"


@pytest.fixture
def twins(patients):
    """Their headers are the same, byte for byte."""
    for path in patients:
        path.write_text(HEADER)
    return patients


def answer(path, **answers):
    remember_options(path, open_source(reader_for(path), path, None), ImportOptions(**answers))


def test_answers_do_not_leak_through_a_header(twins):
    answer(twins[0], fs_hz=500)
    assert remembered_options(twins[1]) is None
    answer(twins[1], leads="V5")
    assert [open_recording(path).fs_hz for path in twins] == [500, 250]
    assert open_recording(twins[1].with_suffix("")).lead_names == ("V5",)


def test_commands_use_the_answers_that_they_do_not_overrule(twins):
    answer(twins[0], fs_hz=500, leads="V5")
    recording = analyze(twins[0], leads="II").recording
    assert (recording.fs_hz, recording.lead_names) == (500, ("II",))
    assert Request().for_cluster(twins[0]).options == ImportOptions(fs_hz=500, leads="V5")


def test_the_first_releases_answers_hold_for_their_own_recording(twins):
    for file in (twins[0], twins[0].with_suffix(".dat")):
        subject = b"%d %b" % (file.stat().st_size, file.read_bytes())
        JsonStore("import-answers", ImportOptions).put(subject, ImportOptions(fs_hz=500))
    assert [remembered_options(path) for path in twins] == [ImportOptions(fs_hz=500), None]


@pytest.mark.parametrize("sample_count", [3000, 1_200_000])
def test_a_replaced_file_of_equal_size_and_dates_is_read_again(twins, monkeypatch, sample_count):
    def dateless(path, **options):
        status = os.stat(path, **options)  # noqa: PTH116
        fields = {name: getattr(status, name) for name in dir(status) if name.startswith("st_")}
        return SimpleNamespace(**fields | {"st_mtime_ns": 0, "st_ctime_ns": 0})

    monkeypatch.setattr(Path, "stat", dateless)
    for count in (200, 400):
        samples = np.zeros((sample_count, 2), "<i2")
        samples[sample_count // 3 : sample_count // 2] = count
        samples.tofile(twins[0].with_suffix(".dat"))
        assert open_recording(twins[0]).signal.read(0, sample_count).max() == count / 200
