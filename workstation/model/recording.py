"""A recording's ECG leads, ready to be drawn and analysed."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path
from typing import Protocol

from workstation.model.arrays import Floats, Ints
from workstation.model.source import Note, Patient
from workstation.model.spans import Spans

_LONGEST_RESTING_S = 31.0


class Signal(Hashable, Protocol):
    """Samples in mV that stay on disk until they are asked for. Ranges are clipped to fit."""

    def read(self, start: int, stop: int) -> Floats:
        """(leads, samples), with NaN in gaps."""

    def envelope(self, start: int, stop: int, columns: int) -> tuple[Ints, Floats, Floats]:
        """First sample, minima and maxima (leads, bins) of at least `columns` bins of a range.

        A short range has one bin a sample.
        """


@dataclass(frozen=True, kw_only=True)
class Lead:
    name: str
    channel: int
    """Its number in the file. Corrections refer to this, so they outlast a choice of leads."""
    mv_per_unit: float
    calibrated: bool
    """False when the unit is unknown: the scale is then arbitrary, and there is no ST figure."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Recording:
    path: Path
    files: tuple[Path, ...]
    fingerprint: str
    """A digest of the samples and their rate; empty in a preview, before they have been read."""
    leads: tuple[Lead, ...]
    fs_hz: float
    sample_count: int
    started: datetime | time | None
    patient: Patient
    warnings: tuple[str, ...]
    gaps: Spans
    signal: Signal
    notes: tuple[Note, ...] = ()
    """What the file itself holds for the diary."""
    files_digest: str = ""
    """Of the files' bytes, so it does not change with the rate that they are read at."""
    flat_origin: str = ""
    """Flat lines are alike in every patient, so they get a digest of where they came from."""

    @property
    def name(self) -> str:
        return name_of(self.path)

    @property
    def duration_s(self) -> float:
        return self.sample_count / self.fs_hz

    @property
    def is_resting(self) -> bool:
        """Whether it is too short to have a trend, so that its ST levels are read as they are."""
        return self.duration_s <= _LONGEST_RESTING_S

    @property
    def lead_names(self) -> tuple[str, ...]:
        return tuple(lead.name for lead in self.leads)

    def sample_at(self, time_s: float) -> int:
        return min(max(round(time_s * self.fs_hz), 0), self.sample_count)

    def lead_on(self, channel: int) -> int | None:
        """The index among the leads of one of the file's channels, if it is analysed."""
        return next((n for n, lead in enumerate(self.leads) if lead.channel == channel), None)


def name_of(path: Path) -> str:
    """A file's name without its suffix: "holter" for holter.edf, and for holter.edf.gz too."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
