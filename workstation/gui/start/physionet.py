"""Fetching one public record from PhysioNet: the program's only use of the network."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from workstation import home
from workstation.errors import InputError
from workstation.files import written_whole
from workstation.progress import Progress, unreported

_NAME = re.compile(r"\w[\w.-]*(?:/\w[\w.-]*)*", re.ASCII)
"""Also keeps every download inside its folder."""
_PATIENCE_S = 30
_CHUNK_BYTES = 1 << 16


@dataclass(frozen=True)
class Database:
    title: str
    address: str
    example: str


DATABASES = (
    Database("European ST-T Database", "edb/1.0.0", "e0103"),
    Database("Long-Term ST Database", "ltstdb/1.0.0", "s20011"),
    Database("MIT-BIH ST Change Database", "stdb/1.0.0", "300"),
    Database("MIT-BIH Arrhythmia Database", "mitdb/1.0.0", "100"),
    Database("QT Database", "qtdb/1.0.0", "sel100"),
)


class _NotThereError(InputError):
    """PhysioNet answered that it has no such file."""


def record_names(database: str) -> list[str]:
    import wfdb

    database = _versioned(database)
    with _asking_for(f"list of records for {database}"):
        return [name for name in wfdb.get_record_list(database) if _NAME.fullmatch(name)]


def download(database: str, record: str, progress: Progress = unreported) -> Path:
    """The record's header, with its signals and annotations beside it.

    The header is written last, so a record that has one is whole, and opens without the network.
    """
    record = _checked(record.strip().removesuffix(".hea"), "a record", "e0103")
    database = _versioned(database)
    address = f"{database}/{record}"
    if not (path := home.downloads_folder() / f"{address}.hea").exists():
        header = _header(address)
        _fetch_signals(posixpath.dirname(address), header, progress)
        for annotator in _annotators(database):
            with suppress(_NotThereError):
                _fetch(f"{address}.{annotator}", progress)
        _save(f"{address}.hea", header)
    return path


def _versioned(database: str) -> str:
    """With the latest version, unless it names one."""
    database = _checked(database.strip().strip("/"), "a database", "edb or edb/1.0.0")
    if "/" in database:
        return database
    from wfdb.io.download import get_version

    with _asking_for(f"database {database}"):
        return _checked(f"{database}/{get_version(database)}", "a database", "edb/1.0.0")


def _annotators(database: str) -> list[str]:
    from wfdb.io.download import get_annotators

    with _asking_for(f"annotations in {database}"):
        names = get_annotators(database, "all") or []
    return [name for name in names if name != "hea" and re.fullmatch(r"\w+", name)]


def _header(address: str) -> bytes:
    try:
        return b"".join(_chunks(f"{address}.hea", unreported))
    except _NotThereError as error:
        raise InputError(f"PhysioNet has no record {address}.") from error


def _fetch_signals(folder: str, header: bytes, progress: Progress) -> None:
    names, segmented = _files_in(header)
    for name in names:
        if not segmented:
            _fetch(f"{folder}/{name}", progress)
            continue
        segment = _header(f"{folder}/{name}")
        for file in _files_in(segment)[0]:
            _fetch(f"{folder}/{file}", progress)
        _save(f"{folder}/{name}.hea", segment)


def _files_in(header: bytes) -> tuple[list[str], bool]:
    """The signal files or segments that a header names, and whether they are segments."""
    # wfdb.rdheader refuses some published headers that our reader opens.
    lines = (line.split() for line in header.decode("latin-1").splitlines())
    record, *listed = [words for words in lines if words and words[0][0] != "#"] or [[]]
    counts = re.fullmatch(r"[^/]+?(?:/(\d{1,9}))? (\d{1,9})", " ".join(record[:2]))
    if not counts:
        raise InputError("The answer is no WFDB header: does this network ask you to sign in?")
    names = dict.fromkeys(words[0] for words in listed[: int(counts[1] or counts[2])])
    return [_checked(n, "a signal file", "e0103.dat") for n in names if n != "~"], bool(counts[1])


def _fetch(address: str, progress: Progress) -> None:
    if not (path := home.downloads_folder() / address).exists():
        with written_whole(path) as temporary, temporary.open("wb") as file:
            file.writelines(_chunks(address, progress))


def _save(address: str, content: bytes) -> None:
    with written_whole(home.downloads_folder() / address) as temporary:
        temporary.write_bytes(content)


def _chunks(address: str, progress: Progress) -> Iterator[bytes]:
    """wfdb's own download has neither progress nor a time limit."""
    import requests
    from wfdb.io.download import config

    url, name = posixpath.join(config.db_index_url, address), posixpath.basename(address)
    with _asking_for(f"file {address}"), requests.get(url, stream=True, timeout=_PATIENCE_S) as got:
        got.raise_for_status()
        size, received = int(got.headers.get("Content-Length", 0)), 0
        for chunk in got.iter_content(_CHUNK_BYTES):
            received += len(chunk)
            progress(f"{name}: {received / 1e6:.1f} MB", min(received / size, 1) if size else 0)
            yield chunk


@contextmanager
def _asking_for(what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        status = getattr(getattr(error, "response", error), "status_code", None)
        if status == 404:
            raise _NotThereError(f"PhysioNet has no {what}.") from error
        if status in (401, 403):
            raise InputError(f"The {what} is not public: get it from PhysioNet's site.") from error
        if status:
            raise InputError(f"PhysioNet answered with error {status}: try later.") from error
        raise InputError("PhysioNet cannot be reached: check the internet connection.") from error
    except (ValueError, IndexError) as error:  # how wfdb says that a list or a version is missing
        raise InputError(f"PhysioNet has no {what}.") from error


def _checked(name: str, kind: str, example: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(f"{name!r} is not the name of {kind}, such as {example}.")
    return name
