"""The recordings that a command's arguments name."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from workstation.errors import InputError, WorkstationError
from workstation.hookspecs import Reader
from workstation.pipeline.leads import ImportOptions, select
from workstation.pipeline.sources import open_source, reader_for

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


def recordings_in(
    paths: Iterable[Path], options: ImportOptions, ignoring: Path | None = None
) -> list[Path]:
    """Each once. A folder stands for those in it and below it, except for the `ignoring` one."""
    found: dict[Path, Path] = {}
    for path in paths:
        inside = list(_below(path, options, ignoring)) if path.is_dir() else [path]
        if not inside:
            raise InputError(f"There is no recording in {path}")
        for recording in inside:
            found.setdefault(main_file(recording).resolve(), recording)
    return list(found.values())


def main_file(path: Path) -> Path:
    """A WFDB record may be named by its header, its signal file or its bare name."""
    if not path.name:
        return path
    header = path.with_suffix(".hea") if path.suffix == ".dat" else Path(f"{path}.hea")
    return header if header.is_file() and (path.suffix == ".dat" or not path.is_file()) else path


def _below(folder: Path, options: ImportOptions, ignoring: Path | None) -> Iterator[Path]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        click.echo(f"Skipped {folder}: {error.strerror}", err=True)
        return
    is_output = ignoring is not None and folder.resolve() == ignoring.resolve()
    files = [e for e in entries if e.is_file() and not (is_output and e.name == "summary.csv")]
    yield from _among(files, options)
    for entry in entries:
        is_result = (entry / "summary.json").exists() and (entry / "beats.csv").exists()
        is_ignored = ignoring is not None and entry.resolve() == ignoring.resolve()
        if entry.is_dir() and not (entry.is_symlink() or is_result or is_ignored):
            yield from _below(entry, options, ignoring)


def _among(files: list[Path], options: ImportOptions) -> list[Path]:
    recordings, tables, parts = [], [], set()
    for file in dict.fromkeys(map(main_file, files)):
        reader = _reader(file)
        if file.suffix.lower() in _TEXT_SUFFIXES and (reader is None or reader.is_fallback):
            tables.append((file, reader))
        elif reader and not reader.is_fallback:
            own = _files(reader, file, options)
            recordings += [file] if own[0] == file.absolute() else []
            parts.update(own[1:])
        elif file.suffix.lower() in (".hea", ".edf", ".bdf"):
            recordings.append(file)  # Damaged, which the batch will say.
    recordings = [file for file in recordings if file.absolute() not in parts]
    # Beside other formats, a table is more often a list or a note than a recording.
    taken = [f for f, reader in tables if not recordings or _opens(f, reader, options)]
    return sorted(recordings + taken)


def _reader(file: Path) -> Reader | None:
    try:
        return reader_for(file)
    except WorkstationError:
        return None


def _files(reader: Reader, file: Path, options: ImportOptions) -> list[Path]:
    try:
        return [path.absolute() for path in open_source(reader, file, options.fs_hz).files]
    except WorkstationError:
        return [file.absolute()]


def _opens(file: Path, reader: Reader | None, options: ImportOptions) -> bool:
    try:
        select(open_source(reader or reader_for(file), file, options.fs_hz), options)
    except WorkstationError as error:
        click.echo(f"Skipped {file.name}: {error}", err=True)
        return False
    return True
