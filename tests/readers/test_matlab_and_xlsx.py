from datetime import date, datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from workstation import InputError

START = datetime(2024, 3, 5, 9, 15)


@pytest.mark.parametrize("how", [{"format": "4"}, {}, {"do_compression": True}])
def test_a_matrix_with_its_info(write_matlab, counts, read, how):
    counts[0, 5] = -32768
    path = write_matlab(counts, **how)
    for opened in path, path.with_suffix(".info"):
        recording, mv = read(opened)
        assert_allclose(mv, np.where(counts == -32768, np.nan, (counts - 10) / 200), atol=1e-6)
        assert (recording.lead_names, recording.fs_hz) == (("ECG II", "V5"), 250)
        assert (recording.started, recording.path) == (START, path)


@pytest.mark.parametrize("how", [{"format": "4"}, {"do_compression": True}])
def test_a_matrix_with_its_header(write_text, tmp_path, counts, read, how):
    savemat(tmp_path / "a.mat", {"val": counts.astype(np.int16)}, **how)
    lines = (f"a.mat 16+24 200/mV 16 0 0 0 0 {name}" for name in ("II", "V5"))
    write_text("a 2 250 1000", *lines, name="a.hea")
    assert_allclose(read(tmp_path / "a.mat")[1], counts / 200, atol=1e-6)


def test_suffixes_in_capitals(write_matlab, counts, read):
    path = write_matlab(counts)
    info = path.with_suffix(".info").rename(path.with_suffix(".INFO"))
    for opened in path.rename(path.with_suffix(".MAT")), info:
        assert read(opened)[0].sample_count == 1000


def test_a_matrix_needs_its_own_description(write_matlab, counts, read):
    path = write_matlab(counts)
    savemat(path, {"val": counts[:, :900]})
    with pytest.raises(InputError, match="describes another matrix"):
        read(path)
    path.with_suffix(".info").unlink()
    with pytest.raises(InputError, match=r"needs rm\.info or rm\.hea"):
        read(path)


def test_the_real_export_is_the_start_of_its_record(ecg_data, read):
    import wfdb

    recording, mv = read(ecg_data / "formats/mat/100m.mat")
    v5 = wfdb.rdrecord(ecg_data / "mitdb/100", sampto=3600, channel_names=["V5"]).p_signal.T
    assert (recording.lead_names, recording.fs_hz) == (("V5",), 360)
    assert_allclose(mv, v5, atol=1e-6)


@pytest.mark.parametrize(
    ("heading", "time_of"),
    [
        ("time (s)", lambda n: n / 250),
        ("Time", lambda n: START + timedelta(seconds=n / 250)),
        ("Time", lambda n: (START + timedelta(seconds=n / 250)).time()),
        ("Elapsed", lambda n: timedelta(seconds=n / 250)),
    ],
)
def test_a_sheet_is_read_as_a_table(write_xlsx, counts, read, heading, time_of):
    expected = counts[:, :200] / 200
    rows = [[time_of(n), *values] for n, values in enumerate(expected.T.tolist())]
    rows[7][2], expected[1, 7] = None, np.nan
    above = [["Name", "Zoë Groß"], ["Date of birth", date(1960, 3, 6)], []]
    path = write_xlsx(About=[["Ward", 3]], ECG=[*above, [heading, "II (mV)", "V5 (mV)"], *rows])
    recording, mv = read(path)
    assert_allclose(mv, expected, atol=1e-6)
    assert (recording.lead_names, recording.fs_hz) == (("II", "V5"), 250)
    assert (recording.patient.name, recording.patient.born) == ("Zoë Groß", "1960-03-06")
    assert recording.warnings == ("Of the 2 sheets only the longest, 'ECG', is read.",)
