"""Where the program keeps its own files. They hold patient data, so only their owner reads them."""

import os
from pathlib import Path

import platformdirs

from workstation.errors import StorageError, reason_for

_NAME = "ecg-workstation"


def cache_folder() -> Path:
    return _private("cache", platformdirs.user_cache_path(_NAME, appauthor=False))


def reviews_folder() -> Path:
    return _private("reviews", platformdirs.user_data_path(_NAME, appauthor=False))


def settings_folder() -> Path:
    """Preferences, the list of recent recordings and the log."""
    return _private("settings", platformdirs.user_data_path(_NAME, appauthor=False))


def downloads_folder() -> Path:
    return _private("downloads", platformdirs.user_data_path(_NAME, appauthor=False))


def _private(name: str, usual_parent: Path) -> Path:
    folder = Path(os.environ.get("ECG_WORKSTATION_HOME") or usual_parent).absolute() / name
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        remedy = "set ECG_WORKSTATION_HOME to a folder that can be written"
        raise StorageError(f"Cannot create {folder}: {reason_for(error)}; {remedy}") from error
    return folder
