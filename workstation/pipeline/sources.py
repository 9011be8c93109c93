"""Finding the reader for a file, and blaming the right party when reading fails."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from workstation.errors import InputError, PluginError, WorkstationError, reason_for
from workstation.hookspecs import Reader
from workstation.model.arrays import Floats
from workstation.model.source import Source
from workstation.pipeline.registry import registry


def reader_for(path: Path) -> Reader:
    readers = sorted(registry().methods("reader").values(), key=lambda reader: reader.is_fallback)
    failure = None
    for reader in readers:
        try:
            with _reading(reader.name):
                if reader().recognises(path):
                    return reader()
        except WorkstationError as error:
            failure = failure or error
    if not path.exists():
        raise InputError("there is no such file")
    if path.is_dir():
        raise InputError("this is a folder, not a recording")
    with _reading(""), path.open("rb") as file:
        if not file.read(1):
            raise InputError("the file is empty")
    names = ", ".join(reader.name for reader in readers)
    raise failure or InputError(f"this is not a recording in a known format ({names})")


def open_source(reader: Reader, path: Path, fs_hz: float | None) -> Source:
    """The reader's source, with every read checked."""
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
