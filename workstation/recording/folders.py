"""The recordings that some files and folders stand for."""

# ruff: noqa: PTH112, PTH113

import sys
from collections.abc import Callable, Iterable
from os.path import isdir, isfile  # Unlike those of Path, they accept a path that is out of reach.
from pathlib import Path

from workstation.errors import InputError, WorkstationError
from workstation.hookspecs import Reader
from workstation.recording.answers import with_answers
from workstation.recording.leads import ImportOptions, select
from workstation.recording.sources import TABLE_SUFFIXES, open_source, reader_for

_GENERAL_READERS = ("archive", "matlab", "xlsx")
"""Their files may hold anything, so one counts only if it opens."""

Skip = Callable[[Path, str], object]
"""Told of each file or folder that is passed over, and why."""


def _say_skipped(path: Path, reason: str) -> None:
    print(f"Skipped {path if isdir(path) else path.name}: {reason}", file=sys.stderr)


def recordings_in(
    paths: Iterable[Path],
    options: ImportOptions,
    ignoring: Path | None = None,
    skip: Skip = _say_skipped,
) -> list[Path]:
    """Each once. A folder stands for those in it and below it, except for the `ignoring` one."""
    found: dict[Path, Path] = {}
    for path in paths:
        inside = _below(path, options, ignoring, skip) if isdir(path) else [path]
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
    return header if isfile(header) and (path.suffix == ".dat" or not isfile(path)) else path


def _below(folder: Path, options: ImportOptions, ignoring: Path | None, skip: Skip) -> list[Path]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        skip(folder, str(error.strerror))
        return []
    ignored = ignoring and ignoring.resolve()
    holds_results, deeper = folder.resolve() == ignored, []
    for entry in filter(isdir, entries):
        if isfile(entry / "summary.json") and isfile(entry / "beats.csv"):
            holds_results = True
        elif entry.is_symlink():
            skip(entry, "a link to a folder is followed only if named")
        elif entry.resolve() != ignored:
            deeper += _below(entry, options, ignoring, skip)
    files = [e for e in entries if isfile(e) and not (holds_results and e.name == "summary.csv")]
    return _among(files, options, skip, has_subfolders=bool(deeper)) + deeper


def _among(
    files: list[Path], options: ImportOptions, skip: Skip, *, has_subfolders: bool
) -> list[Path]:
    recordings, tables, general, parts = [], [], [], set()
    for file in dict.fromkeys(map(main_file, files)):
        reader = _reader(file)
        if reader and reader.name in _GENERAL_READERS:
            general += [(file, reader)] if file.suffix != ".info" else []
        elif file.suffix.lower() in TABLE_SUFFIXES and (reader is None or reader.is_fallback):
            tables.append((file, reader))
        elif reader and not reader.is_fallback:
            own = _files(reader, file, options)
            recordings += [file] if own[0] == file.absolute() else []
            parts.update(own[1:])
        elif file.suffix.lower() in (".hea", ".edf", ".bdf"):
            recordings.append(file)  # Damaged, which the batch will say.
    recordings = [file for file in recordings if file.absolute() not in parts]
    # Beside other formats or folders of recordings, a table is more often a list or a note.
    alone = not (recordings or has_subfolders)
    taken = [file for file, reader in tables if alone or _opens(file, reader, options, skip)]
    taken += [file for file, reader in general if _opens(file, reader, options, skip)]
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


def _opens(file: Path, reader: Reader | None, options: ImportOptions, skip: Skip) -> bool:
    options = with_answers(file, options)
    try:
        select(open_source(reader or reader_for(file), file, options.fs_hz), options)
    except WorkstationError as error:
        skip(file, str(error))
        return False
    return True
