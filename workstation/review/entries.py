"""One line of a review's history, and its stored form."""

import getpass
import uuid
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, Literal, Self

import msgspec
import numpy as np

from workstation.review.corrections import KINDS, Correction
from workstation.review.owner import Owner

Action = Literal["do", "undo", "redo", "own"]


class _StoredCorrection(msgspec.Struct, forbid_unknown_fields=True):
    kind: str
    fields: msgspec.Raw


class _StoredEntry(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    id: str
    at: datetime
    author: str
    action: Action
    target: str
    corrections: list[_StoredCorrection]
    owner: Owner | None = None


@dataclass(frozen=True, kw_only=True)
class Entry:
    id: str
    at: datetime
    author: str
    action: Action
    target: str = ""
    """The entry that is undone or redone; for a sign-off, a digest of those that it signs."""
    corrections: tuple[Correction, ...] = ()
    owner: Owner | None = None
    """In the first entry that is made for each. The action "own" records nothing else."""

    @classmethod
    def new(
        cls, action: Action, author: str, target: str = "", corrections: tuple[Correction, ...] = ()
    ) -> Self:
        return cls(
            id=uuid.uuid4().hex,
            at=datetime.now().astimezone().replace(microsecond=0),
            author=author,
            action=action,
            target=target,
            corrections=corrections,
        )

    def encoded(self) -> bytes:
        corrections = [
            _StoredCorrection(type(one).__name__, msgspec.Raw(_ENCODER.encode(one)))
            for one in self.corrections
        ]
        heading = self.id, self.at, self.author, self.action, self.target
        return _ENCODER.encode(_StoredEntry(*heading, corrections, self.owner))

    @classmethod
    def decoded(cls, content: bytes | msgspec.Raw) -> Self:
        """Raises ValueError for anything but a whole, valid entry."""
        try:
            stored = _decoder(_StoredEntry).decode(content)
            corrections = tuple(
                _decoder(KINDS[one.kind]).decode(one.fields) for one in stored.corrections
            )
        except (msgspec.MsgspecError, KeyError, TypeError, RecursionError) as error:
            raise ValueError(f"an entry is not valid: {error}") from error
        return cls(
            id=stored.id,
            at=stored.at,
            author=stored.author,
            action=stored.action,
            target=stored.target,
            corrections=corrections,
            owner=stored.owner,
        )


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


@cache
def _decoder(kind: type[Any]) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise NotImplementedError(f"{type(value).__name__} cannot be stored")


_ENCODER = msgspec.json.Encoder(enc_hook=_plain)
