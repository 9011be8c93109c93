"""Whether a window can open. Qt aborts the process when it cannot, so this is asked first."""

import ctypes
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

import click

_DEBIAN_PACKAGES = (
    "libxcb-cursor0 libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 "
    "libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0"
)


class NoDisplay(click.ClickException):
    exit_code = 3
    """`run.py` knows this code, and writes a report instead."""


def require_window() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    on_wayland = os.environ.get("WAYLAND_DISPLAY") and not platform
    on_x11 = platform == "xcb" or not (platform or on_wayland)
    remedy = "Run it on a desktop or through `ssh -X`; the other commands need no display."
    if on_x11 and not os.environ.get("DISPLAY"):
        raise NoDisplay(f"There is no display to open the window on. {remedy}")
    _require_library("lib/libQt6Widgets.so.6")
    if on_x11:
        _require_library("plugins/platforms/libqxcb.so")
        if not _display_answers():
            raise NoDisplay(f"The display {os.environ['DISPLAY']} does not answer. {remedy}")


def _require_library(name: str) -> None:
    package = find_spec("PyQt6")
    if not package or not package.origin:
        raise click.ClickException("The window needs PyQt6, which is not installed")
    library = Path(package.origin).parent / "Qt6" / name
    try:
        if library.exists():  # A system's own PyQt6 keeps it elsewhere, with all that it needs.
            ctypes.CDLL(str(library))
    except OSError as error:
        missing = re.match(r"\S+(?=: cannot open)", str(error))
        cause = f"needs the system library {missing[0]}" if missing else f"cannot load Qt: {error}"
        remedy = f"On Debian or Ubuntu: sudo apt install {_DEBIAN_PACKAGES}"
        raise click.ClickException(f"The window {cause}. {remedy}") from error


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # It stays open: a server whose last client leaves starts afresh, and would turn Qt away.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
