"""What the reviewer has written about a recording."""

from dataclasses import dataclass
from datetime import datetime

from workstation.model.exercise import ExerciseTest
from workstation.model.source import Note, Patient


@dataclass(frozen=True, kw_only=True)
class Signature:
    name: str
    at: datetime


@dataclass(frozen=True, kw_only=True)
class WriteUp:
    patient: Patient
    notes: tuple[Note, ...] = ()
    conclusion: str = ""
    exercise: ExerciseTest | None = None
    signature: Signature | None = None
    """None for a draft: not signed, or corrected or analysed differently since."""
