"""The version of the program, and the files that come with it."""

from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def program_version() -> str:
    return version("ecg-workstation")


def resource(name: str) -> Path:
    """A file or folder under `resources`."""
    return _folder("resources") / name


def samples() -> dict[str, Path]:
    """The synthetic sample recordings, by kind."""
    folder = _folder("sample_data")
    return {kind: folder / f"synthetic-{kind}.hea" for kind in ("holter", "stress")}


@cache
def _folder(name: str) -> Path:
    # A wheel holds these inside the package, and a checkout beside it.
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
