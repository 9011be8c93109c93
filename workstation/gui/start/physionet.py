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
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<(!doctype|!--|\?xml|html|head|body|meta|script)", re.I)
# The usual reference annotations. Such a file ends in two zero bytes.
_ANNOTATIONS = (".atr", ".qrs", ".q1c", ".sta", ".stb", ".stc")
_SIGN_IN = "does this network ask you to sign in?"
_RECORD_LINE = re.compile(
    r"[^/ ]+(/(?P<segments>\d{1,9}))? (?P<signals>\d{1,9})( \S+ (?P<frames>\d{1,15}))?( |$)"
)
# By WFDB format. The size of a compressed one cannot be foretold.
_SAMPLE_BITS = {"8": 8, "80": 8, "310": 10, "311": 10, "212": 12, "24": 24, "32": 32}
_SAMPLE_BITS |= dict.fromkeys(["16", "61", "160"], 16)
# Some records were published a few samples shorter than their headers say.
_PUBLISHED_SHORT_FRAMES = 16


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


@dataclass(frozen=True)
class _Listing:
    """What a header names: its segments, or else its signal files and the least size of each."""

    segments: list[str]
    least_bytes: dict[str, int]


def record_names(database: str) -> list[str]:
    database = _versioned(database)
    try:
        return [name for name in _first_words(f"{database}/RECORDS") if _NAME.fullmatch(name)]
    except _NotThereError as error:
        raise InputError(f"PhysioNet has no list of records for {database}.") from error


def download(database: str, record: str, progress: Progress = unreported) -> Path:
    """The record's header, with its signals and annotations beside it.

    The header is written last, so a record that has one opens without the network. Even so, a
    file that turns out to be cut short or a web page is fetched again.
    """
    record = _checked(record.strip().removesuffix(".hea"), "a record", "e0103")
    database = _versioned(database)
    address = f"{database}/{record}"
    path = home.downloads_folder() / f"{address}.hea"
    header = _header(address)
    _fetch_signals(posixpath.dirname(address), header, progress)
    if path.exists():
        annotators = [file.suffix[1:] for file in path.parent.glob(f"{path.stem}.*")]
    else:
        annotators = _annotators(database)
    for annotator in annotators:
        if annotator != "hea":
            with suppress(_NotThereError):
                _fetch(f"{address}.{annotator}", progress)
    _save(f"{address}.hea", header)
    return path


def _versioned(database: str) -> str:
    """With the latest version, unless it names one."""
    from wfdb.io import download

    database = _checked(database.strip().strip("/"), "a database", "edb or edb/1.0.0")
    if "/" in database:
        return database
    url = posixpath.join(download.PN_CONTENT_URL, database, "")
    page = b"".join(_received(url, f"database {database}", unreported))
    if not (version := re.search(rb"Version:\s*(\d[\d.]*)", page)):
        raise InputError(f"The answer names no version of {database}: {_SIGN_IN}")
    return f"{database}/{version[1].decode()}"


def _annotators(database: str) -> list[str]:
    with suppress(_NotThereError):
        return [n for n in _first_words(f"{database}/ANNOTATORS") if re.fullmatch(r"\w+", n)]
    return []


def _first_words(address: str) -> list[str]:
    lines = b"".join(_chunks(address, unreported)).decode("latin-1").splitlines()
    return [line.split()[0] for line in lines if line.strip()]


def _header(address: str) -> bytes:
    with suppress(OSError, InputError):
        _listing(kept := (home.downloads_folder() / f"{address}.hea").read_bytes())
        return kept
    try:
        return b"".join(_chunks(f"{address}.hea", unreported))
    except _NotThereError as error:
        raise InputError(f"PhysioNet has no record {address}.") from error


def _fetch_signals(folder: str, header: bytes, progress: Progress) -> None:
    listing = _listing(header)
    files = dict(listing.least_bytes)
    segments = {name: _header(f"{folder}/{name}") for name in listing.segments}
    for segment in segments.values():
        files |= _listing(segment).least_bytes
    for name, least_bytes in files.items():
        _fetch(f"{folder}/{name}", progress, least_bytes)
    for name, segment in segments.items():
        _save(f"{folder}/{name}.hea", segment)


def _listing(header: bytes) -> _Listing:
    # wfdb.rdheader refuses some published headers that our reader opens.
    lines = (line.split() for line in header.decode("latin-1").splitlines())
    record, *listed = [words for words in lines if words and words[0][0] != "#"] or [[]]
    if not (counts := _RECORD_LINE.match(" ".join(record))):
        raise InputError(f"The answer is no WFDB header: {_SIGN_IN}")
    if len(listed) < (count := int(counts["segments"] or counts["signals"])):
        raise InputError("The record's header arrived cut short: try again.")
    listed = [words for words in listed[:count] if words[0] != "~"]
    names = [_checked(words[0], "a signal file", "e0103.dat") for words in listed]
    if counts["segments"]:
        return _Listing(names, {})
    frames = max(int(counts["frames"] or 0) - _PUBLISHED_SHORT_FRAMES, 0)
    least_bytes = dict.fromkeys(names, 0)
    for name, *fields in listed:
        if fields and (form := re.match(r"(\d+)(?:x(\d{1,9}))?", fields[0])):
            least_bytes[name] += frames * int(form[2] or 1) * _SAMPLE_BITS.get(form[1], 0) // 8
    return _Listing([], least_bytes)


def _fetch(address: str, progress: Progress, least_bytes: int = 0) -> None:
    path = home.downloads_folder() / address
    with suppress(OSError):
        if _is_whole(path, path.suffix, least_bytes):
            return
        path.unlink()
    with written_whole(path) as temporary:
        with temporary.open("wb") as file:
            file.writelines(_chunks(address, progress))
        if not _is_whole(temporary, path.suffix, least_bytes):
            raise InputError(f"{path.name} arrived cut short: try again.")


def _is_whole(path: Path, suffix: str, least_bytes: int) -> bool:
    """A server that does not state a length, or a proxy, can end a file early without an error."""
    size = path.stat().st_size
    with path.open("rb") as file:
        is_page = _WEB_PAGE.match(file.read(_CHUNK_BYTES))
        file.seek(max(size - 2, 0))
        lacks_end = suffix in _ANNOTATIONS and file.read() != b"\0\0"
    return size >= least_bytes and not is_page and not lacks_end


def _save(address: str, content: bytes) -> None:
    """A file that is the same is left, since a new date would have the record imported again."""
    path = home.downloads_folder() / address
    if not path.exists() or path.read_bytes() != content:
        with written_whole(path) as temporary:
            temporary.write_bytes(content)


def _chunks(address: str, progress: Progress) -> Iterator[bytes]:
    """A file of a database, which is never a web page."""
    from wfdb.io.download import config

    chunks = _received(posixpath.join(config.db_index_url, address), f"file {address}", progress)
    if _WEB_PAGE.match(first := next(chunks, b"")):
        raise InputError(f"A web page came instead of {posixpath.basename(address)}: {_SIGN_IN}")
    yield first
    yield from chunks


def _received(url: str, what: str, progress: Progress) -> Iterator[bytes]:
    """Every request goes through here: wfdb's own have neither progress nor a time limit."""
    import requests

    name = posixpath.basename(url)
    with _asking_for(what), requests.get(url, stream=True, timeout=_PATIENCE_S) as got:
        got.raise_for_status()
        stated = got.headers.get("Content-Length", "")
        size, received = int(stated) if stated.isdecimal() else 0, 0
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


def _checked(name: str, kind: str, example: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(f"{name!r} is not the name of {kind}, such as {example}.")
    return name
