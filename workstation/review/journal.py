"""A recording's review: every correction, undo and redo, with who made it and when."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from workstation.errors import DamagedReviewError, OtherPatientError, StorageError
from workstation.files import written_whole
from workstation.home import reviews_folder
from workstation.model.recording import Recording
from workstation.review import database
from workstation.review.corrections import Correction, KeepComparison, SetPatient, SignOff
from workstation.review.entries import Action, Entry, login_name
from workstation.review.owner import Owner, described


class Review:
    """Each change is on disk when its call returns, and has not happened if the call raises."""

    def __init__(
        self, fingerprint: str, path: Path | None = None, owner: Owner | None = None
    ) -> None:
        """With an `owner`, it refuses a journal that may be another patient's."""
        if not fingerprint:
            raise ValueError("a preview has no review: open the recording first")
        self.fingerprint = fingerprint
        self.path = path or reviews_folder() / f"{fingerprint}.sqlite"
        self.owner = owner
        self.author = login_name()
        self.history: tuple[Entry, ...] = ()
        self.corrections: tuple[Correction, ...] = ()
        """Those in force, in the order they were made."""
        self.compared: tuple[str, ...] = ()
        """The pipelines of the comparison that was open last, as TOML."""
        self._done: dict[str, Entry] = {}
        self._undone: set[str] = set()
        self._redoable: list[str] = []
        self._owner_digests: set[str] = set()
        self.refresh()

    @classmethod
    def of(cls, recording: Recording, folder: Path | None = None) -> Self:
        """Raises `OtherPatientError` if the only review of these samples is another patient's."""
        owner, doubts = Owner.of(recording), []
        for path in _journals_of(recording, folder):
            try:
                return cls(recording.fingerprint, path, owner)
            except OtherPatientError as doubt:
                doubts.append(doubt)
        # That two flat lines are equal is no sign that they are one recording.
        if recording.flat_origin:
            return cls(recording.fingerprint, _own_journal(recording, folder), owner)
        if doubts:
            raise doubts[0]
        return cls(recording.fingerprint, _usual_journal(recording, folder), owner)

    @classmethod
    def kept(cls, recording: Recording) -> Self:
        """The review that `of` refused: the reviewer says that it is the same patient."""
        path = next(iter(_journals_of(recording)), None)
        return cls(recording.fingerprint, path).claim_for(Owner.of(recording))

    @classmethod
    def apart(cls, recording: Recording) -> Self:
        """A new review, beside the other patient's."""
        return cls(recording.fingerprint, _own_journal(recording)).claim_for(Owner.of(recording))

    @classmethod
    def salvaged(cls, recording: Recording) -> Self:
        """Goes on with what can still be read of a damaged review. The damaged file is kept."""
        for path in _journals_of(recording):
            try:
                database.read(path)
            except DamagedReviewError:
                entries = database.readable_entries(_copied_aside(path))
                with written_whole(path, private=True) as temporary:
                    temporary.unlink()
                    database.append(temporary, entries)
        return cls.of(recording)

    @property
    def undoable(self) -> Entry | None:
        return next((e for e in reversed(self._done.values()) if e.id not in self._undone), None)

    @property
    def redoable(self) -> Entry | None:
        return self._done[self._redoable[-1]] if self._redoable else None

    @property
    def sign_offs(self) -> list[SignOff]:
        """Every one that was ever made, the undone ones too."""
        made = (one for entry in self.history for one in entry.corrections)
        return [one for one in made if isinstance(one, SignOff)]

    def summary(self, entry: Entry) -> str:
        """What an entry of the history did, in words."""
        if entry.action == "own" and entry.owner:
            return f"Said that this is the review of {described(entry.owner.patient)}"
        done = self._done.get(entry.target, entry)
        what = "; ".join(dict.fromkeys(correction.summary for correction in done.corrections))
        return {"do": what, "undo": f"Undid: {what}", "redo": f"Redid: {what}"}[entry.action]

    def apply(self, *corrections: Correction) -> None:
        """Together they are one step to undo."""
        if corrections:
            signs = all(isinstance(correction, SignOff) for correction in corrections)
            target = _digest(self._standing()) if signs else ""
            self._add(Entry.new("do", self.author, target, corrections))

    def undo(self) -> Entry | None:
        """Gives the entry that it undid."""
        return self._turn("undo", self.undoable)

    def redo(self) -> Entry | None:
        return self._turn("redo", self.redoable)

    def merge(self, entries: Sequence[Entry]) -> None:
        """Adds the entries that this review lacks."""
        self.refresh()
        self._check_owner(entries)
        self._take(self._stored(entries))

    def claim_for(self, owner: Owner) -> Self:
        """Records that the reviewer says it is this patient's review."""
        self._add(replace(Entry.new("own", self.author), owner=owner))
        self.owner = owner
        return self

    def refresh(self) -> bool:
        """Takes in what other windows have done, and says whether there was any."""
        entries = self._stored(())
        if not _continues(entries, self.history):
            # The file was deleted, or replaced by an older one, while this review was open.
            entries = self._stored(self.history)
        changed = len(entries) != len(self.history)
        if changed:
            self._check_owner(entries)
        self._take(entries)
        return changed

    def _add(self, entry: Entry) -> None:
        self.refresh()
        is_recorded = self.owner is None or self.owner.digest in self._owner_digests
        self._take(self._stored([entry if is_recorded else replace(entry, owner=self.owner)]))

    def _check_owner(self, entries: Sequence[Entry]) -> None:
        recorded = [entry.owner for entry in entries if entry.owner]
        made = (one for entry in entries for one in entry.corrections)
        typed = [one.patient for one in made if isinstance(one, SetPatient)]
        if self.owner and (rival := self.owner.rival(recorded, typed)):
            raise OtherPatientError(
                f"The review of these samples was made for {described(rival)}, "
                f"but this file is of {described(self.owner.patient)}"
            )

    def _turn(self, action: Action, target: Entry | None) -> Entry | None:
        if target:
            self._add(Entry.new(action, self.author, target.id))
        return target

    def _stored(self, new: Sequence[Entry]) -> list[Entry]:
        try:
            if new:
                return database.append(self.path, new, self.history)
            return database.read(self.path, self.history)
        except DamagedReviewError as error:
            try:
                kept = f"A copy is kept as {_copied_aside(self.path).name}"
            except StorageError:
                kept = "It is left as it is"
            remedy = "open the recording in the window to recover what can be read"
            raise DamagedReviewError(f"{error}. {kept}: {remedy}") from error

    def _take(self, entries: Sequence[Entry]) -> None:
        if not _continues(entries, self.history):
            self.history, self.corrections, self.compared = (), (), ()
            self._done, self._undone, self._redoable = {}, set(), []
            self._owner_digests = set()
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


def _journals_of(recording: Recording, folder: Path | None = None) -> list[Path]:
    """Those that exist and may be its own, the likeliest first."""
    paths = [_own_journal(recording, folder), usual := _usual_journal(recording, folder)]
    if not recording.flat_origin and usual.exists():
        paths += sorted(usual.parent.glob(f"{usual.stem}-*.sqlite"))
    return [path for path in dict.fromkeys(paths) if path.exists()]


def _usual_journal(recording: Recording, folder: Path | None = None) -> Path:
    return (folder or reviews_folder()) / f"{recording.fingerprint}.sqlite"


def _own_journal(recording: Recording, folder: Path | None = None) -> Path:
    """For samples that more than one patient has."""
    usual = _usual_journal(recording, folder)
    return usual.with_stem(f"{usual.stem}-{Owner.of(recording).digest}")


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


def _continues(entries: Sequence[Entry], earlier: Sequence[Entry]) -> bool:
    count = len(earlier)
    return not count or (len(entries) >= count and entries[count - 1].id == earlier[-1].id)


def _copied_aside(path: Path) -> Path:
    """Named by its content, so that the same damage is kept once."""
    content = path.read_bytes()
    aside = path.with_suffix(f".damaged-{hashlib.sha256(content).hexdigest()[:8]}")
    if not aside.exists():
        with written_whole(aside, private=True) as temporary:
            temporary.write_bytes(content)
    return aside
