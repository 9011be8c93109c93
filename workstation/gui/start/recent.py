"""The recordings that were opened last, and how far the review of each has come."""

import os
import time
from dataclasses import dataclass, replace
from pathlib import Path

from workstation import wording
from workstation.cards import Cards
from workstation.model.analysis import Analysis
from workstation.model.recording import Recording, name_of
from workstation.recording.identity import Identity

MOST = 50


@dataclass(frozen=True, kw_only=True)
class Recent:
    location: str
    fingerprint: str
    opened_s: float
    """Unix time."""
    patient: str
    length: str
    state: str
    identity: Identity | None = None

    @property
    def path(self) -> Path:
        return Path(self.location)

    @property
    def name(self) -> str:
        return name_of(self.path)


_CARDS = Cards("recent", Recent)


def recent() -> list[Recent]:
    """The newest first."""
    return sorted(_CARDS.all(), key=lambda entry: -entry.opened_s)


def remember(recording: Recording, analysis: Analysis | None = None) -> None:
    """Without an analysis, what was known about the same recording stays."""
    patient = analysis.write_up.patient if analysis else recording.patient
    who = (patient.name or patient.identifier, wording.patient_line(patient))
    entry = Recent(
        location=str(recording.path),
        fingerprint=recording.fingerprint,
        opened_s=time.time(),
        patient=", ".join(filter(None, who)),
        length=wording.duration(recording.duration_s),
        state=_state(analysis) if analysis else "Not analysed",
        identity=Identity.of(recording),
    )
    earlier = _CARDS.get(os.fsencode(recording.path))
    if analysis is None and earlier and _is_of(earlier, recording):
        entry = replace(earlier, opened_s=entry.opened_s)
    _CARDS.put(os.fsencode(recording.path), entry)
    for old in recent()[MOST:]:
        forget(old.path)


def forget(path: Path) -> None:
    """Takes it off the list. The recording and its review stay."""
    _CARDS.discard(os.fsencode(path))


def _is_of(entry: Recent, recording: Recording) -> bool:
    is_same_patient = entry.identity is None or entry.identity.is_of(recording)
    return is_same_patient and entry.fingerprint == recording.fingerprint


def _state(analysis: Analysis) -> str:
    if signature := analysis.write_up.signature:
        return f"✓ Signed by {signature.name}"
    if total := len(analysis.episodes):
        reviewed = total - analysis.summary.unreviewed_count
        return f"Draft: {reviewed} of {wording.counted(total, 'episode')} reviewed"
    measured = analysis.summary.episode_count is not None
    return "Draft: no ST episodes found" if measured else "Draft: ST not measured"
