"""The files in a zip or gzip archive, unpacked into a private folder while they are being read."""

import gzip
import os
import re
import shutil
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath
from typing import IO

from workstation.cache.limit import remove_unpacked, unpacked_folder
from workstation.errors import InputError, StorageError, reason_for

_ZIP_MARKS, _GZIP_MARK = (b"PK\3\4", b"PK\5\6"), b"\x1f\x8b\x08"
_MOST_FILES = 2000
_MOST_BYTES = 8 << 30
_MOST_GROWTH = 100
_ALWAYS_ALLOWED_BYTES = 100 << 20
"""An ECG shrinks to a tenth at best, but a flat one shrinks to nothing."""
_PIECE_BYTES = 1 << 20
_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"|?*]|(?i:^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$)))')
_DAMAGE = (
    zipfile.BadZipFile, gzip.BadGzipFile, tarfile.TarError, zlib.error,
    EOFError, ValueError, NotImplementedError,
)  # fmt: skip


def is_archive(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4).startswith((*_ZIP_MARKS, _GZIP_MARK))


class Unpacked:
    """The folder is removed by `remove`, when this object is dropped, or when the program ends."""

    def __init__(self, archive: Path) -> None:
        remove_unpacked()
        self.files: list[Path] = []
        self._most_bytes = min(
            max(_MOST_GROWTH * archive.stat().st_size, _ALWAYS_ALLOWED_BYTES), _MOST_BYTES
        )
        self._byte_count = 0
        self._subfolders: dict[PurePosixPath, int] = {}
        try:
            unpacked_folder().mkdir(0o700, exist_ok=True)
            self.folder = Path(tempfile.mkdtemp(dir=unpacked_folder()))
        except OSError as error:
            raise StorageError(
                f"Cannot write to {unpacked_folder()}: {reason_for(error)}"
            ) from error
        self.remove = weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        try:
            self._unpack(archive)
        except BaseException:
            self.remove()
            raise

    def mark_used(self) -> None:
        with suppress(OSError):
            os.utime(self.folder)

    def _unpack(self, archive: Path) -> None:
        try:
            with closing(_members(archive)) as members:
                for count, (name, content) in enumerate(members, 1):
                    if count > _MOST_FILES:
                        raise InputError(f"the archive holds over {_MOST_FILES:,} files")
                    self._write(PurePosixPath(name.replace("\\", "/")), content)
        except _DAMAGE as error:
            raise InputError("the archive is damaged or cut short") from error

    def _write(self, name: PurePosixPath, content: IO[bytes] | gzip.GzipFile) -> None:
        """Subfolders get numbers for names, so that no name can lead out of the folder."""
        subfolder = self._subfolders.setdefault(name.parent, len(self._subfolders))
        plain_name = _UNSAFE_IN_A_NAME.sub("_", name.name).rstrip(". ") or "_"
        path = self.folder / str(subfolder) / plain_name
        if path.exists():
            raise InputError(f"the archive holds two files called {plain_name[:80]}")
        self._store(path, b"")
        while piece := content.read(_PIECE_BYTES):
            self._byte_count += len(piece)
            if self._byte_count > self._most_bytes:
                limit = f"{self._most_bytes >> 20:,} MB"
                raise InputError(f"the archive holds over {limit}: unpack it if you trust it")
            self._store(path, piece)
        if not plain_name.startswith("._"):  # macOS adds one of these for every file
            self.files.append(path)

    def _store(self, path: Path, piece: bytes) -> None:
        try:
            path.parent.mkdir(exist_ok=True)
            with path.open("ab") as file:
                file.write(piece)
        except OSError as error:
            raise StorageError(
                f"Cannot unpack into {unpacked_folder()}: {reason_for(error)}"
            ) from error


def _members(archive: Path) -> Generator[tuple[str, IO[bytes] | gzip.GzipFile], None, None]:
    """The name and content of each regular file. Links are never made."""
    with archive.open("rb") as file:
        is_zip = file.read(4) in _ZIP_MARKS
        file.seek(0)
        if is_zip:
            yield from _zip_members(file)
            return
        with gzip.open(file) as content:
            is_tar = content.read(262)[257:] == b"ustar"
            content.seek(0)
            if not is_tar:
                yield archive.stem, content
                return
            with tarfile.open(fileobj=content, mode="r|") as tar:
                for member in tar:
                    if member.isfile() and (inner := tar.extractfile(member)):
                        yield member.name, inner
            # The checksum comes last, after what little padding the tar file has.
            content.read(_PIECE_BYTES)


def _zip_members(file: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(file) as archive:
        for member in archive.infolist():
            if member.flag_bits & 1:
                raise InputError("the archive has a password: unpack it first")
            # Other methods unpack in memory, where no limit could stop them.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the archive is compressed in an unusual way: unpack it first")
            if not member.filename.endswith("/"):
                with archive.open(member) as content:
                    yield member.filename, content
