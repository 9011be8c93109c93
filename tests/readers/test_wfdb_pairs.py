"""A header is never put together with another patient's samples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation import InputError


@pytest.fixture
def write_pair(write_record, tmp_path):
    """As a recorder does, always under the name `rec`; `rename` is what a user does next."""

    def write(counts, rename=None, *, firsts=True, checksums=True):
        signals = [
            f"16 200 12 0 {lead[0] * firsts} {lead.sum() * checksums} 0 {name}"
            for lead, name in zip(counts, ("II", "V5"), strict=True)
        ]
        header = write_record(counts, signals, name="rec")
        if rename:
            header.with_suffix(".dat").rename(tmp_path / f"{rename}.dat")
            return header.rename(tmp_path / f"{rename}.hea")
        return header

    return write


@pytest.mark.parametrize("opened", ["smith.hea", "smith.dat", "smith"])
@pytest.mark.parametrize("firsts", [True, False])
@pytest.mark.parametrize("checksums", [True, False])
def test_a_renamed_pair_stays_together(write_pair, counts, read, opened, firsts, checksums):
    header = write_pair(counts, "smith", firsts=firsts, checksums=checksums)
    next_patient = write_pair(-counts)
    recording, mv = read(header.with_name(opened))
    assert_allclose(mv, counts / 200, atol=1e-6)
    (warning,) = recording.warnings
    assert "names rec.dat, but smith.dat" in warning
    assert read(next_patient)[0].warnings == ()


def test_the_checksum_decides_between_files_that_begin_alike(write_pair, counts, read):
    header = write_pair(counts).rename(write_pair(counts).with_name("smith.hea"))
    other = np.c_[counts[:, :1], -counts[:, 1:]]
    header.with_suffix(".dat").write_bytes(other.T.astype("<i2").tobytes())
    recording, mv = read(header)
    assert_allclose(mv, counts / 200, atol=1e-6)
    assert recording.warnings == ()
    with pytest.raises(InputError, match="no pair"):
        read(header.with_suffix(".dat"))


@pytest.mark.parametrize("begins_alike", [True, False])
def test_a_renamed_header_without_its_file_is_refused(write_pair, counts, read, begins_alike):
    header = write_pair(counts, "smith")
    header.with_suffix(".dat").unlink()
    write_pair(np.c_[counts[:, : int(begins_alike)], -counts[:, int(begins_alike) :]])
    with pytest.raises(InputError, match=r"rec\.dat.*another patient"):
        read(header)


def test_a_renamed_header_with_nothing_to_check_says_so(write_pair, counts, read):
    header = write_pair(counts, firsts=False, checksums=False)
    (warning,) = read(header.rename(header.with_name("smith.hea")))[0].warnings
    assert "check the patient" in warning


@pytest.mark.parametrize(("start", "words"), [(0, "this patient's"), (500, "fails its header's")])
def test_a_replaced_signal_file_gets_a_warning(write_pair, counts, read, start, words):
    header = write_pair(counts)
    counts[:, start:] += 1
    header.with_suffix(".dat").write_bytes(counts.T.astype("<i2").tobytes())
    (warning,) = read(header)[0].warnings
    assert words in warning


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
def test_a_comment_may_hold_anything(write_record, counts, read, encoding):
    header = write_record(counts)
    comment = "Müller’s pain… at rest – 5 €"
    header.write_text(f"# {comment}\n{header.read_text()}", encoding)
    assert read(header)[0].patient.history == comment


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("0:0:0 0/0/0", "None"),
        ("00:00:00", "None"),
        ("9:15:0 0/0/0", "09:15:00"),
        ("0:0:0 05/03/2024", "2024-03-05 00:00:00"),
    ],
)
def test_a_start_of_zeros_is_unknown(write_record, counts, read, start, expected):
    assert str(read(write_record(counts, top=f"250 1000 {start}"))[0].started) == expected
