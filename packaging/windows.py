"""Builds a folder that runs on 64-bit Windows with nothing installed. It needs pip and micromamba.

python packaging/windows.py [FOLDER] [--extras test] [--also REQUIREMENT...]
"""

import argparse
import io
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PYTHON = "3.11"
# The newest Qt that runs under Debian's Wine, so that what is shipped is what was tried.
QT = ("PyQt6==6.7.1", "PyQt6-Qt6==6.7.3")
# pip picks dependencies for the system that it runs on, and would miss these.
ONLY_ON_WINDOWS = ("colorama", "tzdata")
# Each program's name, the stub that starts it, and its Python. The first opens no console.
LAUNCHERS = (("ECG Workstation", "w64", "pythonw"), ("ecg-workstation", "t64", "python"))
MAIN = "import sys\nfrom workstation.cli import main\nsys.exit(main())\n"
NOT_SHIPPED = ("conda-meta", "include", "libs", "Scripts", "Tools", "Lib/site-packages/bin")


def build(folder: Path, extras: str, also: list[str]) -> None:
    python = folder / "python"
    packages = python / "Lib" / "site-packages"
    install_python(python)
    install_program(packages, extras, also)
    for name in NOT_SHIPPED:
        shutil.rmtree(python / name, ignore_errors=True)
    for symbols in list(python.rglob("*.pdb")):
        symbols.unlink()
    shutil.copy(HERE / "sitecustomize.py", packages)
    for name, stub, interpreter in LAUNCHERS:
        (folder / f"{name}.exe").write_bytes(launcher(packages, stub, interpreter))
    (folder / "plugins").mkdir()
    shutil.copy(HERE / "README.txt", folder)
    shutil.copy(HERE.parent / "LICENSE", folder / "LICENSE.txt")


def install_python(python: Path) -> None:
    where = ["--prefix", python, "--platform", "win-64", "--channel", "conda-forge"]
    copied = ["--always-copy", "--no-pyc"]
    run("micromamba", "create", "--yes", "--quiet", *where, *copied, f"python={PYTHON}")
    # Run on Linux, micromamba puts its pip in lib, and on Windows that is the folder Lib.
    if (stray := python / "lib").exists() and not stray.samefile(python / "Lib"):
        shutil.rmtree(stray)


def install_program(packages: Path, extras: str, also: list[str]) -> None:
    pip = [sys.executable, "-m", "pip", "--quiet"]
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["ECG_WORKSTATION_FOR_WINDOWS"] = "1"
        run(*pip, "wheel", "--no-deps", "--wheel-dir", temporary, HERE.parent)
        [wheel] = Path(temporary).glob("*.whl")
        wanted = [f"{wheel}[{extras}]" if extras else wheel, "pip", *QT, *ONLY_ON_WINDOWS, *also]
        target = ["--target", packages, "--platform", "win_amd64", "--python-version", PYTHON]
        options = ["--only-binary=:all:", "--upgrade", "--no-compile", "--no-warn-conflicts"]
        run(*pip, "install", *target, *options, *wanted)
    # It would name the temporary folder of the machine that built this.
    for origin in packages.glob("*.dist-info/direct_url.json"):
        origin.unlink()


def launcher(packages: Path, stub: str, interpreter: str) -> bytes:
    """As pip makes a script's .exe, but with a relative path, so that the folder can be moved."""
    program = (packages / "pip" / "_vendor" / "distlib" / f"{stub}.exe").read_bytes()
    # With -I, no other Python's packages and no file in the current folder get imported.
    command = f"#!<launcher_dir>\\python\\{interpreter}.exe -I\n"
    with zipfile.ZipFile(script := io.BytesIO(), "w") as archive:
        archive.writestr("__main__.py", MAIN)
    return program + command.encode() + script.getvalue()


def run(*command: str | Path) -> None:
    if not shutil.which(command[0]):
        sys.exit(f"This needs {command[0]}, which is not installed.")
    if subprocess.call(command):
        sys.exit("The build failed, for the reason above.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("dist/ECG Workstation"))
    parser.add_argument("--extras", default="", help="of pyproject.toml, such as test or cluster")
    parser.add_argument("--also", nargs="+", default=[], help="further packages, such as plugins")
    arguments = parser.parse_args()
    if arguments.folder.exists():
        sys.exit(f"{arguments.folder} exists: remove it, or name another folder.")
    build(arguments.folder.absolute(), arguments.extras, arguments.also)
    print(f"Built {arguments.folder}")
