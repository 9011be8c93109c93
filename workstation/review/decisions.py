"""Where a run of corrections leaves things."""

import hashlib
import threading
from bisect import bisect_left
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Self

import msgspec

from workstation.model.beats import Mark
from workstation.model.exercise import ExerciseTest
from workstation.model.notes import Signature, WriteUp
from workstation.model.recording import Recording
from workstation.model.source import Note, Patient
from workstation.review import corrections as c
from workstation.review.beat_steps import BeatEdit, BeatSteps
from workstation.review.verdicts import FindingEdit, Verdicts

_RESTING_S = 60.0
_CHECKPOINTS_A_SPACING = 4
_CHANGE_NO_FIGURE = (c.KeepComparison, c.NoteFinding, c.SetPatient)
_ENCODER = msgspec.msgpack.Encoder(enc_hook=lambda numpy_value: numpy_value.tolist())


@dataclass
class Decisions:
    correction_count: int = 0
    beats: BeatSteps = field(default_factory=BeatSteps)
    verdicts: Verdicts = field(default_factory=Verdicts)
    spans: list[c.MarkSpan] = field(default_factory=list)
    marks: dict[tuple[int, Mark], c.PlaceMark] = field(default_factory=dict)
    levels: list[c.SetLevels] = field(default_factory=list)
    edits_key: str = ""
    """Stands for `beats`, `spans` and `levels`."""
    chosen_reference_s: tuple[float, float] | None = None
    notes: list[Note] = field(default_factory=list)
    removed_notes: list[Note] = field(default_factory=list)
    """Those of the file that the reviewer has edited or removed."""
    patient: Patient | None = None
    conclusion: str = ""
    exercise: ExerciseTest | None = None
    pipeline_toml: str | None = None
    sign_offs: list[c.SignOff] = field(default_factory=list)
    last: c.Correction | None = None
    has_changed_since_read: bool = False
    """Whether a figure may have changed since the conclusion was written, or last signed."""
    read_with_key: str = ""
    """The key of the analysis that the conclusion was written for, or last signed with."""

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

    def is_conclusion_outdated(self, analysis_key: str) -> bool:
        """A new release can change the findings without any correction."""
        has_changed = self.has_changed_since_read or self.read_with_key not in ("", analysis_key)
        return has_changed and bool(self.conclusion)

    def write_up(self, recording: Recording, analysis_key: str) -> WriteUp:
        patient = self.patient or recording.patient
        signatures = [
            Signature(
                name=signed.name,
                at=signed.at,
                superseded=self._since(signed, analysis_key, patient, recording),
                has_report=bool(signed.report),
            )
            for signed in self.sign_offs
        ]
        notes = [*(n for n in recording.notes if n not in self.removed_notes), *self.notes]
        return WriteUp(
            patient=patient,
            notes=tuple(sorted(notes, key=lambda note: note.time_s)),
            conclusion=self.conclusion,
            exercise=self.exercise,
            signature=next((one for one in signatures if not one.superseded), None),
            earlier_signatures=tuple(one for one in signatures if one.superseded),
        )

    def _since(
        self, signed: c.SignOff, analysis_key: str, patient: Patient, recording: Recording
    ) -> str:
        """What has changed since a sign-off, as `Signature.superseded` says it."""
        if signed.patient and (signed.patient, signed.started) != (patient, str(recording.started)):
            return "with other details of the patient"
        if signed.analysis_key not in ("", analysis_key):
            return "with earlier methods"
        is_last = signed.analysis_key and signed.correction_count == self.correction_count - 1
        return "" if is_last and signed is self.last else "before later changes"

    def followed_by(self, corrections: Sequence[c.Correction]) -> Self:
        """A copy that has taken in more corrections."""
        new = type(self)(**{name: copy(value) for name, value in vars(self).items()})
        new.last = self.last
        for stored in corrections:
            correction = stored.migrated()
            if isinstance(correction, c.SetConclusion | c.SignOff):
                new.has_changed_since_read = False
                new.read_with_key = correction.analysis_key
            elif not isinstance(correction, _CHANGE_NO_FIGURE):
                new.has_changed_since_read = True
            if isinstance(correction, BeatEdit | c.MarkSpan | c.SetLevels):
                edit = _ENCODER.encode((new.edits_key, type(correction).__name__, correction))
                new.edits_key = hashlib.sha256(edit).hexdigest()
            if isinstance(correction, BeatEdit):
                new.beats.enter(correction)
            elif isinstance(correction, FindingEdit):
                new.verdicts.enter(correction)
            elif isinstance(correction, c.SignOff):
                new.sign_offs.append(correction)
                if not correction.analysis_key:
                    continue  # A fallen sign-off is kept for the record, and changes nothing.
            else:
                new._enter(correction)
            new.correction_count += 1
            new.last = correction
        return new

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
            case c.AdoptPipeline():
                self.pipeline_toml = correction.toml


class _Checkpoints:
    """Where a run of corrections left things: after each of the latest, and ever sparser before."""

    def __init__(self) -> None:
        self._corrections: tuple[c.Correction, ...] = ()
        self._after = {0: Decisions()}
        self._lock = threading.Lock()

    def after(self, corrections: tuple[c.Correction, ...]) -> Decisions:
        with self._lock:
            same, count = common_length(self._corrections, corrections), len(corrections)
            after = {n: decisions for n, decisions in self._after.items() if n <= same}
            wanted = _checkpoint_counts(count)
            done = max(after)
            for n in (n for n in wanted if n > done):
                after[n], done = after[done].followed_by(corrections[done:n]), n
            self._corrections = corrections
            self._after = {n: after[n] for n in wanted if n in after}
            return after[count]


_checkpoints = _Checkpoints()


def decide(corrections: Sequence[c.Correction]) -> Decisions:
    """It goes on from the last call, so a correction or an undo costs the same after any number.

    The result is shared, and must not be changed.
    """
    return _checkpoints.after(tuple(corrections)) if corrections else Decisions()


def adopted_toml(corrections: Sequence[c.Correction]) -> str | None:
    """The pipeline that was adopted last, if any."""
    return decide(corrections).pipeline_toml


def common_length(one: Sequence[object], other: Sequence[object]) -> int:
    """How many items two sequences of one type begin with in common."""
    same = min(len(one), len(other))
    if same and one[same - 1] != other[same - 1]:  # Mostly it is only the last that differs.
        same -= 1
    if one is other or one[:same] == other[:same]:
        return same
    return bisect_left(range(same), True, key=lambda n: one[: n + 1] != other[: n + 1])


def _checkpoint_counts(count: int) -> list[int]:
    """The last few multiples of each power of two."""
    spacings = [1 << power for power in range(count.bit_length() + 1)]
    backs = range(_CHECKPOINTS_A_SPACING)
    return sorted({max(count // apart - back, 0) * apart for apart in spacings for back in backs})
