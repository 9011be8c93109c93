"""Starting the window."""

import gc
import os
import signal
import sys
from functools import cache
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from workstation.gui import preferences
from workstation.gui.main_menus import NAME
from workstation.gui.theme import DARK, LIGHT, apply_theme
from workstation.gui.window import MainWindow
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import ImportOptions
from workstation.registry import registry
from workstation.shipped import resource


def run(path: Path | None, pipeline: Pipeline | None, options: ImportOptions) -> int:
    """Returns when the window is closed. `options` are for `path` alone."""
    app = QApplication.instance() or QApplication([NAME])
    window = new_window(pipeline)
    # Left to itself, PyQt aborts on an error that nothing catches.
    sys.excepthook = lambda kind, error, trace: window.fail(error)
    # Every correction is on disk already, so Ctrl-C may end the program at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show_as_last_time()
    if path:
        given = None if options == ImportOptions() else options
        QTimer.singleShot(0, lambda: window.open(path, given))
    return app.exec()


def new_window(pipeline: Pipeline | None = None) -> MainWindow:
    """In the theme last chosen, or else the desktop's."""
    # Qt shares out each large fill among threads, and waking them takes longer than the fill.
    os.environ.setdefault("QT_NO_GUI_THREADPOOL", "1")
    QApplication.setApplicationName(NAME)
    QApplication.setWindowIcon(QIcon(str(resource("icons/app.svg"))))
    hints = QApplication.styleHints()
    is_dark_desktop = hints is not None and hints.colorScheme() == Qt.ColorScheme.Dark
    apply_theme(DARK if preferences.recall("dark", is_dark_desktop) else LIGHT)
    _load()
    return MainWindow(pipeline)


@cache
def _load() -> None:
    """Loaded now, the plugins do not hold up the first ECG."""
    registry()
    # Searching every module for garbage would stall the window for several frames.
    gc.freeze()
