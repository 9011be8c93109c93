"""The time-stamped annotation lists of EDF+."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Literal

from workstation import Note
from workstation_plugins.readers.binary import decoded
from workstation_plugins.readers.diary import entry, is_for_the_diary
from workstation_plugins.readers.edf.header import Header

_SECONDS = rb"\d{1,12}(?:\.\d{0,30})?"
_LIST_WITH_TEXT = re.compile(
    rb"\0([-+]%b)(?:\x15(%b))?\x14+([^\0\x14][^\0]*)" % (_SECONDS, _SECONDS)
)
_BATCH_BYTES = 1 << 20
_OWN_KINDS: dict[str, Literal["note", "symptom", "bookmark"]] = {
    "Note": "note",
    "Symptom": "symptom",
    "Bookmark": "bookmark",
}
_OWN_PART_BYTES = 497
"""This program's export goes on in a further annotation after a text of this length or more."""


def read_notes(path: Path, header: Header, record_count: int, first_onset_s: float) -> list[Note]:
    """From this program's own export only the diary is taken: its findings are made again."""
    notes: list[Note] = []
    goes_on = False
    for onset_s, duration_s, content in _annotations(path, header, record_count):
        time_s, text = round(onset_s - first_onset_s, 6), decoded(content)
        word, colon, rest = text.partition(":")
        if colon and word in _OWN_KINDS:
            notes.append(Note(kind=_OWN_KINDS[word], time_s=time_s, text=rest.lstrip()))
        elif not header.is_own_export:
            if is_for_the_diary(text := " ".join(text.split())):
                notes.append(entry(time_s, f"{text} ({duration_s:g} s)" if duration_s else text))
        elif goes_on and notes[-1].time_s == time_s:
            notes[-1] = replace(notes[-1], text=notes[-1].text + text)
        else:
            continue
        goes_on = len(content) >= _OWN_PART_BYTES
    return notes


def _annotations(
    path: Path, header: Header, record_count: int
) -> Iterator[tuple[float, float, bytes]]:
    """The onset, duration and text of each."""
    for batch in _batches(path, header, record_count):
        for onset, duration, texts in _LIST_WITH_TEXT.findall(batch):
            for text in filter(None, texts.split(b"\x14")):
                yield float(onset), float(duration or 0), text


def _batches(path: Path, header: Header, record_count: int) -> Iterator[bytes]:
    """The annotation signals of many records at once, with a zero before every list."""
    if not header.annotations:
        return
    sizes = {
        each.offset: each.samples_per_record * header.sample_bytes for each in header.annotations
    }
    step = max(_BATCH_BYTES // sum(sizes.values()), 1)
    with path.open("rb", buffering=1 << 16) as file:
        for first in range(0, record_count, step):
            parts = [b""]
            for record, offset in product(range(first, min(first + step, record_count)), sizes):
                file.seek(header.size + record * header.record_bytes + offset)
                parts.append(file.read(sizes[offset]).rstrip(b"\0"))
            yield b"\0".join(parts)
