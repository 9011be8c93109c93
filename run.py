"""Sets ECG Workstation up in .venv beside this file, and runs it. It needs nothing but Python.

python run.py             the window on a sample; without a display, the sample's report
python run.py test ...    the tests; further arguments go to pytest
python run.py check       ruff, mypy and import-linter
python run.py ...         anything else goes to ecg-workstation
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
# Its pinned versions stay apart, so that the tests run on what users get.
CHECKING = ROOT / ".venv-check"
OLDEST_PYTHON = (3, 11)
NO_DISPLAY = 3
INSTALLED_FROM = (
    "pyproject.toml",
    "workstation_native/*.*",
    "workstation/**/*.c",
    "plugins/**/*.c",
)
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"ECG Workstation needs Python 3.11 or later, and this is {sys.version.split()[0]}."
        )
    if arguments[:1] == ["test"]:
        spread = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
        # The tests already use every core, and numpy's idle threads would spin beside them.
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
        # As in the program's workers: glibc would hand back each array's memory, and fetch it anew.
        os.environ.update(MALLOC_MMAP_THRESHOLD_="33554432", MALLOC_TRIM_THRESHOLD_="67108864")
        # They start many Pythons, each of which would otherwise compile the program again.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        return call([installed("test") / "pytest", *spread, *arguments[1:]], ROOT)
    if arguments == ["check"]:
        programs = installed("test,lint", CHECKING)
        return max(call([programs / name, *options], ROOT) for name, *options in CHECKS)
    program = installed("") / "ecg-workstation"
    code = call([program, *(arguments or ["demo"])])
    if arguments or code != NO_DISPLAY:
        return code
    print("Writing the sample's report instead.", flush=True)
    sample, report = ROOT / "sample_data" / "synthetic-holter.hea", ROOT / "sample-report.pdf"
    return call([program, "report", sample, "--out", report, "--overwrite"])


def installed(extras: str, environment: Path = ENVIRONMENT) -> Path:
    """The folder of its programs. It installs again when the project moves or its needs change."""
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    project = f"{ROOT}[{extras}]" if extras else str(ROOT)
    # Installing compiles the C files, and brings a compiler if the machine has none.
    needs = sorted(path for pattern in INSTALLED_FROM for path in ROOT.glob(pattern))
    digest = hashlib.sha256(b"".join([project.encode(), *map(Path.read_bytes, needs)])).hexdigest()
    stamp = environment / f"installed-{extras or 'program'}"
    afresh = ["--clear"] if is_beyond_repair(programs) else []
    if not afresh and stamp.exists() and stamp.read_text() == digest:
        return programs
    print(f"Installing into {environment}; this takes a minute or two.", file=sys.stderr)
    # Making it again is harmless, and mends one that was interrupted.
    if call([sys.executable, "-m", "venv", *afresh, environment]):
        sys.exit("Cannot make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", project]
    if call([programs / "python", *pip]):
        sys.exit("The installation failed, for the reason above. Run this again to go on with it.")
    stamp.write_text(digest)
    return programs


def is_beyond_repair(programs: Path) -> bool:
    """Whether an environment has lost its Python, or left the path that its programs name."""
    if not (settings := programs.parent / "pyvenv.cfg").exists():
        return False
    _, has_command, made_at = settings.read_text("utf-8").partition(" -m venv ")
    has_moved = bool(has_command) and str(programs.parent) not in made_at
    return has_moved or not shutil.which("python", path=programs)


def call(command: list[Path | str], folder: Path | None = None) -> int:
    try:
        return abs(subprocess.call(command, cwd=folder))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
