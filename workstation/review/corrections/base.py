"""What every correction has, and the span by which a finding is known."""

from abc import ABCMeta, abstractmethod
from dataclasses import dataclass
from typing import Self, dataclass_transform

from workstation.model.beats import LABELS
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding
from workstation.model.recording import Recording

_INTO_FINDING_S = 60.0
KINDS: dict[str, type["Correction"]] = {}


@dataclass(frozen=True)
class FindingSpan:
    kind: str
    start_s: float
    end_s: float
    channel: int | None = None
    """ST is decided lead by lead."""

    def __post_init__(self) -> None:
        if not self.start_s < self.end_s:
            raise ValueError("a finding must end after it starts")

    @classmethod
    def of(cls, found: Finding | Episode, recording: Recording) -> Self:
        if isinstance(found, Finding):
            return cls(found.kind, found.start_s, found.end_s)
        return cls(ST.name, found.start_s, found.end_s, recording.leads[found.lead].channel)

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


class _Kind(ABCMeta):
    # ABCMeta's own check is several times slower, and a journal asks it of every entry.
    __instancecheck__ = type.__instancecheck__


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Correction(metaclass=_Kind):
    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)
        KINDS[cls.__name__] = cls

    def __post_init__(self) -> None:
        if getattr(self, "label", "N") not in LABELS:
            raise ValueError(f"a label must be one of {' '.join(LABELS)}")

    @property
    @abstractmethod
    def summary(self) -> str:
        """What was done, for the history."""

    @property
    def at_s(self) -> float | None:
        """Where in the recording to look for it."""
        span = self.finding_span
        return None if span is None else span.start_s + min(span.duration_s / 2, _INTO_FINDING_S)

    @property
    def finding_span(self) -> FindingSpan | None:
        """The finding that it is about, or the first of them."""
        return None

    def migrated(self) -> "Correction":
        """What it means in today's terms. Format 1 knew no finding but the ST episode."""
        return self
