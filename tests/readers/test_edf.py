from datetime import datetime, time

import edfio
import numpy as np
import pyedflib
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from workstation import InputError, Patient


@pytest.mark.parametrize("kind", ["EDF", "EDFPLUS", "BDF", "BDFPLUS"])
def test_samples_equal_pyedflibs(tmp_path, source_of, kind):
    path = tmp_path / "no suffix"
    top = 1 << (23 if "BDF" in kind else 15)
    rates = {"ECG": 256, "Resp": 10}
    headers = [
        pyedflib.highlevel.make_signal_header(label, "mV", hz, -3.3, 7.1, -top, top - 1)
        for label, hz in rates.items()
    ]
    with pyedflib.EdfWriter(str(path), 2, getattr(pyedflib, f"FILETYPE_{kind}")) as writer:
        writer.setSignalHeaders(headers)
        random = np.random.default_rng(0)
        writer.writeSamples([random.uniform(-3.3, 7.1, 3 * hz) for hz in rates.values()])
    source = source_of(path)
    assert [c.samples_per_frame * source.frame_rate_hz for c in source.channels] == [256, 10]
    assert [channel.is_ecg for channel in source.channels] == [True, False]
    with pyedflib.EdfReader(str(path)) as peer:
        for n, values in enumerate(source.read(1, source.frame_count)):
            skipped = source.channels[n].samples_per_frame
            assert_allclose(values, peer.readSignal(n)[skipped:], atol=1e-9)


def test_samples_and_start_equal_edfios(tmp_path, read, counts):
    signal = edfio.EdfSignal(counts[0] * 1.0, 200, label="EKG", physical_dimension="uV")
    started = time(9, 15, 0, 250_000)
    notes = [edfio.EdfAnnotation(1, None, "chest pain")]
    edf = edfio.Edf([signal], starttime=started, data_record_duration=0.5, annotations=notes)
    edf.write(tmp_path / "r.edf")
    recording, mv = read(tmp_path / "r.edf")
    assert (recording.fs_hz, recording.started) == (200, started)
    assert_allclose(mv[0], edfio.read_edf(tmp_path / "r.edf").signals[0].data / 1000, atol=1e-7)


@pytest.mark.parametrize(("record_s", "fs_hz"), [("0.1", 2500), ("2", 125), ("0,5", 500)])
def test_records_of_any_length(write_edf, counts, read, record_s, fs_hz):
    recording, mv = read(write_edf(counts, record_s=record_s))
    assert recording.fs_hz == fs_hz
    assert_allclose(mv, counts / 1000, rtol=1e-6)


def test_one_record_may_hold_the_whole_recording(write_edf, source_of):
    stored = np.random.default_rng(0).integers(-99, 99, (2, 300_000))
    source = source_of(write_edf(stored, records=1, record_s="1200"))
    assert_array_equal(source.read(299_000, 299_010), stored[:, 299_000:299_010])


def test_negative_gain(write_edf, counts, read):
    _, mv = read(write_edf(counts, physical=(32768, -32767)))
    assert_allclose(mv, -counts / 1000, rtol=1e-6)


@pytest.mark.parametrize("header", [{"physical": (0, 0)}, {"unit": ""}])
def test_without_a_scale_there_is_no_calibration(write_edf, counts, read, header):
    assert not any(lead.calibrated for lead in read(write_edf(counts, **header))[0].leads)


@pytest.mark.parametrize(("unit", "mv_per_unit"), [("µV", 1e-3), ("mV", 1), ("V", 1000)])
def test_units(write_edf, counts, read, unit, mv_per_unit):
    assert_allclose(read(write_edf(counts, unit=unit))[1], counts * mv_per_unit, rtol=1e-6)


def test_an_unknown_record_count_comes_from_the_file(write_edf, counts, read):
    recording, _ = read(write_edf(counts, claimed=-1))
    assert (recording.sample_count, recording.warnings) == (1000, ())


def test_records_beyond_the_count_are_mentioned(write_edf, counts, read):
    recording, _ = read(write_edf(counts, claimed=3))
    assert recording.sample_count == 750
    assert "more than its header" in recording.warnings[0]


@pytest.mark.parametrize("bdf", [False, True])
def test_discontinuous_records_lie_at_their_true_times(write_edf, counts, read, bdf):
    recording, mv = read(write_edf(counts, onsets=[0.5, 1.5, 4.7, 10.5], bdf=bdf))
    expected = np.full((2, 2750), np.nan)
    expected[:, np.r_[0:500, 1050:1300, 2500:2750]] = counts / 1000
    assert_allclose(mv, expected, rtol=1e-6)
    assert_array_equal(recording.signal.read(499, 1051), mv[:, 499:1051])
    assert recording.started == datetime(2024, 3, 5, 9, 15, 0, 500_000)


@pytest.mark.parametrize("seed", range(5))
def test_every_gap_among_many_records_is_found(write_edf, read, seed):
    onsets = np.cumsum(1 + (np.random.default_rng(seed).random(100) < 0.1))
    path = write_edf([np.repeat(np.arange(100), 50)], records=100, onsets=onsets.tolist())
    _, mv = read(path)
    assert_allclose(mv[0, (onsets - onsets[0]) * 50], np.arange(100) / 1000, rtol=1e-6)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ({"day": "05.03.85"}, datetime(1985, 3, 5, 9, 15)),
        ({"day": "05.03.84"}, datetime(2084, 3, 5, 9, 15)),
        ({"recording": "Startdate 05-MAR-1984 X X X"}, datetime(1984, 3, 5, 9, 15)),
        ({"recording": "Startdate X X X X", "day": "01.01.85"}, time(9, 15)),
    ],
)
def test_start_date(write_edf, counts, read, header, expected):
    assert read(write_edf(counts, **header))[0].started == expected


def test_patient(write_edf, counts, read):
    recording, _ = read(write_edf(counts, patient="ID_7 F 06-MAR-1960 Test_Patient"))
    assert recording.patient == Patient(
        name="Test Patient", identifier="ID 7", born="1960-03-06", age_years=63, sex="F"
    )
    assert read(write_edf(counts, patient="X X X X"))[0].patient == Patient()


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ({"onsets": [0, 1, 0.5, 3]}, "record 3 starts before"),
        ({"onsets": [0, 1, "?", 3]}, "record 3 does not give its time"),
        ({"record_s": "0"}, "'0' as the record duration"),
        ({"claimed": "many"}, "'many' as the number of records"),
        ({"labels": ["EDF Annotations"] * 2}, "annotations only"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(write_edf, counts, read, header, cause):
    with pytest.raises(InputError, match=f"^r.edf: .*{cause}"):
        read(write_edf(counts, **header))


@pytest.mark.parametrize("onsets", [None, [0, 1, 2, 3]])
@pytest.mark.parametrize("text", ["Peter F Example 1960", "Peter F Example Jr", "Anna M van Dijk"])
def test_free_text_about_the_patient_is_kept_whole(write_edf, counts, read, text, onsets):
    recording, _ = read(write_edf(counts, patient=text, onsets=onsets))
    assert recording.patient == Patient(identifier=text)


def test_initials_in_a_plain_file_are_no_subfields(write_edf, counts, read):
    assert read(write_edf(counts, patient="Peter F X Example"))[0].patient.sex == ""


@pytest.mark.parametrize(
    "start", [b" " * 16, b"\0" * 16, b"xx.xx.xxxx.xx.xx", b"00.00.0000.00.00", b"01.01.8500.00.00"]
)
def test_a_blank_or_anonymous_start_is_unknown(write_edf, counts, read, start):
    path = write_edf(counts)
    path.write_bytes(path.read_bytes().replace(b"05.03.2409.15.00", start))
    recording, _ = read(path)
    assert (recording.started, recording.sample_count) == (None, 1000)
