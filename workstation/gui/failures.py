"""What goes wrong is told in one plain sentence, and the details go to a log file."""

import logging
from contextlib import suppress
from pathlib import Path

from workstation.errors import StorageError, WorkstationError
from workstation.home import settings_folder

_LOG_LIMIT_BYTES = 2_000_000


def log_path() -> Path:
    return settings_folder() / "window.log"


def explained(error: BaseException) -> str:
    """The sentence to show for an error, which is logged with its traceback."""
    with suppress(OSError, StorageError):
        _log(error)
    if not isinstance(error, WorkstationError):
        return "Something went wrong, but your review is saved. Help ▸ Show Log has the details."
    sentence = str(error)
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


def _log(error: BaseException) -> None:
    path = log_path()
    if path.exists() and path.stat().st_size > _LOG_LIMIT_BYTES:
        path.replace(path.with_suffix(".old.log"))
    details = (type(error), error, error.__traceback__)
    record = logging.LogRecord(__name__, logging.ERROR, "", 0, "%s", (error,), details)
    with path.open("a", encoding="utf-8") as file:
        print(logging.Formatter("%(asctime)s %(message)s").format(record), file=file)
