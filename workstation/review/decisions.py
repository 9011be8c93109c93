"""Where a run of corrections leaves things."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from workstation.model.beats import Mark
from workstation.model.exercise import ExerciseTest
from workstation.model.notes import Signature, WriteUp
from workstation.model.recording import Recording
from workstation.model.source import Note, Patient
from workstation.review import corrections as c
from workstation.review.beat_edits import BeatEdit
from workstation.review.episode_edits import EpisodeEdit, Verdicts

_RESTING_S = 60.0


@dataclass
class Decisions:
    correction_count: int
    beats: list[BeatEdit] = field(default_factory=list)
    episodes: Verdicts = field(default_factory=Verdicts)
    spans: list[c.MarkSpan] = field(default_factory=list)
    marks: dict[tuple[int, Mark], c.PlaceMark] = field(default_factory=dict)
    levels: list[c.SetLevels] = field(default_factory=list)
    chosen_reference_s: tuple[float, float] | None = None
    notes: list[Note] = field(default_factory=list)
    removed_notes: list[Note] = field(default_factory=list)
    """Those of the file that the reviewer has edited or removed."""
    patient: Patient | None = None
    conclusion: str = ""
    exercise: ExerciseTest | None = None
    sign_off: c.SignOff | None = None

    @property
    def reference_s(self) -> tuple[float, float] | None:
        """The reviewer's span, or else the rest before an exercise test."""
        if self.chosen_reference_s or not self.stage_starts_s or self.stage_starts_s[0] <= 0:
            return self.chosen_reference_s
        return max(self.stage_starts_s[0] - _RESTING_S, 0.0), self.stage_starts_s[0]

    @property
    def stage_starts_s(self) -> tuple[float, ...]:
        """Times that are only proposed change nothing."""
        return self.exercise.stage_starts_s if self.exercise and not self.exercise.proposed else ()

    def write_up(self, recording: Recording, analysis_key: str) -> WriteUp:
        signed, signature = self.sign_off, None
        standing = (analysis_key, self.correction_count - 1)
        if signed and (signed.analysis_key, signed.correction_count) == standing:
            signature = Signature(name=signed.name, at=signed.at)
        notes = [*(n for n in recording.notes if n not in self.removed_notes), *self.notes]
        return WriteUp(
            patient=self.patient or recording.patient,
            notes=tuple(sorted(notes, key=lambda note: note.time_s)),
            conclusion=self.conclusion,
            exercise=self.exercise,
            signature=signature,
        )

    def _enter(self, correction: c.Correction) -> None:
        match correction:
            case c.MarkSpan():
                self.spans.append(correction)
            case c.SetLevels():
                self.levels.append(correction)
            case c.PlaceMark(offset_s=None):
                self.marks.pop((correction.channel, correction.mark), None)
            case c.PlaceMark():
                self.marks[correction.channel, correction.mark] = correction
            case c.SetReference():
                self.chosen_reference_s = correction.span_s
            case c.SetNote(before=before, after=after):
                if before in self.notes:
                    self.notes.remove(before)
                elif before:
                    self.removed_notes.append(before)
                if after:
                    self.notes.append(after)
            case c.SetPatient():
                self.patient = correction.patient
            case c.SetConclusion():
                self.conclusion = correction.text
            case c.SetExercise():
                self.exercise = correction.test


def decide(corrections: Sequence[c.Correction]) -> Decisions:
    decisions = Decisions(len(corrections))
    for correction in corrections:
        if isinstance(correction, BeatEdit):
            decisions.beats.append(correction)
        elif isinstance(correction, EpisodeEdit):
            decisions.episodes.enter(correction)
        else:
            decisions._enter(correction)
    if corrections and isinstance(corrections[-1], c.SignOff):
        decisions.sign_off = corrections[-1]
    return decisions


def adopted_toml(corrections: Sequence[c.Correction]) -> str | None:
    """The pipeline that was adopted last, if any."""
    return next((one.toml for one in reversed(corrections) if type(one) is c.AdoptPipeline), None)
