"""Writing a file whole or not at all, and reading one that a person has typed."""

import codecs
import os
import secrets
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from workstation.errors import InputError, StorageError, reason_for

IS_WINDOWS = os.name == "nt"
PARTIAL = ".ecg-partial"
_ABANDONED_S = 600.0
_DEEPEST = 20
_RETRY_WAITS_S = (0.01, 0.02, 0.05, 0.1, 0.1, 0.2, 0.2, 0.3, 0.5, 0.5)


@contextmanager
def written_whole(path: Path, *, private: bool = False, durable: bool = True) -> Iterator[Path]:
    """An empty temporary file, which takes the place of `path` once the block has succeeded.

    `durable` waits for the disk. Turn it off only if a damaged file would be noticed and remade.
    """
    folder = path.parent
    temporary = folder / f".{secrets.token_hex(8)}{PARTIAL}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not private:
            _remove_abandoned(folder)
        temporary.touch(0o600 if private else 0o666, exist_ok=False)
        yield temporary
        if durable:
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
        _replace(temporary, path)
    except OSError as error:
        raise StorageError(f"Cannot write {path}: {reason_for(error)}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _replace(temporary: Path, path: Path) -> None:
    """Windows refuses while either is open, as in a virus scanner or a reader of the cache."""
    for wait_s in _RETRY_WAITS_S if IS_WINDOWS else ():
        with suppress(PermissionError):
            temporary.replace(path)
            return
        time.sleep(wait_s)
    temporary.replace(path)


def _remove_abandoned(folder: Path) -> None:
    """A killed or cancelled export leaves its temporary file, which holds patient data."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            is_partial = entry.name.startswith(".") and entry.name.endswith(PARTIAL)
            if is_partial and entry.stat().st_mtime < time.time() - _ABANDONED_S:
                Path(entry).unlink()


def read_typed(path: Path) -> str:
    """A small text file, however an editor has encoded it and ended its lines."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {reason_for(error)}") from error
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", "replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parsed_toml(text: str) -> dict[str, Any]:
    """Raises ValueError, also for nesting so deep that even printing a value would fail."""
    with suppress(RecursionError):
        if _depth(table := tomllib.loads(text)) <= _DEEPEST:
            return table
    raise ValueError("it is nested too deeply")


def _depth(value: object) -> int:
    inner = list(value.values()) if isinstance(value, dict) else value
    return 1 + max(map(_depth, inner), default=0) if isinstance(inner, list) else 0
