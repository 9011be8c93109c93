"""Keeping the cache within its size. Reviews live elsewhere, and nothing here can reach them."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

from workstation.cache.store import PLAIN_SUFFIX, SUFFIX
from workstation.files import PARTIAL, written_whole
from workstation.home import cache_folder, settings_folder

DEFAULT_LIMIT_BYTES = 20 * 10**9
# Another window or batch may be at work on a file as recent as this.
_IN_USE_S = 120.0
_ABANDONED_S = 3600.0
_REST_S_PER_FILE = 0.001
_next_trim_s = 0.0


def limit_bytes() -> int:
    try:
        return int(_limit_file().read_text())
    except (OSError, ValueError):
        return DEFAULT_LIMIT_BYTES


def set_limit(size_bytes: int) -> None:
    with written_whole(_limit_file()) as temporary:
        temporary.write_text(str(size_bytes))


def used_bytes() -> int:
    return sum(size for _, size, _ in _files())


def trim_if_due(needed_since: float) -> None:
    """Listing thousands of files takes longer than analysing a strip, so a batch does it seldom."""
    if time.monotonic() >= _next_trim_s:
        trim(needed_since)


def trim(needed_since: float | None = None) -> None:
    """Remove the files used longest ago, but none that was used after a Unix time."""
    global _next_trim_s
    files = _files()
    _next_trim_s = time.monotonic() + len(files) * _REST_S_PER_FILE
    excess = sum(size for _, size, _ in files) - limit_bytes()
    now = time.time()
    spared_from = now if needed_since is None else needed_since - _IN_USE_S
    for used_at, size, path in files:
        partial = path.suffix == PARTIAL
        if used_at < now - _ABANDONED_S if partial else excess > 0 and used_at <= spared_from:
            with suppress(OSError):
                path.unlink()
                excess -= size
    remove_unpacked()


def clear() -> None:
    remove_unpacked(_IN_USE_S)
    for used_at, _, path in _files():
        if path.suffix != PARTIAL or used_at < time.time() - _IN_USE_S:
            with suppress(OSError):
                path.unlink()


def unpacked_folder() -> Path:
    """It has a folder for each archive that is being read."""
    return cache_folder() / "unpacked"


def remove_unpacked(idle_s: float = _ABANDONED_S) -> None:
    """A process that was killed leaves its folder, which holds patient data."""
    for folder in unpacked_folder().glob("*"):
        with suppress(OSError):
            if folder.stat().st_mtime < time.time() - idle_s:
                shutil.rmtree(folder)


def _files() -> list[tuple[float, int, Path]]:
    found = []
    for path in cache_folder().iterdir():
        if path.suffix in (SUFFIX, PLAIN_SUFFIX, PARTIAL):
            with suppress(OSError):
                status = path.stat()
                found.append((status.st_mtime, status.st_size, path))
    return sorted(found)


def _limit_file() -> Path:
    return settings_folder() / "cache-limit-bytes"
