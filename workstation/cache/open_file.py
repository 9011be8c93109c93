"""A cache file that is held open, for reading a part at a time."""

import mmap
import os
import weakref
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from workstation.cache import store
from workstation.cache.packing import Bytes


class OpenFile:
    def __init__(self, path: Path) -> None:
        self.hdf5 = store.opened(path)
        self._datasets: dict[str, h5py.Dataset] = {}
        self._plain = path.open("rb", buffering=0)
        weakref.finalize(self, self._plain.close)
        self.inode = os.fstat(self._plain.fileno()).st_ino
        """Tells it from a file that is later given its name."""

    def columns(self, name: str, start: int, stop: int) -> Any:
        """Its dataset is kept, since opening one takes longer than reading from it."""
        if name not in self._datasets:
            self._datasets[name] = self.hdf5[name]
        return self._datasets[name][..., start:stop]

    def mapped(self, offset: int, size: int) -> Bytes:
        """The file's own bytes, without a copy."""
        before = offset % mmap.ALLOCATIONGRANULARITY
        pages = mmap.mmap(
            self._plain.fileno(), before + size, offset=offset - before, access=mmap.ACCESS_READ
        )
        return np.frombuffer(pages, np.uint8, size, before)

    def close(self) -> None:
        self.hdf5.close()
        self._plain.close()
