"""The marks in a WFDB annotation file.

wfdb decodes the bytes, but `wfdb.rdann` never returns if a note at sample 0 starts with "## " and
is no definition that it knows. So the definitions are read here.
"""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from workstation.scoring.marks import Mark

_NOTHING, _NOTE = 0, 22
_RATE = re.compile(r"## time resolution: (\d+\.?\d*)")
_SYMBOL = re.compile(r"(\d+) (\S+) .")
_SYMBOLS_FOLLOW, _SYMBOLS_END = "## annotation type definitions", "## end of definitions"


def read_marks(path: Path, fs_hz: float, time_scale: float) -> list[Mark]:
    """In order of time. `fs_hz` counts only when neither the file nor its header gives the rate."""
    from wfdb.io.annotation import proc_ann_bytes

    pairs = np.frombuffer(path.read_bytes(), np.uint8).reshape(-1, 2)
    samples, codes, subtypes, _, _, notes = proc_ann_bytes(pairs, None)
    rows = list(zip(map(int, samples), codes, map(int, subtypes), notes, strict=True))
    definitions = [note for sample, code, _, note in rows if (sample, code) == (0, _NOTE)]
    symbols, fs_hz = _symbols(definitions), _rate_hz(definitions, path) or fs_hz
    marks = (
        Mark(sample / fs_hz * time_scale, symbols.get(code, ""), subtype, note)
        for sample, code, subtype, note in rows
        if code != _NOTHING and (sample, code) != (0, _NOTE)
    )
    return sorted(marks, key=lambda mark: mark.time_s)


def _symbols(definitions: list[str]) -> dict[int, str]:
    from wfdb.io.annotation import ann_labels

    symbols = {label.label_store: label.symbol for label in ann_labels}
    is_listing = False
    for note in definitions:
        if note in (_SYMBOLS_FOLLOW, _SYMBOLS_END):
            is_listing = note == _SYMBOLS_FOLLOW
        elif is_listing and (own := _SYMBOL.match(note)):
            symbols[int(own[1])] = own[2]
    return symbols


def _rate_hz(definitions: list[str], path: Path) -> float | None:
    import wfdb

    if stated := next(filter(None, map(_RATE.match, definitions)), None):
        return float(stated[1])
    with suppress(Exception):  # There is no header, or wfdb rejects it.
        return wfdb.rdheader(str(path.absolute().with_suffix(""))).fs
    return None
