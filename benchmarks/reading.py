"""The CPU time to read and to import 24 hours of two leads in WFDB format 212."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from workstation.recording.importer import open_recording
from workstation.recording.sources import open_source, reader_for
from workstation.threads import PIECE_VALUES

FS_HZ = 250
FRAMES = 86_400 * FS_HZ


def written(folder: Path) -> Path:
    """Noise costs as much to read as an ECG. Such small bytes never mark a missing sample."""
    octets = np.random.default_rng(0).integers(0, 8, 3 * FRAMES, np.uint8)
    octets.tofile(folder / "day.dat")
    header = folder / "day.hea"
    header.write_text(f"day 2 {FS_HZ} {FRAMES}\n" + "day.dat 212 200 11 1024\n" * 2)
    return header


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ECG_WORKSTATION_HOME"] = folder
        header = written(Path(folder))
        source = open_source(reader_for(header), header, None)
        step = PIECE_VALUES // 2
        began_s = time.process_time()
        for first in range(0, FRAMES, step):
            source.read(first, min(first + step, FRAMES))
        read_s = time.process_time()
        open_recording(header)
        print(f"read: {read_s - began_s:.2f} s of CPU")
        print(f"read, identify and cache: {time.process_time() - read_s:.2f} s of CPU")


if __name__ == "__main__":
    main()
