"""Small private JSON files, one a subject, so that two windows never drop each other's."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

import msgspec

from workstation import home
from workstation.errors import StorageError
from workstation.files import written_whole

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Card = TypeVar("Card", bound="DataclassInstance")


@dataclass(frozen=True)
class Cards(Generic[Card]):
    """They are a convenience, so one that cannot be read or written is done without."""

    drawer: str
    kind: type[Card]
    parent: Callable[[], Path] = home.settings_folder

    def get(self, subject: bytes) -> Card | None:
        with suppress(StorageError):
            return self._read(self._path(subject))
        return None

    def all(self) -> list[Card]:
        with suppress(StorageError, OSError):
            paths = (self.parent() / self.drawer).glob("*.json")
            return [card for card in map(self._read, paths) if card is not None]
        return []

    def put(self, subject: bytes, card: Card) -> None:
        with (
            suppress(StorageError),
            written_whole(self._path(subject), private=True, durable=False) as temporary,
        ):
            temporary.write_text(json.dumps(asdict(card)), "ascii")

    def discard(self, subject: bytes) -> None:
        with suppress(StorageError, OSError):
            self._path(subject).unlink()

    def _path(self, subject: bytes) -> Path:
        name = hashlib.sha256(subject).hexdigest()[:32]
        return self.parent() / self.drawer / f"{name}.json"

    def _read(self, path: Path) -> Card | None:
        # json, unlike msgspec, keeps a file name that is not valid Unicode.
        with suppress(OSError, ValueError, RecursionError, msgspec.ValidationError):
            return msgspec.convert(json.loads(path.read_bytes()), self.kind)
        return None
