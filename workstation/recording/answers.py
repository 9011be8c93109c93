"""What the user has said about a recording's leads, rate and unit.

Answers belong to the content of all its files: they follow it when it is moved, and another
recording with the same name or the same header is asked about afresh. They lie with the reviews,
since the rate decides which review a recording has.
"""

from collections.abc import Sequence
from dataclasses import replace
from os.path import isfile
from pathlib import Path

from workstation import home
from workstation.errors import WorkstationError
from workstation.json_store import JsonStore
from workstation.model.source import Source
from workstation.recording.fingerprint import digest_of_files
from workstation.recording.leads import ImportOptions
from workstation.recording.sources import open_source, reader_for

# The first release kept an entry for each file by itself, under the file's size and ends.
_RELEASED = JsonStore("import-answers", ImportOptions)
_RELEASED_END_BYTES = 1 << 20


def with_answers(path: Path, given: ImportOptions) -> ImportOptions:
    """The remembered answers, but for those that are `given` now."""
    stated = {name: value for name, value in vars(given).items() if value is not None}
    return replace(remembered_options(path) or given, **stated)


def remembered_options(path: Path) -> ImportOptions | None:
    """None if the user has not been asked about this recording."""
    named = path if isfile(path) else Path(f"{path}.hea")  # noqa: PTH113, as it never raises
    digest = digest_of_files([named])
    store = _store_for(digest)
    if alone := store.get(digest.encode()):
        return alone
    released = _RELEASED.get(_size_and_ends(named))
    # Only now is the file opened, which takes long for a large table.
    if not (store.all() or released) or not (files := _files_of(path)):
        return None
    if answers := store.get(digest_of_files(files).encode()):
        return answers
    all_agree = all(_RELEASED.get(_size_and_ends(file)) == released for file in _namesakes(files))
    return released if all_agree else None


def remember_options(path: Path, source: Source, options: ImportOptions) -> None:
    """Under each of the files by which the recording may be opened."""
    whole = digest_of_files(source.files).encode()
    for file in filter(Path.is_file, {path, *_namesakes(source.files)}):
        _store_for(digest_of_files([file])).put(whole, options)


def _store_for(file_digest: str) -> JsonStore[ImportOptions]:
    """It has an entry for each recording that has this file: two may have the same header."""
    return JsonStore(f"import-answers/{file_digest[:32]}", ImportOptions, home.reviews_folder)


def _files_of(path: Path) -> Sequence[Path]:
    try:
        return open_source(reader_for(path), path, None).files
    except WorkstationError:
        return ()


def _namesakes(files: Sequence[Path]) -> list[Path]:
    return [file for file in files if file.stem == files[0].stem]


def _size_and_ends(path: Path) -> bytes:
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            size, head = path.stat().st_size, file.read(_RELEASED_END_BYTES)
            file.seek(max(size - _RELEASED_END_BYTES, len(head)))
            return b"%d %b%b" % (size, head, file.read())
    except OSError:
        return b""
