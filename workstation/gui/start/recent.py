"""The recordings that were opened last, and how far the review of each has come."""

import os
import time
from dataclasses import dataclass, replace
from pathlib import Path

from workstation import wording
from workstation.json_store import JsonStore
from workstation.model.analysis import Analysis
from workstation.model.findings import URGENCIES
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
    worst: str = ""
    rank: tuple[int, ...] = (0, 0, 1)
    """For the work list: whether it is signed, and then the urgency and gravity of the worst.

    What has not been analysed may be anything, so it follows the critical ones.
    """

    @property
    def is_signed(self) -> bool:
        return bool(self.rank[0])

    @property
    def path(self) -> Path:
        return Path(self.location)

    @property
    def name(self) -> str:
        return name_of(self.path)


_STORE = JsonStore("recent", Recent)


def recent() -> list[Recent]:
    """The newest first."""
    return sorted(_STORE.all(), key=lambda entry: -entry.opened_s)


def entry_of(recording: Recording, analysis: Analysis | None) -> Recent:
    patient = analysis.write_up.patient if analysis else recording.patient
    who = (patient.name or patient.identifier, wording.patient_line(patient))
    entry = Recent(
        location=str(recording.path),
        fingerprint=recording.fingerprint,
        opened_s=time.time(),
        patient=wording.in_a_row(who),
        length=wording.duration(recording.duration_s),
        state=_state(analysis) if analysis else "Not analysed",
        identity=Identity.of(recording),
    )
    if analysis is None:
        return entry
    is_signed = int(analysis.write_up.signature is not None)
    standing = [one for one in analysis.findings if one.status != "rejected"]
    if not standing:
        worst = "None" if analysis.summary.episode_count is not None else "None; ST not judged"
        return replace(entry, worst=worst, rank=(is_signed, len(URGENCIES), 0))
    first = standing[0]
    worst = "! " * (first.urgency == "critical") + first.text + "?" * (not first.counts)
    rank = URGENCIES.index(first.urgency), -analysis.kinds[first.kind].gravity
    # What would be critical if true is named too, and ranks with the abnormal findings.
    grave = next((one for one in standing if one.urgency_if_true == "critical"), None)
    if grave and not grave.counts:
        worst += f" · {grave.text}?" * (grave is not first)
        rank = min(rank, (URGENCIES.index("abnormal"), -analysis.kinds[grave.kind].gravity))
    return replace(entry, worst=worst, rank=(is_signed, *rank))


def remember(recording: Recording, analysis: Analysis | None = None) -> Recent:
    """Without an analysis, what was known about the same recording stays."""
    entry = entry_of(recording, analysis)
    earlier = _STORE.get(os.fsencode(recording.path))
    if analysis is None and earlier and _is_of(earlier, recording):
        entry = replace(earlier, opened_s=entry.opened_s)
    _STORE.put(os.fsencode(recording.path), entry)
    for old in recent()[MOST:]:
        forget(old.path)
    return entry


def forget(path: Path) -> None:
    """Takes it off the list. The recording and its review stay."""
    _STORE.discard(os.fsencode(path))


def _is_of(entry: Recent, recording: Recording) -> bool:
    if not recording.fingerprint:  # It is still being read, as a short one is at every opening.
        return entry.identity is not None and entry.identity.is_of(recording)
    is_same_patient = entry.identity is None or entry.identity.is_of(recording)
    return is_same_patient and entry.fingerprint == recording.fingerprint


def _state(analysis: Analysis) -> str:
    if signature := analysis.write_up.signature:
        return f"✓ Signed by {signature.name}"
    if earlier := analysis.write_up.earlier_signatures:
        return f"Draft; signed by {earlier[-1].name} {earlier[-1].superseded}"
    if not analysis.correction_count:
        return "New"
    total = len(analysis.findings)
    return (
        f"In review: {total - analysis.summary.unreviewed_finding_count:,} of {total:,}"
        if total
        else "In review"
    )
