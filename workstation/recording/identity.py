"""Whose data a recording is. Its content says so, and its name does not."""

import hashlib
from dataclasses import dataclass
from typing import Self

from workstation.model.recording import Recording
from workstation.model.source import Patient


@dataclass(frozen=True, kw_only=True)
class Identity:
    """Kept with what is written for a recording. It holds digests only, and so names nobody."""

    files_digest: str
    patient_digest: str
    """Of the samples together with the patient whom the file names."""
    flat_origin: str

    @classmethod
    def of(cls, recording: Recording) -> Self:
        who = repr([recording.fingerprint, *details_of(recording.patient).values()])
        return cls(
            files_digest=recording.files_digest,
            patient_digest=hashlib.sha256(who.encode()).hexdigest(),
            flat_origin=recording.flat_origin,
        )

    def is_of(self, recording: Recording) -> bool:
        """The same files, read at any rate; or the same samples of the same patient."""
        other = self.of(recording)
        if self.flat_origin != other.flat_origin:
            return False
        same_files = bool(self.files_digest) and self.files_digest == other.files_digest
        return same_files or self.patient_digest == other.patient_digest


def details_of(patient: Patient) -> dict[str, str]:
    """What tells one patient from another, whatever the case and spacing. Empty where unknown."""
    age = "" if patient.age_years is None else str(patient.age_years)
    texts = {what: getattr(patient, what) for what in ("name", "identifier", "born", "sex")}
    texts["age"] = age
    return {what: " ".join(text.casefold().split()) for what, text in texts.items()}
