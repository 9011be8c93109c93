"""The menus that are there with or without a recording."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QMenu, QMessageBox, QWidget

from workstation import shipped, wording
from workstation.gui import preferences
from workstation.gui.commands import command, submenu, toggle
from workstation.gui.dialogs.shortcuts import ShortcutSheet
from workstation.gui.failures import log_path
from workstation.gui.start import recent
from workstation.gui.start.choosing import ask_for_file, ask_for_folder
from workstation.gui.start.physionet_dialog import ask_physionet
from workstation.gui.theme import DARK, LIGHT, apply_theme, colours

if TYPE_CHECKING:
    from workstation.gui.session import Session
    from workstation.recording.leads import ImportOptions

NAME = "ECG Workstation"
_MOST_RECENT = 10


class FileMenu(QMenu):
    def __init__(
        self,
        window: QWidget,
        open_file: Callable[[Path, ImportOptions | None], None],
        close_recording: Callable[[], None],
        open_next: Callable[[], None],
    ) -> None:
        super().__init__("&File", window)
        self._window, self._open = window, open_file
        self._session: Session | None = None
        command(self, "&Open…", "Ctrl+O", partial(self._ask, ask_for_file))
        command(self, "Open a &Folder…", "Ctrl+Shift+F", partial(self._ask, ask_for_folder))
        command(self, "Open the &Next in the Work List", "Ctrl+N", open_next)
        command(self, "Open from &PhysioNet…", "Ctrl+Shift+O", partial(self._ask, ask_physionet))
        self._recent = submenu(self, "Open &Recent")
        samples = submenu(self, "Open a &Sample")
        for kind, path in shipped.samples().items():
            command(samples, f"Synthetic {kind.title()}", "", partial(open_file, path, None))
        self.addSeparator()
        self._for_a_recording = [
            command(self, "&Leads, Rate and Unit…", "", self._import_again),
            command(self, "&Close Recording", "Ctrl+W", close_recording),
        ]
        self.addSeparator()
        command(self, "&Quit", "Ctrl+Q", window.close)
        self.aboutToShow.connect(self._list_recent)

    def show_for(self, session: Session | None) -> None:
        self._session = session
        for action in self._for_a_recording:
            action.setEnabled(session is not None)

    def _ask(self, ask: Callable[[QWidget], Path | None]) -> None:
        if path := ask(self._window):
            self._open(path, None)

    def _import_again(self) -> None:
        from workstation.gui.start.import_dialog import ask_import_options

        assert self._session
        path = self._session.recording.path
        if options := ask_import_options(self._window, path):
            self._open(path, options)

    def _list_recent(self) -> None:
        self._recent.clear()
        for entry in recent.recent()[:_MOST_RECENT]:
            command(
                self._recent,
                entry.name.replace("&", "&&"),
                "",
                partial(self._open, entry.path, None),
            )
        self._recent.setEnabled(not self._recent.isEmpty())


def theme_menu(window: QWidget, changed: Callable[[], None]) -> QMenu:
    def darken(dark: bool) -> None:
        apply_theme(DARK if dark else LIGHT)
        preferences.remember("dark", dark)
        changed()

    def fill_screen() -> None:
        window.setWindowState(window.windowState() ^ Qt.WindowState.WindowFullScreen)

    menu = QMenu("&View", window)
    toggle(menu, "&Dark Theme", "Ctrl+D", darken, on=colours() is DARK)
    command(menu, "&Full Screen", "F11", fill_screen)
    return menu


def help_menu(window: QWidget, menus: Callable[[], Sequence[QMenu]]) -> QMenu:
    def show_keys() -> None:
        sheet = ShortcutSheet(window, menus())
        sheet.exec()
        sheet.deleteLater()

    def show_log() -> None:
        path = log_path()
        if not path.exists():
            QMessageBox.information(window, "Log", "Nothing has gone wrong, so the log is empty.")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            QMessageBox.information(window, "Log", f"The log is {path}")

    def show_plugins() -> None:
        from workstation.gui.methods.plugin_list import show_plugins

        show_plugins(window)

    def show_about() -> None:
        from importlib.metadata import version

        about = f"{NAME} {version('ecg-workstation')}\n\n{wording.DISCLAIMER}\nLicence: GPL-3.0."
        QMessageBox.about(window, f"About {NAME}", about)

    menu = QMenu("&Help", window)
    command(menu, "&Keys…", ("F1", "?"), show_keys)
    command(menu, "&Plugins…", "", show_plugins)
    command(menu, "Show &Log", "", show_log)
    command(menu, "&About", "", show_about)
    return menu
