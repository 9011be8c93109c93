"""The SQLite file of a journal: rows are only ever added, and each carries a checksum."""

import os
import secrets
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath

from workstation.errors import DamagedReviewError, StorageError, reason_for
from workstation.files import PARTIAL
from workstation.review.entries import Entry

FORMAT = 2
"""2 added corrections, and changed none: see `Correction.migrated`."""
_APPLICATION_ID = 0x45434757  # "ECGW"
_WAIT_FOR_OTHERS_S = 10.0
_PAGE_BYTES = 4096
_PAGE_COUNT = slice(28, 32)
_SCHEMA = f"""
    PRAGMA page_size = {_PAGE_BYTES};
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {FORMAT};
    CREATE TABLE entries (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        entry BLOB NOT NULL,
        crc INTEGER NOT NULL
    );
"""
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_Row = tuple[str, bytes, int]


def read(path: Path, known: Sequence[Entry] = ()) -> list[Entry]:
    """Every entry. Those that are `known` from an earlier read are not read again."""
    if not path.exists():
        return []
    with _connected(path) as database:
        return _all_entries(database, known)


def append(path: Path, entries: Sequence[Entry], known: Sequence[Entry] = ()) -> list[Entry]:
    """Adds those that are not there yet, all or none, and gives every entry there now is."""
    rows, _ = _as_stored(entries)
    if not path.exists():
        _create(path)
    with _connected(path) as database:
        database.execute("BEGIN IMMEDIATE")
        _insert(database, rows)
        everything = _all_entries(database, known)
        database.execute("COMMIT")
    return everything


def append_after(path: Path, known: Sequence[Entry], entry: Entry) -> Entry | None:
    """The usual step, with no other entry read: it gives the entry as it is stored.

    It adds nothing, and gives None, unless the file still ends as the `known` entries do.
    """
    rows, [stored] = _as_stored([entry])
    if not path.exists():
        return None
    with _connected(path) as database:
        database.execute("BEGIN IMMEDIATE")
        end = database.execute("SELECT number, id FROM entries ORDER BY number DESC LIMIT 1")
        if end.fetchall() != [(len(known), known[-1].id)]:
            return None
        _insert(database, rows)
        database.execute("COMMIT")
    return stored


def readable_entries(path: Path) -> list[Entry]:
    """Whatever is still whole in a damaged file."""
    content, entries = path.read_bytes(), []
    with closing(sqlite3.connect(":memory:")) as database:
        # The first page holds only the schema, so a sound one can stand in for it.
        database.executescript(_SCHEMA)
        first_page = bytearray(database.serialize()[:_PAGE_BYTES])
        first_page[_PAGE_COUNT] = bytes(4)
        padding = bytes(-len(content) % _PAGE_BYTES)
        database.deserialize(first_page + content[_PAGE_BYTES:] + padding)
        # One row a query, so that a bad page costs only the rows on it. No row is under 64 bytes.
        for number in range(1, len(content) // 64):
            with suppress(sqlite3.Error, ValueError):
                rows = database.execute("SELECT entry, crc FROM entries WHERE number = ?", [number])
                entries += [_checked(*row) for row in rows]
    return entries


def _as_stored(entries: Sequence[Entry]) -> tuple[list[_Row], list[Entry]]:
    """Their rows, and what those are read back as. What could not be read back is refused."""
    try:
        rows = [(entry.id, body := entry.encoded(), zlib.crc32(body)) for entry in entries]
        return rows, [Entry.decoded(body) for _, body, _ in rows]
    except ValueError as error:
        raise StorageError(f"This correction cannot be saved: {error}") from error


def _insert(database: sqlite3.Connection, rows: Sequence[_Row]) -> None:
    database.executemany("INSERT OR IGNORE INTO entries (id, entry, crc) VALUES (?,?,?)", rows)
    # An earlier release must refuse the file as too new, and not take it for a damaged one.
    database.execute(f"PRAGMA user_version = {FORMAT}")


def _all_entries(database: sqlite3.Connection, known: Sequence[Entry]) -> list[Entry]:
    last = database.execute("SELECT id FROM entries WHERE number = ?", [len(known)]).fetchone()
    if not known or last != (known[-1].id,):
        known = ()
        if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise ValueError("its pages do not agree")
    entries = list(known)
    query = "SELECT number, entry, crc FROM entries WHERE number > ? ORDER BY number"
    for number, body, crc in database.execute(query, [len(known)]):
        if number != len(entries) + 1:
            raise ValueError("an entry is missing")
        entries.append(_checked(body, crc))
    return entries


def _checked(body: object, crc: object) -> Entry:
    if not isinstance(body, bytes) or zlib.crc32(body) != crc:
        raise ValueError("an entry fails its checksum")
    return Entry.decoded(body)


def uri_of(path: PurePath) -> str:
    """SQLite refuses a host in a URI, so the server of a Windows share goes into the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        uri = f"{uri_of(path)}?mode=rw"
        with closing(
            sqlite3.connect(uri, _WAIT_FOR_OTHERS_S, uri=True, isolation_level=None)
        ) as database:
            database.execute("PRAGMA synchronous = EXTRA")
            [application] = database.execute("PRAGMA application_id").fetchone()
            [version] = database.execute("PRAGMA user_version").fetchone()
            if application != _APPLICATION_ID or version < 1:
                raise ValueError("it is empty or not a review")
            if version > FORMAT:
                newer = f"has format {version}, which needs a newer ECG Workstation"
                raise StorageError(f"The review in {path} {newer}")
            yield database
    except (sqlite3.Error, ValueError) as error:
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE:
            raise DamagedReviewError(f"The review in {path} is damaged ({error})") from error
        raise StorageError(f"Cannot save or read the review in {path}: {error}") from error


def _create(path: Path) -> None:
    """The file appears with its schema or not at all, so an empty one always means damage."""
    temporary = path.with_name(f".{secrets.token_hex(8)}{PARTIAL}")
    try:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        temporary.touch(0o600, exist_ok=False)
        with closing(sqlite3.connect(temporary)) as database:
            database.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
        try:
            # Unlike a rename, a link never replaces what another window has just created.
            os.link(temporary, path)
        except OSError:
            if not path.exists():
                temporary.rename(path)
    except (OSError, sqlite3.Error) as error:
        raise StorageError(f"Cannot save the review in {path}: {reason_for(error)}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
