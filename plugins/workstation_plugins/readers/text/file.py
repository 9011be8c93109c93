"""A text file in any common encoding, as blocks of whole lines."""

import codecs
import re
from collections.abc import Iterator
from math import ceil
from pathlib import Path

from workstation import InputError
from workstation_plugins.readers.binary import head, read_bytes

_BLOCK_BYTES = 1 << 18
_MARKS = {  # UTF-32's begins with UTF-16's, so it comes first
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]+")
_LINES_PER_STRAY_BYTE = 100
_PADDING = "\0\x1a"
"""What a logger that lost power, or DOS, leaves at the end."""


class TextFile:
    def __init__(self, path: Path, content: bytes | None = None) -> None:
        """`content` stands in for the file's own bytes, as the text of a workbook's sheet does."""
        self.path, self._content = path, content
        start = head(path, _BLOCK_BYTES) if content is None else content[:_BLOCK_BYTES]
        mark = next((mark for mark in _MARKS if start.startswith(mark)), b"")
        self._encoding = _MARKS.get(mark) or _unmarked_encoding(start)
        self._start = len(mark)
        opening = self._decoded(start[self._start :])
        most_strays = ceil(opening.count("\n") / _LINES_PER_STRAY_BYTE)
        is_all_padding = not opening and len(start) > self._start
        self.is_text = len(_CONTROL.findall(opening)) <= most_strays and not is_all_padding

    def blocks(self) -> Iterator[tuple[int, int]]:
        """The bytes at which each block starts and stops."""
        line_ends = [end.encode(self._encoding) for end in ("\n", "\r")]
        size = self.path.stat().st_size if self._content is None else len(self._content)
        start = self._start
        while size - start > _BLOCK_BYTES:
            content = self._bytes(start, start + _BLOCK_BYTES)
            found = next((at for end in line_ends if (at := content.rfind(end)) >= 0), None)
            if found is None and content.strip(b"\0"):
                raise InputError("the text has a line that is too long for a row of samples")
            width = len(line_ends[0])
            length = _BLOCK_BYTES if found is None else (found // width + 1) * width
            yield start, start + length
            start += length
        yield start, size

    def text(self, start: int, stop: int) -> str:
        return self._decoded(self._bytes(start, stop))

    def _bytes(self, start: int, stop: int) -> bytes:
        if self._content is None:
            return read_bytes(self.path, start, stop - start)
        return self._content[start:stop]

    def _decoded(self, content: bytes) -> str:
        return content.decode(self._encoding, "replace").rstrip(_PADDING)


def _unmarked_encoding(start: bytes) -> str:
    """Numbers read the same in every code page, so a wrong choice can only garble a name."""
    sample = start[:256]
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2 > sample.count(0) - high_bytes.count(0):
            return encoding
    as_utf8 = start.decode("utf-8", "replace")
    if 2 * as_utf8.count("\ufffd") <= len(re.findall(r"[^\0-\x7f]", as_utf8)):
        return "utf-8"  # perhaps with a stray byte
    return "cp1252" if "\ufffd" in start[:-1].decode("euc-kr", "replace")[:-1] else "euc-kr"
