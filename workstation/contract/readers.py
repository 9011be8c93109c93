"""The contract of a reader: the same samples in any pieces, and a clear error for a bad file."""

import shutil
import tempfile
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from workstation.contract.cases import checking
from workstation.errors import InputError
from workstation.hookspecs import Reader
from workstation.recording.sources import open_source

_MOST_FRAMES = 100_000


def check_reader(reader: Reader, sample: Path) -> None:
    with checking("the sample"):
        if not reader.recognises(sample):
            raise AssertionError("it is not recognised")
        source = open_source(reader, sample, None)
        count = min(source.frame_count, _MOST_FRAMES)
        whole = source.read(0, count)
    with checking("the sample read in pieces"):
        cuts = sorted({0, 1, count // 3, count // 2 + 1, count})
        parts = [source.read(start, stop) for start, stop in pairwise(cuts)]
        for number, channel in enumerate(whole):
            np.testing.assert_array_equal(np.concatenate([part[number] for part in parts]), channel)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in source.files:
            shutil.copyfile(file, folder / file.name)
        copy = folder / source.files[0].name
        content = copy.read_bytes()
        with checking("a path that does not exist"), suppress(InputError):
            if reader.recognises(folder / "absent"):
                raise AssertionError("it is recognised")
        damaged = {
            "an empty file": b"",
            "a foreign file": bytes(range(256)) * 8,
            "a file cut in its header": content[:20],
            "a file cut short": content[: len(content) * 2 // 3],
        }
        for case, damaged_content in damaged.items():
            copy.write_bytes(damaged_content)
            with checking(case), suppress(InputError):
                if reader.recognises(copy) and (cut := open_source(reader, copy, None)).frame_count:
                    cut.read(max(cut.frame_count - _MOST_FRAMES, 0), cut.frame_count)
