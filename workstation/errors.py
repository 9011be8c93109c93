"""Failures that a user can act on. Each message is one sentence that names the cause."""

import os


class WorkstationError(Exception):
    """Shown to the user as it is, without a traceback."""


class InputError(WorkstationError):
    """A recording or another file cannot be read."""


class MissingDetailError(InputError):
    """The file does not say something that only the user knows, such as its sampling rate."""


class ConfigError(WorkstationError):
    """A pipeline, a method's name or a parameter is wrong."""


class PluginError(WorkstationError):
    """A plugin raised or returned nonsense."""


class StorageError(WorkstationError):
    """Something could not be written, or what was stored cannot be read."""


class DamagedReviewError(StorageError):
    """A journal cannot be read. It stays as it is until the user asks to salvage it."""


class OtherPatientError(StorageError):
    """The review of these samples was made for another patient, so the user has to decide."""


class DamagedCacheError(StorageError):
    """A cache file could not be read. It has been removed, so trying again rebuilds it."""


class WouldOverwriteError(StorageError):
    """The file was not written for this recording, so the user has to agree first."""


class CancelledError(WorkstationError):
    """The user stopped the work."""


def reason_for(error: BaseException) -> str:
    """The cause of a failure on one line, without an errno or a temporary file's name."""
    if isinstance(error, PermissionError) and os.name == "nt":
        return "it is open in another program, or permission is denied"
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno).lower()
    text = " ".join(str(error).split())
    if isinstance(error, WorkstationError):
        return text
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
