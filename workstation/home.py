"""Where the program keeps its own files. They hold patient data, so only their owner reads them."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs

from workstation.errors import StorageError, reason_for

_NAME = "ecg-workstation"


def cache_folder() -> Path:
    return _private("cache", platformdirs.user_cache_path)


def reviews_folder() -> Path:
    return _private("reviews", platformdirs.user_data_path)


def settings_folder() -> Path:
    """Preferences, the list of recent recordings and the log."""
    return _private("settings", platformdirs.user_data_path)


def downloads_folder() -> Path:
    return _private("downloads", platformdirs.user_data_path)


def _private(name: str, usual_parent: Callable[..., Path]) -> Path:
    parent = os.environ.get("ECG_WORKSTATION_HOME") or usual_parent(_NAME, appauthor=False)
    if os.path.isdir(folder := Path(parent, name).absolute()):  # noqa: PTH112, as it never raises
        return folder
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        remedy = "set ECG_WORKSTATION_HOME to a folder that can be written"
        raise StorageError(f"Cannot create {folder}: {reason_for(error)}; {remedy}") from error
    return folder
