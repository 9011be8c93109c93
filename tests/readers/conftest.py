"""Writers made from the formats' specifications, which share no code with the readers."""

import struct
from binascii import crc_hqx

import numpy as np
import pytest

from workstation.recording.importer import ImportOptions, preview_recording
from workstation.recording.sources import open_source, reader_for


@pytest.fixture
def read():
    """A file's recording and all its samples in mV, without the cost of an import."""

    def read(path, **options):
        recording = preview_recording(path, ImportOptions(**options))
        return recording, recording.signal.read(0, recording.sample_count)

    return read


@pytest.fixture
def source_of():
    return lambda path: open_source(reader_for(path), path, None)


@pytest.fixture
def counts():
    """(2, 1000) integers that fit any format."""
    return np.random.default_rng(0).integers(-60, 61, (2, 1000))


@pytest.fixture
def write_record(tmp_path):
    """A WFDB record in format 16, with a line for each of `signals` after the file's name."""

    def write(
        counts, signals=("16 200 12 0 0 0 0 II", "16 200 12 0 0 0 0 V5"), *, name="r", top=""
    ):
        (tmp_path / f"{name}.dat").write_bytes(np.asarray(counts).T.astype("<i2").tobytes())
        top = top or f"250 {np.shape(counts)[1]}"
        lines = [f"{name} {len(signals)} {top}", *(f"{name}.dat {each}" for each in signals)]
        header = tmp_path / f"{name}.hea"
        header.write_text("\n".join(lines) + "\n", "utf-8")
        return header

    return write


@pytest.fixture
def write_edf(tmp_path):
    """One count is 1 µV by default. With `onsets` the file is EDF+D."""

    def write(
        signals, *, labels=("ECG II", "ECG V5"), records=4, record_s="1", claimed=None, unit="uV",
        physical=(-32768, 32767), onsets=None, bdf=False, patient="", recording="",
        day="05.03.24",
    ):  # fmt: skip
        width = 3 if bdf else 2
        blocks = [
            np.asarray(each, "<i4").reshape(-1, 1).view("u1")[:, :width].reshape(records, -1)
            for each in signals
        ]
        labels, family = [*labels[: len(signals)]], "BDF" if bdf else "EDF"
        if onsets:
            notes = b"".join(f"+{onset}\x14\x14".encode().ljust(30, b"\0") for onset in onsets)
            blocks.append(np.frombuffer(notes, "u1").reshape(records, -1))
            labels.append(f"{family} Annotations")
        n = len(blocks)
        fields = [
            (80, [patient, recording]), (8, [day, "09.15.00", 256 * (n + 1)]),
            (44, [f"{family}+D" if onsets else ""]), (8, [claimed or records, record_s]), (4, [n]),
            (16, labels), (80, [""] * n), (8, [unit] * n),
            *((8, [bound] * n) for bound in (*physical, -32768, 32767)), (80, [""] * n),
            (8, [block.shape[1] // width for block in blocks]), (32, [""] * n),
        ]  # fmt: skip
        text = "".join(str(value).ljust(size) for size, values in fields for value in values)
        path = tmp_path / f"r.{family.lower()}"
        version = b"\xffBIOSEMI" if bdf else b"0       "
        path.write_bytes(version + text.encode("latin-1") + np.hstack(blocks).tobytes())
        return path

    return write


@pytest.fixture
def write_ishne(tmp_path):
    def write(counts, *, fs_hz=250, step_nv=1000, codes=(6, 15), claimed=None, notes=b""):
        def for_12_leads(values):
            return [*values, *[-9] * (12 - len(values))]

        lead_count, length = np.shape(counts)
        header = struct.pack(
            "<4Ih40s40s20s2h12hh36hh40sh248x",
            len(notes), length if claimed is None else claimed, 522, 522 + len(notes), 1,
            b"Test", b"Patient", b"ID 7", 2, 0,
            6, 3, 1960, 5, 3, 2024, 7, 3, 2024, 9, 15, 0,
            lead_count, *for_12_leads(codes), *for_12_leads([1] * lead_count),
            *for_12_leads([step_nv] * lead_count), 0, b"digital", fs_hz,
        ) + notes  # fmt: skip
        samples = np.asarray(counts).T.astype("<i2").tobytes()
        path = tmp_path / "r.ecg"
        path.write_bytes(
            b"ISHNE1.0" + struct.pack("<H", crc_hqx(header, 0xFFFF)) + header + samples
        )
        return path

    return write


@pytest.fixture
def write_text(tmp_path):
    def write(*lines, encoding="utf-8", end="\n", name="r.csv"):
        path = tmp_path / name
        path.write_bytes((end.join(lines) + end).encode(encoding))
        return path

    return write
