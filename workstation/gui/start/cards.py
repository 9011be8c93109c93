"""Small private JSON files, one a subject, so that two windows never drop each other's."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workstation import home
from workstation.errors import StorageError
from workstation.files import written_whole

Card = dict[str, Any]


@dataclass(frozen=True)
class Cards:
    """They are a convenience, so one that cannot be read or written is done without."""

    drawer: str

    def get(self, subject: bytes) -> Card | None:
        with suppress(StorageError):
            return _read(self._path(subject))
        return None

    def all(self) -> list[Card]:
        with suppress(StorageError):
            paths = (home.settings_folder() / self.drawer).glob("*.json")
            return [card for card in map(_read, paths) if card is not None]
        return []

    def put(self, subject: bytes, card: Card) -> None:
        with (
            suppress(StorageError),
            written_whole(self._path(subject), private=True, durable=False) as temporary,
        ):
            temporary.write_text(json.dumps(card), "ascii")

    def discard(self, subject: bytes) -> None:
        with suppress(StorageError, OSError):
            self._path(subject).unlink()

    def _path(self, subject: bytes) -> Path:
        name = hashlib.sha256(subject).hexdigest()[:32]
        return home.settings_folder() / self.drawer / f"{name}.json"


def _read(path: Path) -> Card | None:
    try:
        card = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return card if isinstance(card, dict) else None
