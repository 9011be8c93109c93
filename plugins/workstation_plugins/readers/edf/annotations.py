"""The time-stamped annotation lists of EDF+."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from workstation import Note
from workstation_plugins.readers.binary import decoded, read_bytes
from workstation_plugins.readers.diary import entry, is_for_the_diary
from workstation_plugins.readers.edf.header import Header

_LIST_WITH_TEXT = re.compile(
    rb"\0([-+]\d{1,12}+(?:\.\d*+)?)(?:\x15(\d{1,12}+(?:\.\d*+)?))?\x14++"
    rb"(?!.?\x14\0)([^\0]+)"  # a single letter is a beat's label, of which a day has 100,000
)
_BATCH_BYTES = 1 << 18
"""A record that is larger than half of this has only its annotations read."""
_OWN_KINDS: dict[str, Literal["note", "symptom", "bookmark"]] = {
    "Note": "note",
    "Symptom": "symptom",
    "Bookmark": "bookmark",
}
_OWN_PART_BYTES = 497
"""In this program's own export, a text of this length is continued in the next annotation."""


def read_notes(path: Path, header: Header, record_count: int, first_onset_s: float) -> list[Note]:
    """From this program's own export only the diary is taken: its findings are made again."""
    notes: list[Note] = []
    is_continued = False
    for onset_s, duration_s, content in _annotations(path, header, record_count):
        time_s, text = round(onset_s - first_onset_s, 6), decoded(content)
        word, colon, rest = text.partition(":")
        if colon and word in _OWN_KINDS:
            notes.append(Note(kind=_OWN_KINDS[word], time_s=time_s, text=rest.lstrip()))
        elif not header.is_own_export:
            if is_for_the_diary(text := " ".join(text.split())):
                notes.append(entry(time_s, f"{text} ({duration_s:g} s)" if duration_s else text))
        elif is_continued and notes[-1].time_s == time_s:
            notes[-1] = replace(notes[-1], text=notes[-1].text + text)
        else:
            continue
        is_continued = len(content) >= _OWN_PART_BYTES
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
    """An annotation signal of many records at once, with a zero before each record's part."""
    size, step = header.record_bytes, max(_BATCH_BYTES // header.record_bytes, 1)
    for signal in header.annotations:
        width = signal.samples_per_record * header.sample_bytes
        for first in range(0, record_count, step):
            count = min(step, record_count - first)
            start = header.size + first * size + signal.offset
            content = read_bytes(path, start, (count - 1) * size + width)
            parts = np.ndarray((count, width), np.uint8, content, strides=(size, 1))
            yield np.pad(parts, ((0, 0), (1, 0))).tobytes()
