"""Starting the window."""

from __future__ import annotations

import os
import signal
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from workstation.gui import garbage, preferences
from workstation.gui.main_menus import NAME
from workstation.gui.theme import DARK, LIGHT, apply_theme
from workstation.gui.window import MainWindow
from workstation.shipped import resource

if TYPE_CHECKING:
    from workstation.pipeline.config import Pipeline
    from workstation.recording.leads import ImportOptions

_LOADED_EARLY = (
    "workstation.gui.opening",
    "workstation.gui.session_menus",
    "workstation.gui.review.tab",
    "workstation.gui.rhythm.tab",
    "numpy.ma",  # or the first call of np.unique would import it
)
_FIRST_PAINT_MS = 100


def run(
    path: Path | None = None, pipeline: Pipeline | None = None, options: ImportOptions | None = None
) -> int:
    """Returns when the window is closed. `options` are for `path` alone."""
    app = QApplication.instance() or QApplication([NAME])
    window = new_window(pipeline)
    # Left to itself, PyQt aborts on an error that nothing catches.
    sys.excepthook = lambda kind, error, trace: window.fail(error)
    # Every correction is on disk already, so Ctrl-C may end the program at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show_as_last_time()

    def go_on() -> None:
        load_the_rest(window)
        if path:
            window.open(path, options)

    QTimer.singleShot(0 if path else _FIRST_PAINT_MS, go_on)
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
    return MainWindow(pipeline)


def load_the_rest(window: MainWindow) -> None:
    """Loads the plugins and the usual tabs while the reader is still choosing a recording."""
    window.name_broken_plugins()
    for module in _LOADED_EARLY:
        import_module(module)
    garbage.search_only_young_objects()
