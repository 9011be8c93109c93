"""Files as people bring them, each with its known right result."""

from datetime import datetime

import numpy as np
import pyedflib
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

import workstation
from workstation import InputError
from workstation.errors import MissingDetailError
from workstation.recording.importer import open_recording
from workstation_plugins.readers.wfdb.header import read_header

WITH_GAPS = "multi-segment/s25047/s25047-2704-05-04-10-44"
RECORDS = [
    "03700181", "3000003_0003", "310derive", "311derive", "a103l", "a103l-no-len", "binformats",
    "flac_3_constant", "flacformats", "mixedsignals", "s0010_re", "test01_00s", "test01_00s_frame",
    "test01_00s_skew", "test01_00s_skewframe", "multi-segment/041s/041s",
    WITH_GAPS, f"{WITH_GAPS}n",
]  # fmt: skip


@pytest.fixture
def formats(ecg_data):
    return ecg_data / "formats"


@pytest.mark.parametrize("name", RECORDS)
def test_samples_equal_wfdbs_at_each_signals_own_rate(formats, source_of, name):
    path = formats / "wfdb" / name
    source = source_of(path)
    first = 5_590_000 if name == "flac_3_constant" else 0
    expected = wfdb.rdrecord(str(path), sampfrom=first, smooth_frames=False)
    assert (source.frame_rate_hz, source.warnings) == (expected.fs, ())
    assert [channel.name for channel in source.channels] == expected.sig_name
    for ours, theirs in zip(
        source.read(first, source.frame_count), expected.e_p_signal, strict=True
    ):
        assert_allclose(ours, theirs, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "leads", "fs_hz", "sample_count"),
    [
        ("03700181", "MCL1", 500, 300_000),
        ("a103l", "II V", 250, 82_500),
        ("a103l-no-len", "II V", 250, 82_500),
        ("a103l.mat", "II V", 250, 82_500),
        ("mixedsignals", "II III V", 249.89, 57_600),
    ],
)
def test_pressure_pleth_and_respiration_are_not_ecg(formats, name, leads, fs_hz, sample_count):
    recording = open_recording(formats / "wfdb" / name)
    assert recording.lead_names == tuple(leads.split())
    assert (recording.fs_hz, recording.sample_count) == (pytest.approx(fs_hz), sample_count)


def test_missing_segments_are_neither_pauses_nor_st_changes(formats):
    analysis = workstation.analyze(formats / "wfdb" / WITH_GAPS)
    assert analysis.recording.sample_count == 543_240
    starts, stops = analysis.recording.gaps.covered_in_all(2)
    assert (stops - starts).sum() > 60 * 125
    beats = analysis.beats
    assert len(beats) > 1000
    for start, stop in zip(starts, stops, strict=True):
        first, after = np.searchsorted(beats.sample, [start, stop])
        assert first == after
        assert np.isnan(beats.rr_s[after : after + 1]).all()
        assert not any(start <= episode.peak_s * 125 < stop for episode in analysis.episodes)


def test_six_flat_hours_have_no_usable_signal(formats):
    summary = workstation.analyze(formats / "wfdb/flac_3_constant", leads="0").summary
    assert (summary.duration_s, summary.beat_count) == (22_400, 0)
    assert "no usable signal" in " ".join(summary.warnings).lower()


def test_european_st_t_headers(formats):
    headers = {p.stem: read_header(p) for p in (formats / "edb-annotations").glob("*.hea")}
    assert len(headers) == 11
    for header in headers.values():
        assert (header.frame_rate_hz, header.frame_count) == (250, 1_800_000)
        assert [signal.format for signal in header.signals] == [212, 212]
    assert (headers["e0103"].patient.age_years, headers["e0103"].patient.sex) == (62, "M")


def test_a_record_one_sample_short(ecg_data):
    recording = open_recording(ecg_data / "stdb/315")
    assert recording.sample_count == 566_790
    assert "315.dat is cut short" in recording.warnings[0]


def test_an_edf_ecg_equals_pyedflibs(formats, read):
    recording, mv = read(formats / "edf/supine_1min.edf")
    assert (recording.fs_hz, recording.lead_names) == (1000, ("ECG",))
    with pyedflib.EdfReader(str(recording.path)) as peer:
        assert_allclose(mv[0], peer.readSignal(recording.leads[0].channel), atol=1e-6)
        assert recording.started == peer.getStartdatetime()


@pytest.mark.parametrize(
    ("name", "channel"),
    [("test_utf8.edf", "Fp1"), ("test_generator_datarec_generator_2.bdf", "sine 2.5Hz")],
)
def test_without_an_ecg_channel_the_user_picks_one(formats, read, name, channel):
    with pytest.raises(MissingDetailError, match=f"no channel is named as an ECG.* 0 {channel}"):
        read(formats / "edf" / name)
    recording, mv = read(formats / "edf" / name, leads=channel)
    with pyedflib.EdfReader(str(recording.path)) as peer:
        assert recording.fs_hz == peer.getSampleFrequency(0)
        assert_allclose(mv[0], peer.readSignal(0) / 1000, atol=1e-6)


def test_an_edf_of_annotations(formats):
    with pytest.raises(InputError, match="annotations only"):
        open_recording(formats / "edf/test_edfann.edf")


def test_an_ishne_file_cut_short_and_without_a_checksum(formats, read):
    recording, mv = read(formats / "ishne/1-300m.ecg")
    assert (recording.fs_hz, mv.shape) == (200, (3, 300_000))
    (warning,) = recording.warnings
    assert "cut short" in warning
    assert 0.5 < np.ptp(mv[:, 100_000:102_000], axis=1).max() < 5


def test_a_german_spreadsheet_equals_the_clean_table(formats):
    clean, german = (
        workstation.analyze(formats / "text" / name)
        for name in ("clean.csv", "spreadsheet-german.csv")
    )
    for recording in clean.recording, german.recording:
        assert (recording.fs_hz, recording.duration_s) == (250, 30)
        assert recording.lead_names == ("V4", "MLIII")
    assert 25 < len(clean.beats) < 40
    assert_array_equal(german.beats.sample, clean.beats.sample)
    assert np.isfinite(clean.st.level_uv).mean() > 0.8
    assert_allclose(german.st.level_uv, clean.st.level_uv, atol=0.1)


@pytest.mark.parametrize(
    ("name", "gap"), [("watch-style.csv", slice(0)), ("chest-strap-style.txt", slice(3000, 3750))]
)
def test_wearables_hold_the_first_lead_of_the_clean_table(formats, read, name, gap):
    expected = read(formats / "text/clean.csv")[1][:1]
    expected[:, gap] = np.nan
    recording, mv = read(formats / "text" / name)
    assert (recording.fs_hz, recording.started) == (250, datetime(2024, 3, 5, 9, 15))
    assert_allclose(mv, expected, rtol=1e-6)


def test_rdsamps_rounded_times_give_its_rate(ecg_data, read):
    recording, mv = read(ecg_data / "formats/text/rdsamp.txt")
    assert (recording.fs_hz, recording.lead_names) == (360, ("MLII", "V5"))
    expected = wfdb.rdrecord(str(ecg_data / "mitdb/100"), sampfrom=3600, sampto=3960)
    assert_allclose(mv, expected.p_signal.T, rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "fs_hz", "units"), [("biosppy.txt", 1000, "2uV"), ("opensignals.txt", 200, "0.05uV")]
)
def test_counts_give_beats_but_no_st_until_they_have_a_scale(formats, name, fs_hz, units):
    unscaled = workstation.analyze(formats / "text" / name)
    assert unscaled.recording.fs_hz == fs_hz
    assert 50 < unscaled.summary.mean_rate_bpm < 90
    assert np.isnan(unscaled.st.level_uv).all()
    assert "--units" in unscaled.summary.warnings[0]
    assert np.isfinite(workstation.analyze(formats / "text" / name, units=units).st.level_uv).any()


@pytest.mark.parametrize(
    ("name", "fs_hz", "leads"),
    [("adc-counts-no-rate.csv", 360, ("MLII", "V5")),
     ("arduino-microseconds.csv", 258, ("ecg_measurement",))],
)  # fmt: skip
def test_a_missing_or_ambiguous_rate_is_asked_for(formats, read, name, fs_hz, leads):
    path = formats / "text" / name
    with pytest.raises(MissingDetailError, match="--fs"):
        read(path)
    recording, mv = read(path, fs_hz=fs_hz)
    assert (recording.fs_hz, recording.lead_names) == (fs_hz, leads)
    assert np.isfinite(mv[0]).sum() == len(path.read_text().splitlines()) - 1


@pytest.mark.parametrize(
    "name", ["blank-date.edf", "packet-stamped-early.csv", "spreadsheet-dates.csv"]
)
def test_files_from_the_field_equal_the_clean_one(ecg_data, read, name):
    recording, mv = read(ecg_data / "formats/field" / name)
    assert recording.fs_hz == 250
    np.testing.assert_allclose(mv, read(ecg_data / "formats/field/clean.edf")[1], atol=1e-3)
