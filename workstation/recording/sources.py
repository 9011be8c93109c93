"""Finding the reader for a file, and blaming the right party when reading fails."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from workstation.errors import ConfigError, InputError, PluginError, WorkstationError, reason_for
from workstation.hookspecs import Reader
from workstation.model.arrays import Floats
from workstation.model.source import Source
from workstation.registry import registry

_FOREIGN = {
    b"PK\3\4": "a ZIP archive or a workbook: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document: save it as CSV",
    b"\x1f\x8b": "a gzip archive: unpack it",
    b"%PDF-": "a PDF, which holds no samples that can be read",
    b"<?xml": "XML, which is not read: export the recording as EDF or CSV",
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
        start = file.read(8)
    if not start:
        raise InputError("the file is empty")
    for mark, kind in _FOREIGN.items():
        if start.startswith(mark):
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
