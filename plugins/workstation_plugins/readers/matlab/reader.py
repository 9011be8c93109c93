"""The reader of a matrix, with the rate, names and gains of the .info file beside it."""

import re
from pathlib import Path

import numpy as np

from workstation import Floats, InputError, Reader, Source
from workstation_plugins.readers.binary import decoded, head, physical
from workstation_plugins.readers.channels import classified
from workstation_plugins.readers.limb_leads import with_twelve_leads
from workstation_plugins.readers.matlab.matrix import is_level_4, is_level_5, read_matrix
from workstation_plugins.readers.wfdb.header import NUMBER, start_of

_LONGEST_INFO_BYTES = 1 << 16
_RATE = re.compile(rf"Sampling frequency:\s*({NUMBER})\s*Hz")
_SHAPE = re.compile(r"has (\d{1,9}) rows? .*? and (\d{1,18}) columns?")
_START = re.compile(r"Start: *\[(.*?)\]")
_SIGNAL = re.compile(
    rf"^\d+[\t ]+(\S.*?)[\t ]+({NUMBER})[\t ]+({NUMBER})[\t ]+(\S+)\s*$", re.MULTILINE
)
_INVALID = -32768


class MatlabReader(Reader):
    """A MATLAB matrix with PhysioNet's .info file. One with a .hea file is a WFDB record."""

    name = "matlab"

    def recognises(self, path: Path) -> bool:
        matrix = _matrix_file(path)
        return is_level_5(matrix) or is_level_4(matrix)

    def open(self, path: Path, fs_hz: float | None) -> Source:
        path = _matrix_file(path)
        info = _beside(path, ".info")
        if not info.is_file():
            raise InputError(
                f"a MATLAB file needs {info.name} or {path.stem}.hea beside it, "
                "for its rate and scale"
            )
        text = decoded(head(info, _LONGEST_INFO_BYTES)).replace("\r", "\n")
        if not (signals := _SIGNAL.findall(text)):
            raise InputError(f"{info.name} lists no signals")
        matrix = read_matrix(path, len(signals))
        shape, rate, start = (each.search(text) for each in (_SHAPE, _RATE, _START))
        if shape and tuple(map(int, shape.groups())) != matrix.shape:
            raise InputError(f"{info.name} describes another matrix: their sizes differ")

        def read(first: int, stop: int) -> list[Floats]:
            with np.errstate(all="ignore"):
                return [
                    physical(row[first:stop], float(base), float(gain) or 1, _INVALID)
                    for row, (_, gain, base, _) in zip(matrix, signals, strict=True)
                ]

        source = Source(
            channels=classified(
                [name for name, *_ in signals],
                [unit if float(gain) else None for _, gain, _, unit in signals],
                ecg_format=True,
            ),
            frame_rate_hz=(float(rate[1]) or None) if rate else None,
            frame_count=matrix.shape[1],
            read=read,
            files=(path, info),
            started=start_of(start[1]) if start else None,
        )
        return with_twelve_leads(source)


def _matrix_file(path: Path) -> Path:
    return _beside(path, ".mat") if path.suffix.lower() == ".info" else path


def _beside(path: Path, suffix: str) -> Path:
    in_capitals = path.with_suffix(suffix.upper())
    usual = path.with_suffix(suffix)
    return in_capitals if in_capitals.is_file() and not usual.is_file() else usual
