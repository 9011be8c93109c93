"""Runs whenever the Python of the Windows folder starts, so also in each worker process."""

import os
import sys
from pathlib import Path

_PYTHON = Path(sys.executable).parent

# SQLite, OpenSSL and the like lie here.
os.add_dll_directory(str(_PYTHON / "Library" / "bin"))
# Python imports from a wheel as it is, so a plugin needs no installing.
sys.path += map(str, sorted((_PYTHON.parent / "plugins").glob("*.whl")))
