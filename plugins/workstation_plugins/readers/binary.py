"""Bytes from a file, and the samples in them. No file stays open, so any thread may read."""

import codecs
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from workstation import Floats, InputError, Ints
from workstation_native import Kernels
from workstation_plugins.readers.dates import DAY_S

_MOST_DAYS = 30
_C = Kernels(__file__)


def head(path: Path, size: int) -> bytes:
    """The start of a regular file; empty for anything else."""
    if not path.is_file():
        return b""
    # Every reader looks at every file of a folder, and a buffer would double the cost.
    with io.FileIO(path) as file:
        return file.read(size)


def read_bytes(path: Path, offset: int, size: int) -> bytes:
    """Bytes that were there when the file was opened."""
    with path.open("rb") as file:
        file.seek(offset)
        content = file.read(size)
    if len(content) < size:
        raise InputError(f"{path.name} became shorter while it was being read")
    return content


def read_whole(path: Path, most_bytes: int) -> bytes:
    if path.stat().st_size > most_bytes:
        raise InputError(f"it is over {most_bytes >> 20:,} MB, the limit for this format")
    return path.read_bytes()


@contextmanager
def reporting_damage(kind: str) -> Iterator[None]:
    """Libraries raise all kinds of errors at damaged bytes. This turns them into one message."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, PermissionError):
        raise
    except Exception as error:
        raise InputError(f"the {kind} file is damaged or cut short") from error


def decoded(text: bytes) -> str:
    """A header's text. The standards ask for ASCII, but real files come in other encodings."""
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return text.decode("utf-16", "replace")
    try:
        return text.decode("utf-8-sig")
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def int24(content: bytes) -> Ints:
    """Little-endian 24-bit integers."""
    overlapping = np.ndarray(len(content) // 3, "<i4", b"\0" + content, strides=(3,))
    return overlapping >> 8


def by_channel(frames: Ints) -> Ints:
    """`frames.T`. The usual 16 bits are copied, which makes many channels faster to scale."""
    if frames.dtype != np.int16:
        return frames.T
    _C.transpose(frames, channels := np.empty(frames.shape[::-1], np.int16))
    return channels


def physical(digital: Ints, zero: float, steps_per_unit: float, invalid: int | None) -> Floats:
    """Every format scales in this one way, so that equal samples give equal values."""
    convert = _C.shorts_to_physical if digital.dtype == np.int16 else _C.to_physical
    values = np.empty(digital.size)
    convert(digital, zero, steps_per_unit, np.nan if invalid is None else invalid, values)
    return values


def cut_short(subject: str, held: int, promised: int, frame_rate_hz: float | None) -> str:
    """The warning for a file with fewer frames than its header promises.

    A header that claims more than 30 days is damaged, so the file is refused.
    """
    if frame_rate_hz and (days := promised / frame_rate_hz / DAY_S) > _MOST_DAYS:
        raise InputError(f"its header claims {days:,.1f} days, and the limit is {_MOST_DAYS}")
    kept, lost = (_length(frames, frame_rate_hz) for frames in (held, promised - held))
    return f"{subject} is cut short: it holds {kept}, which is {lost} less than its header says."


def _length(frames: int, frame_rate_hz: float | None) -> str:
    if frame_rate_hz is None:
        return f"{frames:,} samples"
    duration_s = frames / frame_rate_hz
    if duration_s < 60:
        return f"{duration_s:.3g} s"
    minutes, seconds = divmod(round(duration_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
