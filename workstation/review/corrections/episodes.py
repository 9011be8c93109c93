"""Decisions on ST episodes. All but `ReshapeEpisode` are only read, from reviews of format 1."""

from dataclasses import dataclass
from typing import Self

from workstation.model.episodes import Episode
from workstation.model.findings import ST
from workstation.model.recording import Recording
from workstation.review.corrections.base import Correction, FindingSpan
from workstation.review.corrections.findings import (
    ConfirmFindings,
    NoteFinding,
    RedrawFindings,
    RejectFindings,
    Seen,
)


@dataclass(frozen=True)
class EpisodeSpan:
    channel: int
    start_s: float
    end_s: float

    def __post_init__(self) -> None:
        if not self.start_s < self.end_s:
            raise ValueError("an episode must end after it starts")

    @classmethod
    def of(cls, episode: Episode, recording: Recording) -> Self:
        return cls(recording.leads[episode.lead].channel, episode.start_s, episode.end_s)

    @property
    def as_finding(self) -> FindingSpan:
        return FindingSpan(ST.name, self.start_s, self.end_s, self.channel)


class _OnEpisode(Correction):
    episode: EpisodeSpan

    @property
    def finding_span(self) -> FindingSpan:
        return self.episode.as_finding


class ConfirmEpisode(_OnEpisode):
    @property
    def summary(self) -> str:
        return "Confirmed an episode"

    def migrated(self) -> Correction:
        return ConfirmFindings(findings=(Seen(span=self.episode.as_finding),))


class RejectEpisode(_OnEpisode):
    reason: str = ""

    @property
    def summary(self) -> str:
        return f"Rejected an episode: {self.reason}" if self.reason else "Rejected an episode"

    def migrated(self) -> Correction:
        return RejectFindings(findings=(Seen(span=self.episode.as_finding),), reason=self.reason)


class ReshapeEpisode(_OnEpisode):
    shape: str

    @property
    def summary(self) -> str:
        return f"Set an episode's shape to {self.shape}"


class NoteEpisode(_OnEpisode):
    note: str

    @property
    def summary(self) -> str:
        return "Wrote a note on an episode" if self.note else "Removed an episode's note"

    def migrated(self) -> Correction:
        return NoteFinding(span=self.episode.as_finding, note=self.note)


class RedrawEpisodes(Correction):
    """Episodes replaced by others: one for one to resize, none for one to add, and so on."""

    before: tuple[EpisodeSpan, ...] = ()
    after: tuple[EpisodeSpan, ...] = ()

    @property
    def summary(self) -> str:
        if not self.before or not self.after:
            return "Added an episode" if self.after else "Removed an episode"
        if len(self.before) == len(self.after):
            return "Changed an episode's bounds"
        return "Split an episode" if len(self.after) > len(self.before) else "Merged episodes"

    @property
    def at_s(self) -> float | None:
        return min((span.start_s for span in self.after or self.before), default=None)

    def migrated(self) -> Correction:
        return RedrawFindings(
            before=tuple(span.as_finding for span in self.before),
            after=tuple(span.as_finding for span in self.after),
        )
