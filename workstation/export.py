"""Running an exporter: its file is written whole or not at all, and never over the recording."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from workstation.errors import (
    PluginError,
    StorageError,
    WorkstationError,
    WouldOverwriteError,
    reason_for,
)
from workstation.files import written_whole
from workstation.model.analysis import Analysis
from workstation.model.recording import Recording
from workstation.registry import registry


def export(analysis: Analysis, name: str, path: Path, *, overwrite: bool = False) -> None:
    with exported(analysis, name, path, overwrite=overwrite):
        pass


@contextmanager
def exported(analysis: Analysis, name: str, path: Path, *, overwrite: bool) -> Iterator[Path]:
    """The finished file, which takes the place of `path` once the block has succeeded."""
    exporter = registry().method("exporter", name)()
    check_target(analysis.recording, path, overwrite=overwrite)
    with written_whole(path) as temporary:
        try:
            exporter.write(analysis, temporary)
        except (WorkstationError, OSError):
            raise
        except (Exception, SystemExit) as error:
            raise PluginError(f"The exporter {name} failed: {reason_for(error)}") from error
        yield temporary


def check_target(recording: Recording, path: Path, *, overwrite: bool = False) -> None:
    """The recording's files are never replaced; its namesakes beside it only with `overwrite`."""
    if not path.exists():
        return
    if path.is_dir():
        raise StorageError(f"Cannot write {path}: it is a folder")
    if not path.is_file():  # It would be replaced by a file, not written to.
        raise StorageError(f"Cannot write {path}: it is a pipe or a device, so give a file's name")
    if any(file.exists() and path.samefile(file) for file in recording.files):
        raise StorageError(f"Cannot write {path}: it is the recording itself")
    beside = path.absolute().parent.resolve() == recording.path.parent.resolve()
    namesake = path.stem.casefold() == recording.name.casefold() and path.suffix != ".pdf"
    if beside and namesake and not overwrite:
        raise WouldOverwriteError(f"{path} exists, and may be the recording's own annotations")
