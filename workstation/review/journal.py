"""A recording's review: every correction, undo and redo, with who made it and when."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Self

from workstation.errors import DamagedReviewError, OtherPatientError, StorageError
from workstation.files import written_whole
from workstation.home import reviews_folder
from workstation.model.recording import Recording
from workstation.review import database
from workstation.review.corrections import Correction, SetPatient, SignOff
from workstation.review.entries import Action, Entry, login_name
from workstation.review.history import History
from workstation.review.journal_files import copied_aside, journals_of, own_journal, usual_journal
from workstation.review.owner import Owner, described


class Review(History):
    """Each change is on disk when its call returns, and has not happened if the call raises."""

    def __init__(
        self, fingerprint: str, path: Path | None = None, owner: Owner | None = None
    ) -> None:
        """With an `owner`, it refuses a journal that may be another patient's."""
        if not fingerprint:
            raise ValueError("a preview has no review: open the recording first")
        super().__init__()
        self.fingerprint = fingerprint
        self.path = path or reviews_folder() / f"{fingerprint}.sqlite"
        self.owner = owner
        self.author = login_name()
        self.refresh()

    @classmethod
    def of(cls, recording: Recording, folder: Path | None = None) -> Self:
        """Raises `OtherPatientError` if the only review of these samples is another patient's."""
        owner, doubts = Owner.of(recording), []
        for path in journals_of(recording, folder):
            try:
                return cls(recording.fingerprint, path, owner)
            except OtherPatientError as doubt:
                doubts.append(doubt)
        # All flat lines are equal, so the samples do not prove that it is the same recording.
        if recording.flat_origin:
            return cls(recording.fingerprint, own_journal(recording, folder), owner)
        if doubts:
            raise doubts[0]
        return cls(recording.fingerprint, usual_journal(recording, folder), owner)

    @classmethod
    def kept(cls, recording: Recording) -> Self:
        """The review that `of` refused: the reviewer says that it is the same patient."""
        path = next(iter(journals_of(recording)), None)
        return cls(recording.fingerprint, path).claim_for(Owner.of(recording))

    @classmethod
    def apart(cls, recording: Recording) -> Self:
        """A new review, beside the other patient's."""
        return cls(recording.fingerprint, own_journal(recording)).claim_for(Owner.of(recording))

    @classmethod
    def salvaged(cls, recording: Recording) -> Self:
        """Goes on with what can still be read of a damaged review. The damaged file is kept."""
        for path in journals_of(recording):
            try:
                database.read(path)
            except DamagedReviewError:
                entries = database.readable_entries(copied_aside(path))
                with written_whole(path, private=True) as temporary:
                    temporary.unlink()
                    database.append(temporary, entries)
        return cls.of(recording)

    def apply(self, *corrections: Correction) -> None:
        """Together they are one step to undo."""
        if corrections:
            signs = all(isinstance(correction, SignOff) for correction in corrections)
            target = self._signing_digest() if signs else ""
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
        if not self._continued_by(entries):
            # The file was deleted, or replaced by an older one, while this review was open.
            entries = self._stored(self.history)
        changed = len(entries) != len(self.history)
        if changed:
            self._check_owner(entries)
        self._take(entries)
        return changed

    def _add(self, entry: Entry) -> None:
        if self.history and self._is_owner_recorded:
            with self._copied_if_damaged():
                stored = database.append_after(self.path, self.history, entry)
            if stored:
                self._take((*self.history, stored))
                return
        self.refresh()
        entry = entry if self._is_owner_recorded else replace(entry, owner=self.owner)
        self._take(self._stored([entry]))

    @property
    def _is_owner_recorded(self) -> bool:
        return self.owner is None or self.owner.digest in self._owner_digests

    def _check_owner(self, entries: Sequence[Entry]) -> None:
        recorded = [entry.owner for entry in entries if entry.owner]
        made = (one for entry in entries for one in entry.corrections)
        typed = [one.patient for one in made if isinstance(one, SetPatient)]
        if self.owner and (other := self.owner.other_patient(recorded, typed)):
            raise OtherPatientError(
                f"The review of these samples was made for {described(other)}, "
                f"but this file is of {described(self.owner.patient)}"
            )

    def _turn(self, action: Action, target: Entry | None) -> Entry | None:
        if target:
            self._add(Entry.new(action, self.author, target.id))
        return target

    def _stored(self, new: Sequence[Entry]) -> list[Entry]:
        with self._copied_if_damaged():
            if new:
                return database.append(self.path, new, self.history)
            return database.read(self.path, self.history)

    @contextmanager
    def _copied_if_damaged(self) -> Iterator[None]:
        try:
            yield
        except DamagedReviewError as error:
            try:
                kept = f"A copy is kept as {copied_aside(self.path).name}"
            except StorageError:
                kept = "It is left as it is"
            remedy = "open the recording in the window to recover what can be read"
            raise DamagedReviewError(f"{error}. {kept}: {remedy}") from error
