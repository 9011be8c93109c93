"""Which corrections a run of entries leaves in force, and what can be undone and redone."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from workstation.review.corrections import Correction, KeepComparison, SignOff
from workstation.review.entries import Entry
from workstation.review.owner import described


class History:
    def __init__(self) -> None:
        self._forget()

    @property
    def undoable(self) -> Entry | None:
        return next((e for e in reversed(self._done.values()) if e.id not in self._undone), None)

    @property
    def redoable(self) -> Entry | None:
        return self._done[self._redoable[-1]] if self._redoable else None

    def summary(self, entry: Entry) -> str:
        """What an entry of the history did, in words."""
        if entry.action == "own" and entry.owner:
            return f"Said that this is the review of {described(entry.owner.patient)}"
        done = self._done.get(entry.target, entry)
        what = "; ".join(dict.fromkeys(correction.summary for correction in done.corrections))
        return {"do": what, "undo": f"Undid: {what}", "redo": f"Redid: {what}"}[entry.action]

    def _forget(self) -> None:
        self.history: tuple[Entry, ...] = ()
        self.corrections: tuple[Correction, ...] = ()
        """Those in force, in the order they were made."""
        self.compared: tuple[str, ...] = ()
        """The pipelines of the comparison that was open last, as TOML."""
        self.sign_offs: list[SignOff] = []
        """Every one that was ever made, the undone ones too."""
        self._done: dict[str, Entry] = {}
        self._undone: set[str] = set()
        self._redoable: list[str] = []
        self._owner_digests: set[str] = set()

    def _continued_by(self, entries: Sequence[Entry]) -> bool:
        count = len(self.history)
        return not count or (len(entries) >= count and entries[count - 1].id == self.history[-1].id)

    def _take(self, entries: Sequence[Entry]) -> None:
        """All that there now are."""
        if not self._continued_by(entries):
            self._forget()
        new, was_latest = entries[len(self.history) :], self.undoable
        for entry in new:
            self._enter(entry)
        self.history = tuple(entries)
        self.corrections = self._corrections_after(new, was_latest)

    def _corrections_after(
        self, new: Sequence[Entry], was_latest: Entry | None
    ) -> tuple[Correction, ...]:
        """The usual steps change only the end, which spares going through all the others."""
        changes, latest = [entry for entry in new if not _kept_comparison(entry)], self.undoable
        if all(entry.action == "do" and not entry.target for entry in changes):
            return self.corrections + tuple(one for entry in changes for one in entry.corrections)
        match changes:
            case [Entry(action="undo", target=target)] if was_latest and was_latest.id == target:
                return self.corrections[: len(self.corrections) - len(was_latest.corrections)]
            case [Entry(action="redo", target=target)] if (
                latest and latest is not was_latest and latest.id == target and not latest.target
            ):
                return self.corrections + latest.corrections
        standing = {entry.id for entry in self._standing()}
        return tuple(
            one if entry.id in standing else _fallen(one)
            for entry in self._done.values()
            if entry.id not in self._undone
            for one in entry.corrections
        )

    def _signing_digest(self) -> str:
        """Stands for the entries that a sign-off made now would sign."""
        return _digest(self._standing())

    def _standing(self) -> list[Entry]:
        """A sign-off falls when another window or a colleague has changed what lies before it."""
        standing: list[Entry] = []
        for entry in self._done.values():
            if entry.id not in self._undone and (
                not entry.target or entry.target == _digest(standing)
            ):
                standing.append(entry)
        return standing

    def _enter(self, entry: Entry) -> None:
        self.sign_offs += [one for one in entry.corrections if isinstance(one, SignOff)]
        if entry.owner:
            self._owner_digests.add(entry.owner.digest)
        if kept := _kept_comparison(entry):
            self.compared = kept.tomls
        elif entry.action == "do":
            self._done[entry.id] = entry
            self._redoable.clear()
        elif entry.action == "redo":
            self._undone.discard(entry.target)
            self._redoable = [target for target in self._redoable if target != entry.target]
        elif entry.target in self._done and entry.target not in self._undone:
            self._undone.add(entry.target)
            self._redoable.append(entry.target)


def _kept_comparison(entry: Entry) -> KeepComparison | None:
    match entry.corrections:
        case (KeepComparison() as kept,):
            return kept
    return None


def _fallen(correction: Correction) -> Correction:
    """A sign-off that no longer signs anything still holds what was signed."""
    return replace(correction, analysis_key="") if isinstance(correction, SignOff) else correction


def _digest(entries: Sequence[Entry]) -> str:
    return hashlib.sha256(" ".join(entry.id for entry in entries).encode()).hexdigest()
