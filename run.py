"""Sets ECG Workstation up in .venv beside this file, and runs it. It needs nothing but Python.

python run.py             the window on a sample; without a display, the sample's report
python run.py test ...    the tests; further arguments go to pytest
python run.py check       ruff, mypy and import-linter
python run.py ...         anything else goes to ecg-workstation
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
OLDEST_PYTHON = (3, 11)
NO_DISPLAY = 3
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"ECG Workstation needs Python 3.11 or later, and this is {sys.version.split()[0]}."
        )
    if arguments[:1] == ["test"]:
        install("test")
        spread = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
        return call(["pytest", *spread, *arguments[1:]], ROOT)
    if arguments == ["check"]:
        install("test,lint")
        return max(call(check, ROOT) for check in CHECKS)
    install("")
    code = call(["ecg-workstation", *(arguments or ["demo"])])
    if arguments or code != NO_DISPLAY:
        return code
    print("Writing the sample's report instead.", flush=True)
    sample, report = ROOT / "sample_data" / "synthetic-holter.hea", ROOT / "sample-report.pdf"
    return call(["ecg-workstation", "report", str(sample), "--out", str(report)])


def install(extras: str) -> None:
    """Does nothing while the project's place and its dependencies stay as they are."""
    project = f"{ROOT}[{extras}]" if extras else str(ROOT)
    digest = hashlib.sha256(project.encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extras or 'program'}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {ENVIRONMENT}; this takes a minute or two.", file=sys.stderr)
    pip = [str(PROGRAMS / "python"), "-m", "pip", "--disable-pip-version-check"]
    has_pip = any(PROGRAMS.glob("pip*")) and not subprocess.call(
        [*pip, "-V"], stdout=subprocess.DEVNULL
    )
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", str(ENVIRONMENT)]):
        sys.exit("Cannot make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    if subprocess.call([*pip, "install", "--quiet", "--editable", project]):
        sys.exit("The installation failed, for the reason above. Run this again to go on with it.")
    stamp.write_text(digest)


def call(command: list[str], folder: Path | None = None) -> int:
    try:
        return subprocess.call([str(PROGRAMS / command[0]), *command[1:]], cwd=folder)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
