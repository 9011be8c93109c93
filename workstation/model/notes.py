"""What the reviewer has written about a recording."""

from dataclasses import dataclass
from datetime import datetime

from workstation.model.exercise import ExerciseTest
from workstation.model.source import Note, Patient


@dataclass(frozen=True, kw_only=True)
class Signature:
    name: str
    at: datetime
    superseded: str = ""
    """Why it no longer holds, as in "with earlier methods"."""
    has_report: bool = False
    """Whether the review holds the report that was signed."""


@dataclass(frozen=True, kw_only=True)
class WriteUp:
    patient: Patient
    notes: tuple[Note, ...] = ()
    conclusion: str = ""
    exercise: ExerciseTest | None = None
    signature: Signature | None = None
    """None for a draft: not signed, or corrected or analysed differently since."""
    earlier_signatures: tuple[Signature, ...] = ()
