from datetime import datetime, time
from pathlib import Path

import numpy as np
import pytest
import soundfile
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from workstation import InputError
from workstation.recording.importer import open_recording

SAMPLES = Path(__file__).parents[2] / "sample_data"
BITS = {8: 8, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10}
II, V5 = "16 200 12 0 0 0 0 II", "16 200 12 0 0 0 0 V5"


def packed(sample_format, values):
    """Sample by sample, as signal(5) describes each format."""
    bits = BITS[sample_format]
    if sample_format in (80, 160):
        values = [value + (1 << bits - 1) for value in values]
    cut = [value % (1 << bits) for value in values]
    if sample_format == 212:
        pairs = zip(cut[::2], cut[1::2], strict=True)
        return b"".join(bytes([a % 256, a // 256 + b // 256 * 16, b % 256]) for a, b in pairs)
    if sample_format in (310, 311):
        words = (
            a + (b << 10) + (c << 20)
            if sample_format == 311
            else (a << 1) + (c % 32 << 11) + (b << 17) + (c // 32 << 27)
            for a, b, c in zip(cut[::3], cut[1::3], cut[2::3], strict=True)
        )
        return b"".join(word.to_bytes(4, "little") for word in words)
    return b"".join(v.to_bytes(bits // 8, "big" if sample_format == 61 else "little") for v in cut)


@pytest.mark.parametrize("sample_format", BITS)
def test_every_sample_format_is_read_from_any_frame(tmp_path, source_of, sample_format):
    top = (1 << BITS[sample_format] - 1) - 1
    stored = np.random.default_rng(0).integers(-top, top + 1, (5, 60))
    stored[:, 7] = top, -top, 0, -1, -top - 1
    (tmp_path / "r.dat").write_bytes(b"abc" + packed(sample_format, stored.T.ravel().tolist()))
    (tmp_path / "r.hea").write_text("r 5 250 60\n" + f"r.dat {sample_format}+3 200(9) 0 0 4\n" * 5)
    if sample_format == 8:
        expected = 4 + stored.cumsum(axis=1)
    else:
        expected = np.where(stored < -top, np.nan, stored)
    source = source_of(tmp_path / "r.hea")
    for start, stop in (0, 60), (1, 8), (2, 3), (59, 60):
        assert_array_equal(source.read(start, stop), (expected[:, start:stop] - 9) / 200)


def test_format_212_may_end_in_the_middle_of_a_pair(tmp_path, read):
    (tmp_path / "r.dat").write_bytes(packed(212, [200, -400, 600, 0])[:5])
    (tmp_path / "r.hea").write_text("r 1 250\nr.dat 212 200\n")
    assert read(tmp_path / "r.hea")[1].tolist() == [[1, -2, 3]]


def test_format_8_keeps_its_level_far_into_a_file(tmp_path, source_of):
    steps = np.random.default_rng(0).integers(-3, 4, 2_200_000, np.int8)
    steps.tofile(tmp_path / "r.dat")
    (tmp_path / "r.hea").write_text("r 1 250\nr.dat 8 1 12 0 10\n")
    (values,) = source_of(tmp_path / "r.hea").read(2_100_000, 2_100_005)
    assert_array_equal(values, 10 + steps.cumsum()[2_100_000:2_100_005])


@pytest.mark.parametrize("sample_format", ["508", "516", "524"])
def test_flac_as_wfdb_writes_it(tmp_path, read, counts, sample_format):
    wfdb.wrsamp(
        "r", 250, ["mV"] * 2, ["II", "V5"], d_signal=counts.T, fmt=[sample_format] * 2,
        adc_gain=[200] * 2, baseline=[5] * 2, write_dir=str(tmp_path),
    )  # fmt: skip
    assert_allclose(read(tmp_path / "r.hea")[1], (counts - 5) / 200, rtol=1e-6)


def test_flac_cut_short_opens_as_far_as_it_goes(tmp_path, read):
    stored = np.random.default_rng(0).integers(-999, 999, 20_000, np.int16)
    soundfile.write(tmp_path / "r.dat", stored, 96_000, "PCM_16", format="FLAC")
    content = (tmp_path / "r.dat").read_bytes()
    (tmp_path / "r.dat").write_bytes(content[: len(content) // 2])
    (tmp_path / "r.hea").write_text("r 1 250 20000\nr.dat 516 1\n")
    recording, mv = read(tmp_path / "r.hea")
    assert 5000 < recording.sample_count < 10_000
    assert_array_equal(mv[0], stored[: recording.sample_count])
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize("name", ["synthetic-holter", "synthetic-stress"])
def test_the_sample_recordings_open(source_of, name):
    expected = wfdb.rdrecord(str(SAMPLES / name), sampfrom=100_000, sampto=101_000)
    source = source_of(SAMPLES / name)
    assert all(channel.is_ecg for channel in source.channels)
    assert_allclose(source.read(100_000, 101_000), expected.p_signal.T)


@pytest.mark.parametrize("name", ["r", "r.hea", "r.dat"])
def test_a_record_opens_by_any_of_its_names(write_record, counts, read, name):
    header = write_record(counts)
    assert read(header.with_name(name))[0].path == header


@pytest.mark.parametrize("top", ["250", "250 0", "250/1000(3)"])
def test_without_a_length_the_file_gives_it(write_record, counts, read, top):
    recording, _ = read(write_record(counts, top=top))
    assert (recording.fs_hz, recording.sample_count, recording.warnings) == (250, 1000, ())


def test_without_a_rate_the_standard_one_is_taken_aloud(write_record, counts, read):
    header = write_record(counts, top=" ")
    recording, _ = read(header)
    assert recording.fs_hz == 250
    assert "no sampling rate" in recording.warnings[0]
    recording, _ = read(header, fs_hz=360)
    assert (recording.fs_hz, recording.warnings) == (360, ())


@pytest.mark.parametrize(
    ("fields", "zero", "counts_per_mv"),
    [("200", 0, 200), ("200 11 24", 24, 200), ("200(-7) 11 24", -7, 200), ("0.2/uV", 0, 200),
     ("2e5/V", 0, 200), ("-100/mV", 0, -100)],
)  # fmt: skip
def test_gain_baseline_and_unit(write_record, counts, read, fields, zero, counts_per_mv):
    _, mv = read(write_record(counts, [f"16 {fields}"] * 2))
    assert_allclose(mv, (counts - zero) / counts_per_mv, rtol=1e-6)


@pytest.mark.parametrize("signal", ["16", "16 0 12 0"])
def test_without_a_gain_the_samples_are_counts(write_record, counts, read, signal):
    header = write_record(counts, [signal] * 2)
    assert not any(lead.calibrated for lead in read(header)[0].leads)
    assert_allclose(read(header, units="5uV")[1], counts / 200, rtol=1e-6)


def test_skew_is_undone(write_record, counts, read):
    _, mv = read(write_record(counts, ["16 1", "16:3 1"]))
    assert_array_equal(mv, [counts[0], [*counts[1, 3:], *[np.nan] * 3]])


def test_each_signal_keeps_its_own_rate(write_record, read):
    frames = np.array([[0, 1, 10], [2, 3, 20], [4, 5, 30]])
    header = write_record(frames.T, ["16x2 1 12 0 0 0 0 II", "16 1 12 0 0 0 0 V5"], top="125 3")
    recording, mv = read(header)
    assert (recording.fs_hz, mv.tolist()) == (250, [[0, 1, 2, 3, 4, 5], [10, 15, 20, 25, 30, 30]])
    assert recording.signal.read(1, 4).tolist() == [[1, 2, 3], [15, 20, 25]]
    recording, mv = read(header, leads="V5")
    assert (recording.fs_hz, mv.tolist()) == (125, [[10, 20, 30]])


@pytest.mark.parametrize(
    ("start", "expected"),
    [("9:15:00", time(9, 15)), ("15:30.5", time(0, 15, 30, 500_000)), ("25:00:00", None),
     ("09:15:00 05/03/2024", datetime(2024, 3, 5, 9, 15)), ("9:15:00 0/0/0000", time(9, 15))],
)  # fmt: skip
def test_start_time(write_record, counts, read, start, expected):
    assert read(write_record(counts, top=f"250 1000 {start}"))[0].started == expected


@pytest.mark.parametrize("comment", ["# 69 F 1085 1629 x1", "#Age: 69  Sex: F", "Age: 69 Sex: F"])
def test_comments_give_the_patient_even_without_their_mark(write_record, counts, read, comment):
    header = write_record(counts)
    header.write_bytes(
        f"\n{header.read_text()}{comment}\n# Angina\n".replace("\n", "\r\n").encode()
    )
    patient = read(header)[0].patient
    assert (patient.age_years, patient.sex, patient.history) == (69, "F", "Angina")


@pytest.fixture
def segmented(tmp_path, write_record, counts):
    """Both leads, nothing, and then V5 alone at another gain."""
    write_record(counts, name="a")
    write_record(counts[:1], ["16 100 12 0 0 0 0 V5"], name="b")
    (tmp_path / "layout.hea").write_text(f"layout 2 250 0\n~ 0{II[2:]}\n~ 0{V5[2:]}\n")
    (tmp_path / "all.hea").write_text("all/4 2 250 2500\nlayout 0\na 1000\n~ 500\nb 1000\n")
    return tmp_path / "all.hea"


def test_segments_lie_on_one_timeline(segmented, counts, read):
    expected = np.full((2, 2500), np.nan)
    expected[:, :1000], expected[1, 1500:] = counts / 200, counts[0] / 100
    recording, mv = read(segmented)
    assert_allclose(mv, expected, rtol=1e-6)
    assert_array_equal(recording.signal.read(990, 1510), mv[:, 990:1510])


def test_segments_without_a_layout(segmented, counts, read):
    segmented.write_text("all/2 2 250 2000\na 1000\na 1000\n")
    assert_allclose(read(segmented)[1], np.tile(counts, 2) / 200, rtol=1e-6)


def test_a_missing_segment_is_a_gap_until_it_turns_up(segmented):
    kept = segmented.with_name("b.dat").rename(segmented.with_name("kept"))
    recording = open_recording(segmented)
    assert "b.dat is missing" in recording.warnings[0]
    assert np.isnan(recording.signal.read(1500, 2500)).all()
    kept.rename(segmented.with_name("b.dat"))
    recording = open_recording(segmented)
    assert recording.warnings == ()
    assert np.isfinite(recording.signal.read(1500, 2500)[1]).all()


def test_a_segment_in_another_unit_is_a_gap(segmented, write_record, counts, read):
    write_record(counts[:1], ["16 100/uV 12 0 0 0 0 V5"], name="b")
    recording, mv = read(segmented)
    assert np.isnan(mv[:, 1000:]).all()
    assert "change the rate or unit of V5" in recording.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "header is empty"),
        ("Dear colleague,\n", "not a WFDB header"),
        ("r 0 250\n", "lists no signals"),
        ("r 2 250\nr.dat 16\n", "only 1 of its 2 signals"),
        ("r 1 250\nr.dat sixteen\n", "malformed signal line"),
        ("r 1 250\nr.dat 17\n", "17 is not a WFDB sample format"),
        ("r 2 250\nr.dat 16\nr.dat 212\n", "more than one sample format"),
        ("r 1 250\nr.dat 516\n", "not the FLAC file"),
        ("r 1 250\nother.dat 16\n", "other.dat is missing"),
        ("r/1 1 250\nr 1000\n", "segments of its own"),
    ],
)
def test_a_bad_header_is_refused_with_its_cause(write_record, counts, read, text, cause):
    header = write_record(counts)
    header.write_text(text)
    with pytest.raises(InputError, match=f"^r.hea: .*{cause}"):
        read(header)


def test_a_signal_file_alone_asks_for_its_header(write_record, counts, read):
    header = write_record(counts)
    header.unlink()
    with pytest.raises(InputError, match=r"no WFDB header, such as r\.hea"):
        read(header.with_suffix(".dat"))
