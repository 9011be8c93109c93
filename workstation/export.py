"""Running an exporter: its file is written whole or not at all, and never over another's."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from workstation.errors import (
    PluginError,
    StorageError,
    WorkstationError,
    WouldOverwriteError,
    reason_for,
)
from workstation.files import written_whole
from workstation.json_store import JsonStore
from workstation.model.analysis import Analysis
from workstation.model.recording import Recording
from workstation.recording.identity import Identity
from workstation.registry import registry


@dataclass(frozen=True)
class _Receipt:
    """What was last written to a path, and for whom."""

    sha256: str
    identity: Identity


_RECEIPTS = JsonStore("written", _Receipt)


def export(analysis: Analysis, name: str, path: Path, *, overwrite: bool = False) -> None:
    with replacing(analysis.recording, path, overwrite=overwrite), exported(analysis, name, path):
        pass


@contextmanager
def exported(analysis: Analysis, name: str, path: Path) -> Iterator[Path]:
    """The finished file, which takes the place of `path` once the block has succeeded.

    The caller must know that what is there may be replaced.
    """
    exporter = registry().method("exporter", name)()
    check_target(analysis.recording, path, overwrite=True)
    with written_whole(path) as temporary:
        try:
            exporter.write(analysis, temporary)
        except (WorkstationError, OSError):
            raise
        except (Exception, SystemExit) as error:
            raise PluginError(f"The exporter {name} failed: {reason_for(error)}") from error
        yield temporary


@contextmanager
def replacing(recording: Recording, *paths: Path, overwrite: bool = False) -> Iterator[None]:
    """For a block that writes these files: checks them first, and notes whose they are after."""
    for path in paths:
        check_target(recording, path, overwrite=overwrite)
    before = [_sha256(path) for path in paths]
    try:
        yield
    except BaseException:
        paths = tuple(path for path, old in zip(paths, before, strict=True) if _sha256(path) != old)
        raise
    finally:
        for path in paths:
            _RECEIPTS.put(_key(path), _Receipt(_sha256(path), Identity.of(recording)))


def check_target(recording: Recording, path: Path, *, overwrite: bool = False) -> None:
    """Raises unless the file is absent, or is an unchanged earlier output for this recording.

    `overwrite` allows any other file, but never one of the recording's own.
    """
    if not path.exists():
        return
    if path.is_dir():
        raise StorageError(f"Cannot write {path}: it is a folder")
    if not path.is_file():  # It would be replaced by a file, not written to.
        raise StorageError(f"Cannot write {path}: it is a pipe or a device, so give a file's name")
    if any(file.exists() and path.samefile(file) for file in recording.files):
        raise StorageError(f"Cannot write {path}: it is the recording itself")
    if overwrite or not path.stat().st_size:
        return
    if not (receipt := _RECEIPTS.get(_key(path))):
        raise WouldOverwriteError(f"{path} exists, and is no earlier export of this recording")
    if not receipt.identity.is_of(recording):
        raise WouldOverwriteError(f"{path} exists, and was written for another recording")
    if receipt.sha256 != _sha256(path):
        raise WouldOverwriteError(f"{path} exists, and has changed since it was written")


def _key(path: Path) -> bytes:
    return os.fsencode(os.path.normcase(path.resolve()))


def _sha256(path: Path) -> str:
    """Empty for a file that is missing or cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
