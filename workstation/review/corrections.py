"""Everything a reviewer can decide. Each is anchored to time and channel, never to an index.

These are stored: a class's name and its fields' names must not change, and a new field needs
a default.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from datetime import datetime
from typing import Self, dataclass_transform

from workstation.model.analysis import Analysis
from workstation.model.beats import LABELS, Mark
from workstation.model.episodes import Episode
from workstation.model.exercise import ExerciseTest
from workstation.model.findings import ST, Finding
from workstation.model.recording import Recording
from workstation.model.source import Note, Patient

_INTO_FINDING_S = 60.0
KINDS: dict[str, type["Correction"]] = {}


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Correction(ABC):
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
    def finding_span(self) -> "FindingSpan | None":
        """The finding that it is about, or the first of them."""
        return None

    def migrated(self) -> "Correction":
        """What it means in today's terms. Format 1 knew no finding but the ST episode."""
        return self


class AddBeat(Correction):
    time_s: float
    label: str = "N"

    @property
    def summary(self) -> str:
        return f"Added a beat, {self.label}"

    @property
    def at_s(self) -> float:
        return self.time_s


class MoveBeat(Correction):
    from_s: float
    to_s: float
    label: str
    """The beat's label, which goes with it."""

    @property
    def summary(self) -> str:
        return f"Moved a beat by {1000 * (self.to_s - self.from_s):+.0f} ms"

    @property
    def at_s(self) -> float:
        return self.to_s


class _OnBeats(Correction):
    times_s: tuple[float, ...]

    @property
    def at_s(self) -> float | None:
        return self.times_s[0] if self.times_s else None

    @property
    def _beats(self) -> str:
        return "a beat" if len(self.times_s) == 1 else f"{len(self.times_s):,} beats"


class DeleteBeats(_OnBeats):
    @property
    def summary(self) -> str:
        return f"Deleted {self._beats}"


class RelabelBeats(_OnBeats):
    """It also vouches for the beats: they stay even if another detector misses them."""

    label: str

    @property
    def summary(self) -> str:
        return f"Labelled {self._beats} {self.label}"


class GroupBeats(_OnBeats):
    """Makes the beats one new template: part of one to split it, or all of several to merge."""

    @property
    def summary(self) -> str:
        return f"Made a template of {self._beats}"


class SetLevels(_OnBeats):
    """The ST levels of some beats in one lead, as another pipeline read them."""

    channel: int
    levels_uv: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.levels_uv) != len(self.times_s):
            raise ValueError("there must be one level for each beat")

    @property
    def summary(self) -> str:
        return f"Took another method's ST level for {self._beats}"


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


@dataclass(frozen=True, kw_only=True)
class Seen:
    """A finding as it was when the reviewer decided. The decision lapses if it changes."""

    span: FindingSpan
    text: str = ""
    """Empty for a decision from format 1, which recorded only the span."""
    is_critical: bool = False
    size_uv: float | None = None
    qrs_method: str = ""
    is_found: bool = True
    """False if no method found it, so that it stands on the reviewer's word."""


class _OnFindings(Correction):
    findings: tuple[Seen, ...]

    @property
    def finding_span(self) -> FindingSpan | None:
        return self.findings[0].span if self.findings else None

    @property
    def _findings(self) -> str:
        texts = [seen.text for seen in self.findings]
        return " and ".join(texts) if len(texts) < 3 else f"{texts[0]} and {len(texts) - 1:,} more"


class ConfirmFindings(_OnFindings):
    @property
    def summary(self) -> str:
        return f"Confirmed {self._findings}"


class RejectFindings(_OnFindings):
    reason: str = ""

    @property
    def summary(self) -> str:
        return f"Rejected {self._findings}{': ' * bool(self.reason)}{self.reason}"


class NoteFinding(Correction):
    span: FindingSpan
    note: str

    @property
    def summary(self) -> str:
        return "Wrote a note on a finding" if self.note else "Removed a finding's note"

    @property
    def finding_span(self) -> FindingSpan:
        return self.span


class RedrawFindings(Correction):
    """Findings replaced by others: one for one to resize or rename, none for one to add."""

    before: tuple[FindingSpan, ...] = ()
    after: tuple[FindingSpan, ...] = ()
    seen: tuple[Seen, ...] = ()
    """The size that those `after` had, where they have one."""
    vouches: bool = False
    """Whether they stand even if all those `before` were rejected."""

    @property
    def summary(self) -> str:
        if not self.before or not self.after:
            return "Added a finding" if self.after else "Removed a finding"
        if self.before[0].kind != self.after[0].kind:
            return "Changed a finding's kind"
        if len(self.before) == len(self.after):
            return "Changed a finding's bounds"
        return "Split a finding" if len(self.after) > len(self.before) else "Merged findings"

    @property
    def finding_span(self) -> FindingSpan | None:
        return next(iter(self.after or self.before), None)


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


class MarkSpan(Correction):
    """Takes a span from the analysis, or gives it back. With no lead left, its beats go too."""

    channels: tuple[int, ...]
    start_s: float
    end_s: float
    readable: bool = False

    @property
    def summary(self) -> str:
        return "Gave a span back to the analysis" if self.readable else "Marked a span unreadable"

    @property
    def at_s(self) -> float:
        return self.start_s


class SetReference(Correction):
    span_s: tuple[float, float] | None

    @property
    def summary(self) -> str:
        return "Chose the reference span" if self.span_s else "Left the reference to the analysis"

    @property
    def at_s(self) -> float | None:
        return self.span_s[0] if self.span_s else None


class PlaceMark(Correction):
    """Puts a mark of the median beat at `time_s`. Every beat of the lead moves by as much."""

    channel: int
    mark: Mark
    time_s: float
    offset_s: float | None
    """From the beat's mark; None leaves it to the analysis again."""

    @property
    def summary(self) -> str:
        return f"{'Reset' if self.offset_s is None else 'Moved'} the {self.mark.upper()} point"

    @property
    def at_s(self) -> float:
        return self.time_s


class SetNote(Correction):
    """Adds, edits or removes a note, a symptom or a bookmark."""

    before: Note | None = None
    after: Note | None = None

    @property
    def summary(self) -> str:
        verb = "Removed" if not self.after else "Edited" if self.before else "Added"
        note = self.after or self.before
        return f"{verb} a {note.kind if note else 'note'}"

    @property
    def at_s(self) -> float | None:
        note = self.after or self.before
        return note.time_s if note else None


class SetPatient(Correction):
    patient: Patient

    @property
    def summary(self) -> str:
        return "Edited the patient's details"


class SetConclusion(Correction):
    text: str

    @property
    def summary(self) -> str:
        return "Edited the conclusion"


class SetExercise(Correction):
    test: ExerciseTest | None

    @property
    def summary(self) -> str:
        return "Edited the exercise test" if self.test else "Removed the exercise test"


class AdoptPipeline(Correction):
    """From now on the recording opens with this pipeline, in the window and the commands."""

    toml: str

    @property
    def summary(self) -> str:
        return "Changed the analysis methods"


class KeepComparison(Correction):
    """The pipelines that are side by side in the Compare tab, or none.

    It changes no result, so it is no step to undo and a signature outlasts it: `Review.compared`
    holds it, apart from the corrections.
    """

    tomls: tuple[str, ...]

    @property
    def summary(self) -> str:
        return f"Compared {len(self.tomls)} sets of methods" if self.tomls else "Ended a comparison"


@dataclass(frozen=True, kw_only=True)
class SignedFinding:
    kind: str
    urgency: str
    start_s: float
    end_s: float
    leads: tuple[str, ...]
    status: str
    text: str


class SignOff(Correction):
    """It holds only for the very analysis, corrections and patient that were signed.

    What was signed stays in it, whatever comes later. Format 1 has only the first four fields.
    """

    name: str
    at: datetime
    analysis_key: str
    """Empty once a colleague's entries have come before it."""
    correction_count: int
    patient: Patient | None = None
    started: str = ""
    findings: tuple[SignedFinding, ...] = ()
    report: bytes = field(default=b"", repr=False)
    """The PDF."""

    @classmethod
    def of(cls, analysis: Analysis, name: str) -> Self:
        lead_names = analysis.recording.lead_names
        findings = (
            SignedFinding(
                kind=finding.kind,
                urgency=finding.urgency,
                start_s=finding.start_s,
                end_s=finding.end_s,
                leads=tuple(lead_names[lead] for lead in finding.leads),
                status=finding.status,
                text=finding.text,
            )
            for finding in analysis.findings
        )
        return cls(
            name=name,
            at=datetime.now().astimezone().replace(microsecond=0),
            analysis_key=analysis.automatic.key,
            correction_count=analysis.correction_count,
            patient=analysis.write_up.patient,
            started=str(analysis.recording.started),
            findings=tuple(findings),
        )

    @property
    def summary(self) -> str:
        return f"Signed off as {self.name}"
