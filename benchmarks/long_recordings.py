"""A real day, a week, a 12-lead day and short strips, made of the 48 mitdb records end to end."""

import os
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.data import records
from workstation.model.arrays import Ints
from workstation.recording.importer import preview_recording
from workstation.synthetic import TWELVE_LEADS

_FS_HZ = 360
_UNITS_PER_MV = 200
_STRIP_COUNT, _STRIP_S = 1000, 30


def day() -> Path:
    return _record("day", ("MLII", "V1"))


def week() -> Path:
    return _record("week", ("MLII", "V1"), samples=7 * 86_400 * _FS_HZ // 10, repeats=10)


def twelve_lead_day() -> Path:
    """Twelve mixtures of the day's two leads."""
    return _record("twelve", TWELVE_LEADS)


def strips() -> Path:
    """A folder of a thousand 30 s recordings, cut from all over the day."""
    if (folder := _folder() / "strips").exists():
        return folder
    folder.mkdir()
    whole, length = preview_recording(day()), _STRIP_S * _FS_HZ
    for n, start in enumerate(np.linspace(0, whole.sample_count - length, _STRIP_COUNT, dtype=int)):
        units = np.rint(_UNITS_PER_MV * whole.signal.read(start, start + length)).astype(np.int16)
        (folder / f"s{n:04}.dat").write_bytes(_packed(units))
        _write_header(folder / f"s{n:04}.hea", whole.lead_names, length)
    return folder


def kept_home() -> Path:
    """A place for their cache, beside them."""
    return _folder() / "home"


def _record(
    name: str, leads: tuple[str, ...], samples: int | None = None, repeats: int = 1
) -> Path:
    header = _folder() / f"{name}.hea"
    if header.exists():
        return header
    angles = np.linspace(0, np.pi, len(leads), endpoint=False)
    mixing = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    length = 0
    with header.with_suffix(".dat").open("wb") as file:
        for _ in range(repeats):
            left = samples or np.iinfo(np.int64).max
            for path in records("mitdb"):
                mv = preview_recording(path).signal.read(0, left)
                file.write(_packed(np.rint(_UNITS_PER_MV * mixing @ mv).astype(np.int16)))
                length, left = length + mv.shape[1], left - mv.shape[1]
    _write_header(header, leads, length)
    return header


def _write_header(header: Path, leads: tuple[str, ...], length: int) -> None:
    name = header.stem
    lines = [f"{name} {len(leads)} {_FS_HZ} {length}"]
    lines += [f"{name}.dat 212 {_UNITS_PER_MV}/mV 12 0 0 0 0 {lead}" for lead in leads]
    header.write_text("\n".join(lines) + "\n")


def _packed(units: Ints) -> bytes:
    """Format 212, as mitdb itself is: two 12-bit samples in three bytes."""
    first, second = (np.clip(units, -2047, 2047).T.reshape(-1, 2) & 0xFFF).T
    triples = np.stack([first & 0xFF, first >> 8 | second >> 8 << 4, second & 0xFF], axis=1)
    return triples.astype(np.uint8).tobytes()


def _folder() -> Path:
    """`ECG_LONG` may name a folder that keeps them from one run to the next."""
    folder = Path(os.environ.get("ECG_LONG") or _scratch().name)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="ecg-long-")
