"""Philips's XLI compression: for each lead, second differences packed with LZW."""

import struct

import numpy as np

from workstation import Ints

_CODE_BITS = 10
_END = (1 << _CODE_BITS) - 1
_BIAS = 64


def unpack_leads(content: bytes, lead_count: int, sample_count: int) -> list[Ints]:
    """Raises `ValueError` or `struct.error` for damage."""
    leads, at = [], 0
    for _ in range(lead_count):
        size, _, first_error = struct.unpack_from("<Ihh", content, at)
        packed = _expanded(content[at + 8 : at + 8 + size], 2 * sample_count)
        at += 8 + size
        # All the high bytes come first, and then all the low ones.
        words = np.frombuffer(packed, np.uint8).reshape(2, -1).T.copy().view(">i2")[:, 0]
        first, second = words[:2].tolist()
        # Each word says by how much the next sample falls short of a straight line.
        errors = np.r_[first_error, words[2:-1].astype(np.int64) - _BIAS]
        steps = np.r_[second - first, -errors].cumsum()
        leads.append(np.r_[first, steps].cumsum().astype(np.int16).astype(np.int64))
    return leads


def _expanded(content: bytes, size: int) -> bytes:
    bits = np.unpackbits(np.frombuffer(content, np.uint8))
    rows = bits[: len(bits) - len(bits) % _CODE_BITS].reshape(-1, _CODE_BITS)
    table = [bytes([byte]) for byte in range(256)]
    expanded, previous = bytearray(), b""
    for code in (rows @ (1 << np.arange(_CODE_BITS)[::-1])).tolist():
        if code == _END or len(expanded) > size:
            break
        if code > len(table):
            raise ValueError("an unknown code")
        current = table[code] if code < len(table) else previous + previous[:1]
        if previous and len(table) < _END:
            table.append(previous + current[:1])
        expanded += current
        previous = current
    if len(expanded) not in (size, size - 1):  # a last byte of zero may be left out
        raise ValueError("a lead of another length")
    return bytes(expanded).ljust(size, b"\0")
