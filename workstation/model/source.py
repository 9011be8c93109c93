"""A file as a reader presents it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from pathlib import Path
from typing import Literal

from workstation.model.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Patient:
    name: str = ""
    identifier: str = ""
    born: str = ""
    """The date of birth as ISO text, such as "1960-03-06", or empty."""
    age_years: int | None = None
    sex: str = ""
    """"F", "M" or empty."""
    history: str = ""
    referrer: str = ""
    indication: str = ""
    """Why the recording was asked for."""
    medication: str = ""


@dataclass(frozen=True, kw_only=True)
class Note:
    kind: Literal["note", "symptom", "bookmark"]
    time_s: float
    text: str


@dataclass(frozen=True, kw_only=True)
class Channel:
    name: str
    unit: str | None
    """As the file spells it; None when it does not say, as with ADC counts."""
    is_ecg: bool
    samples_per_frame: int = 1
    is_derived: bool = False
    """Worked out from other channels, as aVF from I and II, and so no part of the fingerprint."""


@dataclass(frozen=True, kw_only=True)
class Source:
    """An opened file. Its time is counted in frames, so that channels may differ in rate."""

    channels: tuple[Channel, ...]
    frame_rate_hz: float | None
    """None when the file does not say: the user is then asked."""
    frame_count: int
    read: Callable[[int, int], Sequence[Floats]]
    """From one frame up to another: an array for each channel, in its unit, NaN in gaps."""
    files: tuple[Path, ...]
    """Every file that is read, the main one first. A change to any of them means a new import."""
    started: datetime | time | None = None
    """Local time of the first sample; a bare time when the date is unknown."""
    patient: Patient = field(default_factory=Patient)
    warnings: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    """The file's own annotations, for the diary. A press of the event button is a symptom."""
