"""What the window remembers from one run to the next."""

from typing import TypeVar

from PyQt6.QtCore import QSettings

from workstation.home import settings_folder

_T = TypeVar("_T")


def recall(name: str, default: _T) -> _T:
    """The default stands in for a value that is missing, or is not of the default's type."""
    try:
        return _settings().value(name, default, type(default))
    except TypeError:
        return default


def remember(name: str, value: object) -> None:
    _settings().setValue(name, value)


def _settings() -> QSettings:
    return QSettings(str(settings_folder() / "window.ini"), QSettings.Format.IniFormat)
