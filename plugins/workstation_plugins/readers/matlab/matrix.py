"""The matrix of samples in a MAT file of level 4 or 5.

scipy's reader is not used, because it unpacks without a limit and trusts the file's type codes.
"""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from workstation import Floats, InputError
from workstation_plugins.readers.binary import head, read_whole, reporting_damage

_MOST_BYTES = 1 << 30
_MOST_GROWTH = 200
_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_LEVEL_4_TYPES = {0: "f8", 10: "f4", 20: "i4", 30: "i2", 40: "u2", 50: "u1"}
_LEVEL_5_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_NUMERIC_CLASSES = range(6, 16)


def is_level_5(path: Path) -> bool:
    start = head(path, _HEADER_BYTES)
    return start.startswith(b"MATLAB") and start[126:] in (b"IM", b"MI")


def is_compressed(path: Path) -> bool:
    return is_level_5(path) and _COMPRESSED in head(path, _HEADER_BYTES + 4)[_HEADER_BYTES:]


def is_level_4(path: Path) -> bool:
    """This level has no mark, so only PhysioNet's matrix `val` is recognised."""
    return head(path, 24)[12:] == b"\0\0\0\0\4\0\0\0val\0"


def read_matrix(path: Path, signal_count: int) -> Floats:
    """(signals, samples): the largest matrix that has a row, or else a column, for each signal."""
    if head(path, 10) == b"MATLAB 7.3":
        raise InputError("MATLAB's format 7.3 is not read: save the matrix with -v7")
    content = memoryview(read_whole(path, _MOST_BYTES))
    with reporting_damage("MATLAB"):
        matrices = [_level_4(content)] if is_level_4(path) else list(_level_5(content))
    fitting = [m if len(m) == signal_count else m.T for m in matrices if signal_count in m.shape]
    if not fitting:
        raise InputError(f"{path.name} has no matrix with the {signal_count} signals described")
    return max(fitting, key=np.size)


def _level_4(content: memoryview) -> Floats:
    kind, rows, columns = struct.unpack_from("<3I", content)
    values = np.frombuffer(content, f"<{_LEVEL_4_TYPES[kind]}", rows * columns, 24)
    return values.reshape(columns, rows).T


def _level_5(content: memoryview) -> Iterator[Floats]:
    order = "<" if bytes(content[126:128]) == b"IM" else ">"
    room = min(_MOST_BYTES, _MOST_GROWTH * len(content) + (1 << 24))
    for kind, body in _elements(content[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            unpacker = zlib.decompressobj()
            unpacked = unpacker.decompress(body, room + 1)
            if (room := room - len(unpacked)) < 0:
                raise InputError("the MATLAB file unpacks to more than a recording would")
            if not unpacker.eof:
                raise EOFError
            kind, body = next(_elements(memoryview(unpacked), order))
        if kind != _MATRIX:
            continue
        parts = _elements(body, order)
        (flags,) = struct.unpack_from(f"{order}I", next(parts)[1])
        if flags & 0xFF not in _NUMERIC_CLASSES:
            continue
        shape = np.frombuffer(next(parts)[1], f"{order}u4")
        _name, (stored_as, values) = next(parts), next(parts)
        if len(shape) == 2:
            yield np.frombuffer(values, order + _LEVEL_5_TYPES[stored_as]).reshape(shape[::-1]).T


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each."""
    at = 0
    while at + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}2I", content, at)
        if kind == 0:  # padding
            return
        if kind >> 16:  # up to four bytes are stored within the tag
            yield kind & 0xFFFF, content[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            yield kind, content[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
