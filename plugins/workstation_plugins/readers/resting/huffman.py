"""The Huffman codes of SCP-ECG."""

import struct
from typing import NamedTuple

import numpy as np

from workstation import Ints

_DEFAULT_TABLE_MARK = 19999
_LONGEST_PREFIX_BITS = 32


class _Code(NamedTuple):
    value: int
    literal_bits: int = 0
    """The value itself follows the prefix, in this many bits."""
    switches_table: bool = False
    """The value is the number of the table to go on with."""


Table = dict[str, _Code]
"""By prefix, written in ones and zeros."""

_DEFAULT_TABLE: Table = {
    "0": _Code(0),
    **{"1" * n + "00": _Code(n) for n in range(1, 9)},
    **{"1" * n + "01": _Code(-n) for n in range(1, 9)},
    "1111111110": _Code(0, 8),
    "1111111111": _Code(0, 16),
}


def read_tables(section: bytes) -> list[Table]:
    (count,) = struct.unpack_from("<H", section)
    if count == _DEFAULT_TABLE_MARK:
        return [_DEFAULT_TABLE]
    tables, at = [], 2
    for _ in range(count):
        (code_count,) = struct.unpack_from("<H", section, at)
        rows = struct.iter_unpack("<BBBhI", section[at + 2 : at + 2 + 9 * code_count])
        at += 2 + 9 * code_count
        # A prefix is stored with its first bit lowest.
        tables.append({
            f"{prefix:032b}"[::-1][:length]: _Code(value, max(total - length, 0), mode == 0)
            for length, total, mode, value, prefix in rows
        })  # fmt: skip
    return tables


def decode(content: bytes, tables: list[Table], count: int) -> Ints:
    """Up to `count` values: fewer if the bits run out. Raises `LookupError` for damage."""
    bits = f"{int.from_bytes(content):0{8 * len(content)}b}" if content else ""
    table, values = tables[0], list[int]()
    start = stop = 0
    while len(values) < count and stop < len(bits):
        stop += 1
        if (code := table.get(bits[start:stop])) is None:
            if stop - start > _LONGEST_PREFIX_BITS:
                raise LookupError("an unknown code")
            continue
        if code.switches_table:
            table = tables[code.value - 1]
        elif not code.literal_bits:
            values.append(code.value)
        elif (stop := stop + code.literal_bits) <= len(bits):
            literal = bits[stop - code.literal_bits : stop]
            values.append(int(literal, 2) - (int(literal[0]) << len(literal)))
        start = stop
    return np.array(values, np.int64)
