from datetime import datetime, time, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation import InputError
from workstation.errors import MissingDetailError

MV = np.random.default_rng(0).integers(-1500, 1500, (2, 300)) / 1000
HEADING = "time (s),II (mV),V5 (mV)"
ROWS = [f"{n / 250:.3f},{a:.3f},{b:.3f}" for n, (a, b) in enumerate(MV.T)]
TABLE = "\n".join([HEADING, *ROWS])
BODY = "\n".join(ROWS)


@pytest.fixture
def assert_is_the_table(read):
    def check(path):
        recording, mv = read(path)
        assert (recording.fs_hz, recording.lead_names, recording.warnings) == (
            250,
            ("II", "V5"),
            (),
        )
        assert_allclose(mv, MV, rtol=1e-6)

    return check


SPELLINGS = {
    "commas": TABLE,
    "semicolons": TABLE.replace(",", ";"),
    "tabs": TABLE.replace(",", "\t"),
    "bars": TABLE.replace(",", "|"),
    "spaces": TABLE.replace(",", "   "),
    "commas and spaces": TABLE.replace(",", ", "),
    "decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "quoted decimal commas": '"'
    + TABLE.replace(",", '";"').replace("\n", '"\n"').replace(".", ",").replace(";", ",")
    + '"',
    "minus signs": TABLE.replace("-", "−"),
    "trailing separators": TABLE.replace("\n", ",\n") + ",",
    "title rows": f"Exercise test 2,,\nRoom,12,\n,,\n{TABLE}",
    "a separator line": f"sep=,\n{TABLE}",
    "a unit row": f"time,II,V5\ns,mV,mV\n{BODY}",
    "a unit line": f"# Unit: mV\ntime_s,II,V5\n{BODY}",
    "units as suffixes": f"time in s,II_mV,V5 [millivolts]\n{BODY}",
    "blank rows": TABLE.replace("\n0.4", "\n\n,,\n0.4") + "\n\n",
    "a repeated heading": TABLE.replace("\n0.400", f"\n{HEADING}\n0.400"),
    "a total": f"{TABLE}\nTotal,1.5,2.5",
    "a column of words": TABLE.replace("\n", ",ok\n") + ",ok",
    "a spare time with a unit": "\n".join([f"{HEADING},clock", *(f"{row},1 s" for row in ROWS)]),
    "a stray NUL": f"Exported\0\n{TABLE}",
    "padding": TABLE + "\n" + "\0" * 512,
    "an empty time": TABLE.replace("\n0.400,", "\n,"),
    "an empty first time": TABLE.replace("\n0.000,", "\n,"),
    "a time for each packet": "\n".join(
        [HEADING, *(row[5:] if n % 2 else row for n, row in enumerate(ROWS))]
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_of_one_table(write_text, assert_is_the_table, spelling):
    assert_is_the_table(write_text(SPELLINGS[spelling]))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(write_text, assert_is_the_table, encoding, end):
    rows = (f"{n * 4},{a * 1000:.0f},{b * 1000:.0f}" for n, (a, b) in enumerate(MV.T))
    path = write_text("Übung", "t (ms),II (µV),V5 (µV)", *rows, encoding=encoding, end=end)
    assert_is_the_table(path)


def test_korean_headings_in_their_code_page(write_text, read):
    recording, _ = read(write_text("시간(s),심전도(mV),V5(mV)", *ROWS, encoding="cp949"))
    assert (recording.fs_hz, recording.lead_names) == (250, ("심전도", "V5"))


@pytest.mark.parametrize("heading", ["II (V)", "II_V", "II in V"])
def test_volts(write_text, read, heading):
    recording, mv = read(write_text(f"time (s),{heading},V5 (mV)", *ROWS))
    assert recording.lead_names == ("II", "V5")
    assert_allclose(mv[0], 1000 * MV[0], rtol=1e-6)


@pytest.mark.parametrize("heading", ["V", "Lead V", "ECG_V"])
def test_a_v_that_may_be_a_lead_is_no_unit(write_text, read, heading):
    recording, _ = read(write_text(f"time (s),{heading},V5 (mV)", *ROWS))
    assert [lead.calibrated for lead in recording.leads] == [False, True]


def test_one_column_of_decimal_commas(write_text, read):
    rows = (f"{value:.3f}".replace(".", ",") for value in MV[0])
    assert_allclose(read(write_text("EKG (mV)", *rows), fs_hz=250)[1], MV[:1], rtol=1e-6)


@pytest.mark.parametrize(
    ("line", "fs_hz"),
    [("# fs=360", 360), ("Sample Rate,512 hertz", 512), ("Sampling rate: 1 kHz", 1000),
     ("Abtastrate: 511,5 Hz", 511.5), ("Sample rate: 1,000 Hz", 1000),
     ("Sampling interval: 4 ms", 250)],
)  # fmt: skip
def test_the_rate_from_a_heading(write_text, read, line, fs_hz):
    recording, mv = read(write_text(line, "Unit: mV", *map(str, MV[0])))
    assert recording.fs_hz == fs_hz
    assert_allclose(mv, MV[:1], rtol=1e-6)


LATE = datetime(2024, 3, 5, 23, 59, 59, 500_000)


@pytest.mark.parametrize(
    ("form", "started"),
    [("%Y-%m-%dT%H:%M:%S.%f", LATE), ("%d.%m.%Y %H:%M:%S.%f", LATE), ("%H:%M:%S.%f", LATE.time()),
     ("%I:%M:%S.%f %p", LATE.time()), ("%m/%d/%Y %H:%M:%S.%f", LATE.time())],
)  # fmt: skip
def test_clock_stamps_across_midnight(write_text, read, form, started):
    rows = (f"{LATE + timedelta(seconds=n / 250):{form}},{mv}" for n, mv in enumerate(MV[0]))
    recording, _ = read(write_text("Time,ECG (mV)", *rows))
    assert (recording.fs_hz, recording.sample_count, recording.started) == (250, 300, started)


def test_a_gap_of_a_day_shows_in_the_dates(write_text, source_of):
    stamps = (LATE + timedelta(days=n // 150, seconds=n / 250) for n in range(300))
    rows = (f"{stamp:%d.%m.%Y %H:%M:%S.%f};1" for stamp in stamps)
    assert source_of(write_text("Zeit;EKG", *rows)).frame_count == 86_400 * 250 + 300


TIMES = {
    "rounded to 1 ms": (360, "time (s)", lambda s: f"{s:.3f}"),
    "rounded to 10 ms": (250, "time (s)", lambda s: f"{s:.2f}"),
    "whole seconds": (128, "time", lambda s: f"{time(9, 0, int(s))}"),
    "microseconds": (500, "t (µs)", lambda s: f"{s * 1e6:.0f}"),
    "minutes": (250, "time (min)", lambda s: f"{s / 60:.7f}"),
    "six digits": (360, "time (s)", lambda s: f"{996 + s:g}"),
    "five digits": (1000, "time (s)", lambda s: f"{99 + s:.5g}"),
}


@pytest.mark.parametrize("kind", TIMES)
def test_coarse_times_give_the_true_rate_and_no_gaps(write_text, read, kind):
    fs_hz, heading, spelled = TIMES[kind]
    rows = (f"{spelled(n / fs_hz)},{n % 7}" for n in range(2000))
    recording, _ = read(write_text(f"{heading},ECG (mV)", *rows))
    assert (recording.fs_hz, recording.sample_count, recording.warnings) == (fs_hz, 2000, ())


def test_missing_rows_and_cells_are_gaps_in_place(write_text, read):
    rows = [*ROWS[:50], "0.200,,0.5", "0.204,NaN,#DIV/0!", "oops,1,1", *ROWS[53:100], *ROWS[200:]]
    recording, mv = read(write_text(HEADING, *rows))
    expected = MV.copy()
    expected[:, np.r_[50:53, 100:200]], expected[1, 50] = np.nan, 0.5
    assert_allclose(mv, expected, rtol=1e-6)
    assert "'#DIV/0!'" in recording.warnings[0]


def test_a_long_file_is_read_from_any_row(write_text, read):
    kept = np.r_[0:15_000, 16_000:30_000]
    rows = (f"{n * 4},{n % 997}" for n in kept)
    recording, mv = read(write_text("t (ms),ECG (mV)", *rows, encoding="utf-16", end="\r\n"))
    assert np.flatnonzero(np.isfinite(mv)).tolist() == kept.tolist()
    assert mv[0, kept].tolist() == (kept % 997).tolist()
    assert recording.signal.read(29_000, 29_002).tolist() == [[29_000 % 997, 29_001 % 997]]


def test_numbers_that_head_unnamed_columns_are_no_samples(write_text, read):
    rows = (f"{n},{a},{b}" for n, (a, b) in enumerate(MV.T))
    assert_allclose(read(write_text(",0,1", *rows), fs_hz=250, units="mV")[1], MV, rtol=1e-6)


def test_a_row_cut_short_at_the_end_is_left_out(write_text, read):
    assert read(write_text(TABLE[:-9], end=""))[0].sample_count == 299


def test_a_change_of_rate_gets_a_warning(write_text, read):
    times_ms = np.cumsum([4] * 1000 + [2] * 1000)
    recording, _ = read(write_text("t (ms),ECG (mV)", *(f"{ms},0" for ms in times_ms)))
    assert "times are uneven" in recording.warnings[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["ECG", *map(str, MV[0])],
        ["sample #,ECG", *(f"{n},{mv}" for n, mv in enumerate(MV[0]))],
        ["time,ECG", *(f"{4 * n},{mv}" for n, mv in enumerate(MV[0]))],
        ["Sample rate: 500 Hz", TABLE],
    ],
    ids=["no times", "a counter", "whole times without a unit", "heading against times"],
)
def test_a_doubtful_rate_is_asked_for(write_text, read, lines):
    path = write_text(*lines)
    with pytest.raises(MissingDetailError, match="--fs"):
        read(path)
    recording, _ = read(path, fs_hz=250)
    assert (recording.fs_hz, recording.sample_count) == (250, 300)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([HEADING], "no columns of numbers"),
        (["Dear colleague,", "see you at 9."], "no columns of numbers"),
        (["time (s)", *(row[:5] for row in ROWS)], "no column of samples"),
        ([HEADING, *ROWS, *ROWS], "go backwards at row 301"),
        ([",".join(map(str, MV[0]))], "one row a sample"),
        (["12,5", "11,5", "13,2"], "one number or two"),
        ([HEADING, *(f"{row} mV" for row in ROWS)], "'V5' holds numbers in a form"),
        ([HEADING, *(row.replace(",", " s,", 1) for row in ROWS)], "as '0.000 s'"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(write_text, read, lines, cause):
    with pytest.raises(InputError, match=f"^r.csv: .*{cause}"):
        read(write_text(*lines))


def stamped(times):
    return ["time (s),II (mV)", *(f"{t:.3f},{n % 7}" for n, t in enumerate(times))]


@pytest.mark.parametrize(
    ("first", "error_s"), [(0, 0.015), (1200, -0.2), (1200, -0.011), (1200, 0.015), (2950, -0.011)]
)
def test_a_packet_stamped_early_or_late_leaves_no_gap(write_text, read, first, error_s):
    times = 1 + np.arange(3000) / 250
    times[first : first + 50] += error_s
    recording, mv = read(write_text(*stamped(times)))
    assert recording.fs_hz == 250
    assert mv[0].tolist() == [n % 7 for n in range(3000)]
    assert "early or late" in recording.warnings[0]


def test_a_real_gap_among_unevenly_stamped_packets_stays(write_text, read):
    errors_s = np.random.default_rng(0).uniform(-0.01, 0.01, 200)
    times = 1 + np.arange(5000) / 250 + errors_s.repeat(25)
    times[2500:] += 2
    recording, mv = read(write_text(*stamped(times)))
    assert recording.fs_hz == pytest.approx(250, abs=0.2)
    assert np.isnan(mv).sum() == pytest.approx(500, abs=6)


def test_a_packet_that_came_twice_is_refused(write_text, read):
    with pytest.raises(InputError, match="backwards at row 1,001"):
        read(write_text(*stamped(np.r_[:1000, 950:2000] / 250)))


@pytest.mark.parametrize("digits", [8, 10, 12])
@pytest.mark.parametrize(("day", "start"), [(45356, "2024-03-05 08:24:00"), (0, "08:24:00")])
def test_times_as_the_day_numbers_of_a_spreadsheet(write_text, read, digits, day, start):
    rows = (f"{day + 0.35 + n / 250 / 86_400:.{digits}f};{n % 7}" for n in range(2000))
    recording, _ = read(write_text("Date;II (mV)", *rows))
    assert (recording.fs_hz, recording.sample_count, str(recording.started)) == (250, 2000, start)


@pytest.mark.parametrize(
    ("written", "sex"),
    [
        ("Female", "F"),
        ("w", "F"),
        ("männlich", "M"),
        ("männl.", "M"),
        ("weibl.", "F"),
        ("M.", "M"),
        ("missing", ""),
        ("withheld", ""),
    ],
)
def test_the_sex_is_read_from_the_whole_word(write_text, read, written, sex):
    path = write_text(f"Sex: {written}", "Sample rate: 250 Hz", "ECG (mV)", *["0.1", "0.2"] * 200)
    assert read(path)[0].patient.sex == sex
