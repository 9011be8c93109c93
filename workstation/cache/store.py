"""One cache file a key. Everything in it is checksummed, and damage counts as absence."""

import hashlib
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import msgspec
import numpy as np
from numpy.typing import NDArray

from workstation.errors import StorageError, reason_for
from workstation.files import written_whole
from workstation.home import cache_folder

SUFFIX, PLAIN_SUFFIX = ".h5", ".small"
HDF5_ERRORS = (OSError, KeyError, RuntimeError, ValueError)
# Raise it when the files' layout changes, or what the workstation itself computes into them.
_LAYOUT = 12
_CHUNK_VALUES = 1 << 15
_LARGE_BYTES = 1 << 20
_SMALL_BYTES = 1 << 16
_ALIGNMENT_BYTES = 64
"""So that a large array can be used where it lies in the file."""
_SAMPLE_SIZE = 1000
_CHECKSUM_BYTES = 4
_JSON = json.JSONEncoder(sort_keys=True, default=float)

Arrays = Mapping[str, NDArray[Any]]


def key_of(*parts: object) -> str:
    """A digest of arrays and JSON values."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(str(part.shape).encode())
            digest.update(part.tobytes())
        else:
            digest.update(f"[{_JSON.encode(part)}]".encode())
    return digest.hexdigest()[:32]


def path_of(key: str, suffix: str = SUFFIX) -> Path:
    return cache_folder() / f"{key}-{_LAYOUT}{suffix}"


def has(key: str) -> bool:
    return path_of(key, PLAIN_SUFFIX).exists() or path_of(key).exists()


def opened(path: Path) -> h5py.File:
    # Files never change once they are in place, so readers need no lock.
    return h5py.File(path, "r", locking=False)


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


@contextmanager
def writing(key: str) -> Iterator[h5py.File]:
    with written_whole(path_of(key), private=True, durable=False) as temporary:
        file = _created(temporary)
        try:
            yield file
        except BaseException:
            with suppress(*HDF5_ERRORS):
                file.close()
            raise
        try:
            file.close()
        except RuntimeError as error:
            raise StorageError(f"Cannot write to {cache_folder()}: {reason_for(error)}") from error


def put(file: h5py.Group, arrays: Arrays, facts: Mapping[str, Any]) -> None:
    """Store arrays, and facts that are JSON values."""
    _put_bytes(file, "facts", np.frombuffer(_facts_and_small_arrays(arrays, facts), np.uint8))
    for name, array in arrays.items():
        if array.nbytes > _SMALL_BYTES:
            # HDF5 has no type for numpy's text.
            is_text = array.dtype.kind == "U"
            stored = np.ascontiguousarray(array).view(np.uint32) if is_text else array
            _put_bytes(file, f"arrays/{name}", stored)


def get(file: h5py.Group) -> tuple[Arrays, dict[str, Any]]:
    return _decoded(file["facts"][()].tobytes(), file)


def save(key: str, arrays: Arrays, facts: Mapping[str, Any]) -> None:
    """Small arrays alone go into a plain file, which is ten times as quick to open as HDF5."""
    if any(array.nbytes > _SMALL_BYTES for array in arrays.values()):
        with writing(key) as file:
            put(file, arrays, facts)
    else:
        content = _facts_and_small_arrays(arrays, facts)
        with written_whole(path_of(key, PLAIN_SUFFIX), private=True, durable=False) as temporary:
            temporary.write_bytes(_checksum(content) + content)


def load(key: str) -> tuple[Arrays, dict[str, Any]] | None:
    """What `save` or `put` stored, or None when it is absent or damaged."""
    for path, read in (path_of(key, PLAIN_SUFFIX), _read_plain), (path_of(key), _read_hdf5):
        try:
            stored = read(path)
        except FileNotFoundError:
            continue
        except HDF5_ERRORS:
            discard(path)
            continue
        mark_used(path)
        return stored
    return None


def sparse(file: h5py.File, name: str, shape: tuple[int, ...]) -> h5py.Dataset:
    """Floats to fill along the last axis. What is never written takes no room, and reads as NaN."""
    *rows, length = shape
    chunks = (*rows, min(length, _CHUNK_VALUES // int(np.prod(rows))))
    return file.create_dataset(name, shape, "<f4", chunks=chunks, fletcher32=True, fillvalue=np.nan)


def mark_used(path: Path) -> None:
    """The files that were used longest ago are the first to go."""
    with suppress(OSError):
        os.utime(path)


def _created(path: Path) -> h5py.File:
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    # This file format has checksums on its metadata.
    access.set_libver_bounds(h5py.h5f.LIBVER_V110, h5py.h5f.LIBVER_LATEST)
    access.set_file_locking(False, False)
    access.set_alignment(_SMALL_BYTES, _ALIGNMENT_BYTES)
    # No write may wait in a buffer, of chunks or of small pieces. If it met a full disk as its
    # dataset was closed, no error would be raised, and HDF5 would crash later.
    elements, slots, _, preemption = access.get_cache()
    access.set_cache(elements, slots, 0, preemption)
    access.set_sieve_buf_size(0)
    return h5py.File(h5py.h5f.create(os.fsencode(path), h5py.h5f.ACC_TRUNC, fapl=access))


def _read_plain(path: Path) -> tuple[Arrays, dict[str, Any]]:
    whole = path.read_bytes()
    if whole[:_CHECKSUM_BYTES] != _checksum(content := whole[_CHECKSUM_BYTES:]):
        raise ValueError("The file fails its checksum")
    return _decoded(content, {})


def _read_hdf5(path: Path) -> tuple[Arrays, dict[str, Any]]:
    with opened(path) as file:
        return get(file)


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


def _facts_and_small_arrays(arrays: Arrays, facts: Mapping[str, Any]) -> bytes:
    layout = {name: (array.dtype.str, array.shape) for name, array in arrays.items()}
    small = {name: a.tobytes() for name, a in arrays.items() if a.nbytes <= _SMALL_BYTES}
    return msgspec.msgpack.encode([json.dumps([layout, facts]), small])


def _decoded(content: bytes, datasets: Mapping[str, Any]) -> tuple[Arrays, dict[str, Any]]:
    text, small = msgspec.msgpack.decode(content)
    layout, facts = json.loads(text)

    def array(name: str, dtype: str) -> NDArray[Any]:
        if name in small:
            return np.frombuffer(bytearray(small[name]), dtype)
        return datasets[f"arrays/{name}"][()].view(dtype)

    arrays = {name: array(name, dtype).reshape(shape) for name, (dtype, shape) in layout.items()}
    return arrays, facts


def _put_bytes(file: h5py.Group, name: str, array: NDArray[Any]) -> None:
    flat = array.ravel()
    chunks = (min(flat.size, 1 << 18),)
    packing = "lzf" if _is_repetitive(flat) else None
    file.create_dataset(name, data=flat, compression=packing, chunks=chunks, fletcher32=True)


def _is_repetitive(flat: NDArray[Any]) -> bool:
    """As a large table is that spans a long gap, or holds labels. Others pack slowly and badly."""
    sample = flat[:: max(flat.size // _SAMPLE_SIZE, 1)]
    return flat.nbytes > _LARGE_BYTES and len(np.unique(sample)) < _SAMPLE_SIZE / 4
