"""What the databases say of ventricular rhythms."""

import csv
from dataclasses import dataclass
from pathlib import Path

import wfdb

from benchmarks.data import data_folder

ALARM_S = (50.0, 60.0)
"""A cinc2015 alarm is for an event in this span."""


@dataclass(frozen=True)
class Span:
    kind: str
    start_s: float
    end_s: float


def rhythm_spans(header: Path) -> list[Span]:
    """The marked rhythms of vfdb and cudb, and the flutter of mitdb."""
    if header.parent.name == "mitdb":
        notes = wfdb.rdann(str(header.with_suffix("")), "atr")
        edges = [
            at / notes.fs for at, s in zip(notes.sample, notes.symbol, strict=True) if s in "[]"
        ]
        return [Span("vf", *span) for span in zip(edges[::2], edges[1::2], strict=True)]
    if not (table := header.with_name("rhythm.csv")).exists():
        return []
    with table.open() as file:
        rows = [row for row in csv.DictReader(file) if row["record"] == header.stem]
    return [Span(row["kind"], float(row["start_s"]), float(row["end_s"])) for row in rows]


def alarms() -> dict[str, tuple[str, bool]]:
    """For each cinc2015 record, its alarm and whether it was true."""
    with (data_folder() / "cinc2015" / "alarms.csv").open() as file:
        return {row["record"]: (row["alarm"], row["true"] == "1") for row in csv.DictReader(file)}
