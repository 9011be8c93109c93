"""Whom a review was made for. Equal samples do not prove it, since a header can be edited."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from workstation import wording
from workstation.model.recording import Recording
from workstation.model.source import Patient
from workstation.recording.identity import details_of


@dataclass(frozen=True, kw_only=True)
class Owner:
    patient: Patient
    """As the file has it, whatever the reviewer typed."""
    flat_origin: str = ""

    @classmethod
    def of(cls, recording: Recording) -> Self:
        patient = replace(recording.patient, history="")
        return cls(patient=patient, flat_origin=recording.flat_origin)

    @property
    def digest(self) -> str:
        details = [self.flat_origin, *details_of(self.patient).values()]
        return hashlib.sha256(repr(details).encode()).hexdigest()[:16]

    def other_patient(
        self, recorded: Sequence["Owner"], typed: Sequence[Patient]
    ) -> Patient | None:
        """The patient of a review, if that may be someone other than this owner.

        `recorded` are the review's owners, and `typed` the details that the reviewer entered.

        Format 1 recorded no owner, so its samples have to do as proof, unless they are flat.
        """
        if any(owner.digest == self.digest for owner in recorded):
            return None
        if self.flat_origin and recorded:
            return recorded[-1].patient
        if not self.flat_origin and not recorded:
            return None
        known = [*typed[-1:], *(owner.patient for owner in reversed(recorded))]
        return next((patient for patient in known if _differ(patient, self.patient)), None)


def described(patient: Patient) -> str:
    born = patient.born and f"born {patient.born}"
    details = patient.name, patient.identifier, born, wording.patient_line(patient)
    return wording.in_a_row(details) or "an unnamed patient"


def _differ(one: Patient, other: Patient) -> bool:
    """A detail that only one of them has is no difference, as in an anonymised copy."""
    first, second = details_of(one), details_of(other)
    shared = {what for what in first if first[what] and second[what]}
    both_named = all(patient.name or patient.identifier for patient in (one, other))
    if both_named and not shared & {"name", "identifier"}:
        return True
    return any(first[what] != second[what] for what in shared)
