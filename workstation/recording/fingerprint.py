"""What identifies a recording. Reviews are stored under it, so it must never change."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from workstation.model.arrays import Floats
from workstation_native import Kernels

_BLOCK_BYTES = 1 << 16
_BLOCK_COUNT = 64
_C = Kernels(__file__)


class Fingerprint:
    """SHA-256 over the rate and over every channel's samples as float32, fed in any pieces.

    It ignores the file's name, its header's text, and which leads are analysed.
    """

    def __init__(self, channel_count: int, frame_rate_hz: float) -> None:
        self._rate = f"{frame_rate_hz:.6g}".encode()
        self._channels = [hashlib.sha256() for _ in range(channel_count)]

    def update(self, channels: Sequence[Floats]) -> None:
        for digest, values in zip(self._channels, channels, strict=True):
            _C.canonical(values, canonical := np.empty(len(values), "<f4"))
            digest.update(canonical.data)

    def update_with_gap(self, counts: Sequence[int]) -> None:
        """As `update` with so many NaN for each channel."""
        block = np.full(_BLOCK_BYTES // 4, np.nan, "<f4")
        for digest, count in zip(self._channels, counts, strict=True):
            for done in range(0, count, len(block)):
                digest.update(block[: count - done].data)

    def hexdigest(self) -> str:
        return hashlib.sha256(self._rate + b"".join(c.digest() for c in self._channels)).hexdigest()


def digest_of_files(paths: Iterable[Path]) -> str:
    """Tells files apart at once, whatever their size and names, and without importing them."""
    digest = hashlib.sha256()
    for path in paths:
        with suppress(OSError):
            for block in _blocks(path):
                digest.update(block)
    return digest.hexdigest()


def _blocks(path: Path) -> Iterator[bytes]:
    """The size, and all of a file up to 4 MB; of a larger one, blocks from end to end."""
    if not path.is_file():  # Opening a pipe would wait for ever.
        return
    size = path.stat().st_size
    yield b"%d " % size
    with path.open("rb") as file:
        if size <= _BLOCK_COUNT * _BLOCK_BYTES:
            yield file.read()
            return
        for n in range(_BLOCK_COUNT):
            file.seek((size - _BLOCK_BYTES) * n // (_BLOCK_COUNT - 1))
            yield file.read(_BLOCK_BYTES)
