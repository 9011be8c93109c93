"""Files that come with the program."""

from pathlib import Path


def resource(name: str) -> Path:
    """A file or folder under `resources`."""
    return _folder("resources") / name


def samples() -> dict[str, Path]:
    """The synthetic sample recordings, by kind."""
    folder = _folder("sample_data")
    return {kind: folder / f"synthetic-{kind}.hea" for kind in ("holter", "stress")}


def _folder(name: str) -> Path:
    # A wheel holds these inside the package, and a checkout beside it.
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
