"""Small private JSON files, one for each key, so that two windows can both add entries."""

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

Entry = TypeVar("Entry", bound="DataclassInstance")


@dataclass(frozen=True)
class JsonStore(Generic[Entry]):
    """The entries are only a convenience, so a failure to read or write one is ignored."""

    folder: str
    kind: type[Entry]
    parent: Callable[[], Path] = home.settings_folder

    def get(self, key: bytes) -> Entry | None:
        with suppress(StorageError):
            return self._read(self._path(key))
        return None

    def all(self) -> list[Entry]:
        with suppress(StorageError, OSError):
            paths = (self.parent() / self.folder).glob("*.json")
            return [entry for entry in map(self._read, paths) if entry is not None]
        return []

    def put(self, key: bytes, entry: Entry) -> None:
        with (
            suppress(StorageError),
            written_whole(self._path(key), private=True, durable=False) as temporary,
        ):
            temporary.write_text(json.dumps(asdict(entry)), "ascii")

    def discard(self, key: bytes) -> None:
        with suppress(StorageError, OSError):
            self._path(key).unlink()

    def _path(self, key: bytes) -> Path:
        name = hashlib.sha256(key).hexdigest()[:32]
        return self.parent() / self.folder / f"{name}.json"

    def _read(self, path: Path) -> Entry | None:
        # json, unlike msgspec, keeps a file name that is not valid Unicode.
        with suppress(OSError, ValueError, RecursionError, msgspec.ValidationError):
            return msgspec.convert(json.loads(path.read_bytes()), self.kind)
        return None
