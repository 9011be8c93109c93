"""Everything a reviewer can decide. Each is anchored to time and channel, never to an index.

These are stored: a class's name and its fields' names must not change, and a new field needs
a default.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime
from typing import Self, dataclass_transform

from workstation.model.analysis import Analysis
from workstation.model.beats import LABELS, Mark
from workstation.model.episodes import Episode
from workstation.model.exercise import ExerciseTest
from workstation.model.recording import Recording
from workstation.model.source import Note, Patient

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
        return None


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


class _OnEpisode(Correction):
    episode: EpisodeSpan

    @property
    def at_s(self) -> float:
        return self.episode.start_s


class ConfirmEpisode(_OnEpisode):
    @property
    def summary(self) -> str:
        return "Confirmed an episode"


class RejectEpisode(_OnEpisode):
    reason: str = ""

    @property
    def summary(self) -> str:
        return f"Rejected an episode: {self.reason}" if self.reason else "Rejected an episode"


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


class SignOff(Correction):
    """It holds only for the very analysis and corrections that were signed."""

    name: str
    at: datetime
    analysis_key: str
    correction_count: int

    @classmethod
    def of(cls, analysis: Analysis, name: str) -> Self:
        return cls(
            name=name,
            at=datetime.now().astimezone().replace(microsecond=0),
            analysis_key=analysis.automatic.key,
            correction_count=analysis.correction_count,
        )

    @property
    def summary(self) -> str:
        return f"Signed off as {self.name}"
