"""Finding the reader for a file, and blaming the right party when reading fails."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from workstation.errors import ConfigError, InputError, PluginError, WorkstationError, reason_for
from workstation.hookspecs import Reader
from workstation.model.arrays import Floats
from workstation.model.source import Source
from workstation.recording.archives import Unpacked, is_archive
from workstation.registry import registry

SUFFIXES = (
    ".hea", ".edf", ".bdf", ".ecg", ".dcm", ".scp", ".xml", ".mat",
    ".csv", ".tsv", ".txt", ".xlsx", ".zip", ".gz", ".tgz",
)  # fmt: skip
"""The usual ones, for a file dialog. A reader goes by the content."""
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
"""Beside a recording, a file with one of these is more often a list or a note."""

_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an older Office document: save it as XLSX or CSV",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": "an archive other than zip or gzip: unpack it",
    rb"%PDF-": "a PDF, which holds no samples that can be read",
    rb"(\xef\xbb\xbf)?<\?xml|\xff\xfe<\0\?": "XML, but no ECG of HL7, GE MUSE or Philips",
    rb"(?s).{128}DICM": "DICOM, but an image or a document with no waveform",
}


def reader_for(path: Path) -> Reader:
    readers = registry().methods("reader").values()
    failures: list[WorkstationError] = []

    def first_to_recognise(*, is_fallback: bool) -> Reader | None:
        for reader in readers:
            try:
                with _reading(reader.name):
                    if reader.is_fallback == is_fallback and reader().recognises(path):
                        return reader()
            except WorkstationError as error:  # one broken reader must not stop the others
                failures.append(error)
        return None

    if found := first_to_recognise(is_fallback=False):
        return found
    with _reading(""):
        if is_archive(path):
            return ArchiveReader()
        _refuse_what_is_no_recording(path)
    if found := first_to_recognise(is_fallback=True):
        return found
    names = ", ".join(reader.name for reader in readers)
    unknown = InputError(f"this is not a recording in a known format ({names})")
    raise failures[0] if failures else unknown


def _refuse_what_is_no_recording(path: Path) -> None:
    if not path.exists():
        raise InputError("there is no such file")
    if path.is_dir():
        raise InputError("this is a folder, not a recording")
    if not path.is_file():  # opening a pipe would wait for ever
        raise InputError("this is a pipe or a device: save the recording as a file")
    with path.open("rb") as file:
        start = file.read(132)
    if not start:
        raise InputError("the file is empty")
    for mark, kind in _FOREIGN.items():
        if re.match(mark, start):
            raise InputError(f"this is {kind}")


def open_source(reader: Reader, path: Path, fs_hz: float | None) -> Source:
    """The reader's source, with every read checked."""
    if fs_hz is not None and not 0 < fs_hz < math.inf:
        raise ConfigError(f"--fs must be a rate in Hz above zero, not {fs_hz:g}")
    with _reading(reader.name):
        source = reader.open(path, fs_hz)
        if not isinstance(source, Source):
            raise TypeError("open must return a Source")

    def read(first: int, stop: int) -> Sequence[Floats]:
        with _reading(reader.name):
            arrays = [np.asarray(values) for values in source.read(first, stop)]
            shapes = [((stop - first) * c.samples_per_frame,) for c in source.channels]
            if [values.shape for values in arrays] != shapes:
                raise ValueError(f"read must return arrays of the shapes {shapes}")
            return arrays

    return replace(source, read=read)


class ArchiveReader(Reader):
    """The one recording in a zip or gzip archive, in the format of any other reader."""

    name = "archive"

    @property
    def version(self) -> str:  # type: ignore[override]
        return " ".join(f"{n} {each.version}" for n, each in registry().methods("reader").items())

    def recognises(self, path: Path) -> bool:
        return is_archive(path)

    def open(self, path: Path, fs_hz: float | None) -> Source:
        unpacked = Unpacked(path)
        try:
            source = _only_recording(unpacked.files, fs_hz)
            if not all(f.resolve().is_relative_to(unpacked.folder.resolve()) for f in source.files):
                raise InputError("the recording in the archive names a file outside it")
        except BaseException:
            unpacked.remove()
            raise

        def read(first: int, stop: int) -> Sequence[Floats]:
            unpacked.mark_used()
            return source.read(first, stop)

        return replace(source, read=read, files=(path,))


def _only_recording(files: list[Path], fs_hz: float | None) -> Source:
    """Of several, none is picked: they may be of different patients."""
    others, tables = [], []
    for file in sorted(files):
        with suppress(InputError):
            reader = reader_for(file)
            is_lone_text = reader.is_fallback and len(files) == 1
            if file.suffix.lower() in (*TABLE_SUFFIXES, ".xlsx") or is_lone_text:
                tables.append((file, reader))
            elif not (reader.is_fallback or isinstance(reader, ArchiveReader)):
                others.append((file, reader))
    found: dict[Path, Source] = {}
    parts: set[Path] = set()
    failures: dict[Path, InputError] = {}
    for file, reader in others or tables:
        try:
            if file not in parts and not isinstance(reader, ArchiveReader):
                with named_errors(file):
                    source = open_source(reader, file, fs_hz)
                found[source.files[0]] = source
                parts.update(source.files[1:])
        except InputError as error:
            failures[file] = error
    mains = [file for file in found if file not in parts]
    # A damaged recording counts too, unlike a table that turns out to be a note.
    damaged = [f for f in failures if others and f not in parts and f.suffix != ".dat"]
    if mains and len(mains + damaged) > 1:
        names = ", ".join(file.name[:40] for file in (mains + damaged)[:3])
        raise InputError(f"the archive holds several recordings, such as {names}: unpack it first")
    if not mains:
        raise next(iter(failures.values()), InputError("the archive holds no readable recording"))
    return found[mains[0]]


@contextmanager
def named_errors(path: Path) -> Iterator[None]:
    """Puts the file's name in front of what is wrong with it."""
    try:
        yield
    except (InputError, PluginError) as error:
        raise type(error)(f"{path.name or path}: {error}") from error


@contextmanager
def _reading(reader_name: str) -> Iterator[None]:
    try:
        yield
    except WorkstationError:
        raise
    except OSError as error:
        raise InputError(f"cannot be read: {reason_for(error)}") from error
    except (Exception, SystemExit) as error:
        raise PluginError(f"the reader {reader_name} failed: {reason_for(error)}") from error
