from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation import InputError, Patient
from workstation.errors import MissingDetailError


@pytest.mark.parametrize("notes", [b"", b"free text of odd length"])
def test_samples_leads_and_patient(write_ishne, counts, read, notes):
    recording, mv = read(write_ishne(counts, step_nv=2500, notes=notes))
    assert_allclose(mv, counts * 0.0025, rtol=1e-6)
    assert (recording.fs_hz, recording.lead_names, recording.warnings) == (250, ("II", "V5"), ())
    assert recording.started == datetime(2024, 3, 5, 9, 15)
    assert recording.patient == Patient(
        name="Test Patient", identifier="ID 7", born="1960-03-06", age_years=63, sex="F"
    )


def test_leads_of_unknown_site_are_numbered(write_ishne, counts, read):
    assert read(write_ishne(counts, codes=(0, 1)))[0].lead_names == ("ECG 1", "ECG 2")


def test_a_lead_fault_is_a_gap(write_ishne, counts, read):
    counts[1, 10:20] = -32768
    assert np.argwhere(np.isnan(read(write_ishne(counts))[1])).tolist() == [
        [1, n] for n in range(10, 20)
    ]


@pytest.mark.parametrize("claimed", [0, 1000, 2000])
def test_the_count_may_be_of_one_lead_or_of_all(write_ishne, counts, read, claimed):
    recording, _ = read(write_ishne(counts, claimed=claimed))
    assert (recording.sample_count, recording.warnings) == (1000, ())


def test_a_changed_header_fails_its_checksum(write_ishne, counts, read):
    path = write_ishne(counts)
    path.write_bytes(path.read_bytes().replace(b"Patient", b"Patiant"))
    assert "checksum" in read(path)[0].warnings[0]


def test_a_missing_rate_or_resolution_is_not_guessed(write_ishne, counts, read):
    path = write_ishne(counts, fs_hz=0, step_nv=-9)
    with pytest.raises(MissingDetailError, match="--fs"):
        read(path)
    assert not read(path, fs_hz=200)[0].leads[0].calibrated
    assert_allclose(read(path, fs_hz=200, units="5uV")[1], counts / 200, rtol=1e-6)


def test_an_annotation_file_points_to_the_recording(write_ishne, counts, read):
    path = write_ishne(counts)
    path.write_bytes(b"ANN  1.0" + path.read_bytes()[8:])
    with pytest.raises(InputError, match="only beat annotations"):
        read(path)
