"""What the reviewer writes and signs."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Self

from workstation.model.analysis import Analysis
from workstation.model.exercise import ExerciseTest
from workstation.model.source import Note, Patient
from workstation.review.corrections.base import Correction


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
    analysis_key: str = ""
    """Of the analysis that it was written for. Format 1 did not record it."""

    @property
    def summary(self) -> str:
        return "Edited the conclusion"


class SetExercise(Correction):
    test: ExerciseTest | None

    @property
    def summary(self) -> str:
        return "Edited the exercise test" if self.test else "Removed the exercise test"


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
