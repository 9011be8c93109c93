"""Which folder `analyze` writes a recording's results to. It never takes another recording's."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import chain, count
from pathlib import Path

import msgspec

from workstation.cache.store import key_of
from workstation.errors import StorageError, reason_for
from workstation.model.recording import Recording, name_of
from workstation.recording.folders import main_file
from workstation.recording.identity import Identity

TABLE = "summary.csv"
_OWNER = ".recording"
_RESULTS = ("beats.csv", "episodes.csv", "findings.csv", "summary.json")
_UNREADABLE = (OSError, ValueError, LookupError, TypeError, RecursionError, msgspec.MsgspecError)


@dataclass(frozen=True)
class _Owner:
    identity: Identity
    path_digest: str


@dataclass(frozen=True)
class Place:
    """A folder is called `stem`, or `stem-2` and so on where that is another recording's."""

    out: Path
    stem: str
    number: int = 1
    """The first to try."""
    namesakes: frozenset[str] = frozenset()
    """The other paths of this stem in the run, as digests. Even a copy gets its own folder."""

    def folder(self, number: int) -> Path:
        return self.out / (self.stem if number == 1 else f"{self.stem}-{number}")

    def earlier(self, recording: Recording) -> Path | None:
        """Where an earlier run wrote this recording's results."""
        return next((f for f in self._candidates() if self._belongs(f, recording)), None)

    def claimed(self, recording: Recording) -> Path:
        """The earlier folder, or else the first free one. No two processes get the same."""
        owner = json.dumps(asdict(_Owner(Identity.of(recording), _path_digest(recording.path))))
        try:
            if folder := self.earlier(recording):
                (folder / _OWNER).write_text(owner, "ascii")
                return folder
            self.out.mkdir(parents=True, exist_ok=True)
            folders = map(self.folder, count(self.number))
            return next(folder for folder in folders if _take(folder, owner))
        except OSError as error:
            raise StorageError(f"Cannot write to {self.out}: {reason_for(error)}") from error

    def _candidates(self) -> Iterator[Path]:
        """The likeliest first."""
        for number in chain([self.number], count(1)):
            if (folder := self.folder(number)).exists():
                yield folder
            elif number > self.number + len(self.namesakes):
                return

    def _belongs(self, folder: Path, recording: Recording) -> bool:
        with suppress(*_UNREADABLE):
            if (folder / _OWNER).exists():
                owner = msgspec.json.decode((folder / _OWNER).read_bytes(), type=_Owner)
                return owner.identity.is_of(recording) and owner.path_digest not in self.namesakes
            # The first release named no owner, but its summary has the fingerprint.
            summary = json.loads((folder / "summary.json").read_bytes())
            is_same = summary["recording"]["fingerprint"] == recording.fingerprint
            return is_same and not recording.flat_origin
        return False


def places(paths: Sequence[Path], out: Path) -> dict[Path, Place]:
    """In the order given, so that the names do not depend on which recording is finished first."""
    by_stem: dict[str, list[tuple[Path, str]]] = {}
    for path in paths:
        stem = _stem(path)
        by_stem.setdefault(stem.casefold(), []).append((path, stem))
    found = {}
    for folded, alike in by_stem.items():
        digests = [_path_digest(main_file(path)) for path, _ in alike] if len(alike) > 1 else [""]
        numbers = (n for n in count(1) if n == 1 or f"{folded}-{n}" not in by_stem)
        for (path, stem), digest, number in zip(alike, digests, numbers, strict=False):
            found[path] = Place(out, stem, number, frozenset(digests) - {digest})
    return {path: found[path] for path in paths}


def check_table(out: Path) -> None:
    """The table of a run may replace that of an earlier run, and nothing else."""
    with suppress(FileNotFoundError, NotADirectoryError), (out / TABLE).open("rb") as file:
        if (start := file.read(32)) and b"recording,path," not in start:
            cause = "is not the table of an earlier run: move it, or give another --out"
            raise StorageError(f"{out / TABLE} {cause}")


def _take(folder: Path, owner: str) -> bool:
    if any((folder / name).exists() for name in _RESULTS):
        return False
    try:
        folder.mkdir(exist_ok=True)
        with (folder / _OWNER).open("x", encoding="ascii") as file:
            file.write(owner)
    except FileExistsError:
        return False
    return True


def _stem(path: Path) -> str:
    """The stem of "...edf" is "..", and Windows drops the dots and spaces that end a name."""
    stem = name_of(main_file(path)).rstrip(". ") or "recording"
    return stem.replace(".", "-") if stem.casefold() == TABLE else stem


def _path_digest(path: Path) -> str:
    return key_of(str(path.resolve()))
