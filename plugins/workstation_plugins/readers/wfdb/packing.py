"""How each uncompressed sample format packs integers into bytes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workstation import Ints
from workstation_native import Kernels
from workstation_plugins.readers.binary import int24

_C = Kernels(__file__)


@dataclass(frozen=True)
class Packing:
    bits: int
    unpack: Callable[[bytes], Ints]
    """The samples in whole groups of bytes."""
    bytes_for: tuple[int, ...]
    """How many bytes hold a group's first sample, its first two, and so on."""

    @property
    def group_samples(self) -> int:
        return len(self.bytes_for)

    @property
    def group_bytes(self) -> int:
        return self.bytes_for[-1]

    def samples_in(self, size: int) -> int:
        groups, rest = divmod(size, self.group_bytes)
        return groups * self.group_samples + sum(needed <= rest for needed in self.bytes_for)


def _plain(dtype: str) -> Callable[[bytes], Ints]:
    return lambda content: np.frombuffer(content, dtype)


def _offset_binary(dtype: str, sign_bit: int) -> Callable[[bytes], Ints]:
    return lambda content: np.frombuffer(content, dtype) ^ sign_bit


def _unpack_212(content: bytes) -> Ints:
    samples = np.empty(len(content) // 3 * 2, np.int16)
    _C.unpack_212(np.frombuffer(content, np.uint8), samples)
    return samples


def _unpack_310(content: bytes) -> Ints:
    """Three samples in two words; the third is split over the top five bits of each."""
    first, second = np.frombuffer(content, "<u2").reshape(-1, 2).T
    return _signed_10_bits(first >> 1, second >> 1, (first >> 11) | (second >> 11 << 5))


def _unpack_311(content: bytes) -> Ints:
    words = np.frombuffer(content, "<u4")
    return _signed_10_bits(words, words >> 10, words >> 20)


def _signed_10_bits(*columns: Ints) -> Ints:
    return np.stack(columns, axis=1).astype(np.int16).ravel() << 6 >> 6


PACKINGS = {
    8: Packing(8, _plain("i1"), (1,)),
    16: Packing(16, _plain("<i2"), (2,)),
    24: Packing(24, int24, (3,)),
    32: Packing(32, _plain("<i4"), (4,)),
    61: Packing(16, _plain(">i2"), (2,)),
    80: Packing(8, _offset_binary("i1", -0x80), (1,)),
    160: Packing(16, _offset_binary("<i2", -0x8000), (2,)),
    212: Packing(12, _unpack_212, (2, 3)),
    310: Packing(10, _unpack_310, (2, 4, 4)),
    311: Packing(10, _unpack_311, (2, 3, 4)),
}
