"""The real recordings that benchmarks read, and a cache that they throw away."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock


def data_folder() -> Path:
    if not os.environ.get("ECG_DATA"):
        sys.exit("Set ECG_DATA to the folder of real recordings.")
    return Path(os.environ["ECG_DATA"])


def records(database: str) -> list[Path]:
    """The headers of one database. `ECG_LTST` may name an ltst folder that is already expanded."""
    folder = data_folder() / database
    if database == "ltst":
        folder = Path(os.environ.get("ECG_LTST") or _expanded_ltst().name)
    return sorted(folder.glob("*.hea"))


def patients(database: str, *, locked: bool) -> list[Path]:
    """Every fourth record is locked; in cinc2015, where neighbours may be one patient, by tens."""
    block = 10 if database == "cinc2015" else 1
    return [path for n, path in enumerate(records(database)) if (n // block % 4 == 3) == locked]


@contextmanager
def scratch_home() -> Iterator[Path]:
    """An empty cache and no reviews, so that figures come from today's code alone."""
    with (
        tempfile.TemporaryDirectory(prefix="ecg-benchmark-") as folder,
        mock.patch.dict(os.environ, ECG_WORKSTATION_HOME=folder),
    ):
        yield Path(folder)


@cache
def _expanded_ltst() -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory(prefix="ecg-ltst-")
    subprocess.run([sys.executable, data_folder() / "expand_ltst.py", folder.name], check=True)
    return folder
