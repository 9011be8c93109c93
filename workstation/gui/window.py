"""The main window: the start screen, or the workspace of one recording.

What only an open recording needs is imported when one is opened, so the window appears sooner.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QByteArray, QEvent, QSize
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QMainWindow, QMenu, QMenuBar, QStackedWidget

from workstation import wording
from workstation.errors import WorkstationError
from workstation.gui import garbage, preferences
from workstation.gui.banner import Banner
from workstation.gui.failures import explained
from workstation.gui.main_menus import NAME, FileMenu, help_menu, theme_menu
from workstation.gui.notice import Notice
from workstation.gui.panes import column
from workstation.gui.start import recent
from workstation.gui.start.screen import StartScreen
from workstation.gui.timers import timer

if TYPE_CHECKING:
    from workstation.gui.session import Session
    from workstation.gui.workspace import Workspace
    from workstation.pipeline.config import Pipeline
    from workstation.recording.leads import ImportOptions
    from workstation.review.journal import Review

_REMEMBER_AFTER_MS = 3000
_LOOK_AGAIN_MS = 400
_FIRST_SIZE = QSize(1920, 1080)


class MainWindow(QMainWindow):
    def __init__(self, pipeline: Pipeline | None = None) -> None:
        """`pipeline` is for every recording it opens; None leaves it to each one's review."""
        super().__init__()
        self._pipeline = pipeline
        self.workspace: Workspace | None = None
        self.banner, self.start_screen, self._pages = Banner(), StartScreen(), QStackedWidget()
        self._pages.addWidget(self.start_screen)
        self.setCentralWidget(column(self.banner, self._pages))
        self._bar = QMenuBar(self)
        self.setMenuBar(self._bar)
        self._file_menu = FileMenu(self, self.open, self.close_recording, self._open_next)
        self._themes = theme_menu(self, self._retheme)
        self._help_menu = help_menu(self, self.menus)
        self._session_menus: list[QMenu] = []
        self._remember_soon = timer(self, self._remember)
        self._look_again = timer(self, self._take_in_other_windows)
        self.start_screen.chosen.connect(self.open)
        self.start_screen.work_list.failed.connect(self.fail)
        self.setAcceptDrops(True)
        self._refresh()

    def show_as_last_time(self) -> None:
        if self.restoreGeometry(preferences.recall("geometry", QByteArray())):
            self.show()
            return
        if screen := self.screen():
            self.resize(screen.availableSize().boundedTo(_FIRST_SIZE))
        self.showMaximized()

    @property
    def session(self) -> Session | None:
        return self.workspace.session if self.workspace else None

    def open(self, path: Path, options: ImportOptions | None = None) -> None:
        """What is open stays open if this cannot be."""
        from workstation.gui.opening import session_on
        from workstation.gui.session_menus import take_in_review
        from workstation.review.portable import ReviewFile

        if path.is_dir():
            self.close_recording()
            self.start_screen.work_list.open(path)
            return
        if path.suffix == ReviewFile.suffix and self.workspace:
            take_in_review(self.workspace, path)
            return
        try:
            session = session_on(self, path, self._pipeline, options)
        except WorkstationError as error:
            self.fail(error)
            return
        if session:
            self._show(session)

    def close_recording(self) -> None:
        self.banner.clear()
        if not (workspace := self.workspace):
            return
        # A tab saves what is half typed when it is hidden, and the banner says if that fails.
        workspace.hide()
        self._remember()
        workspace.session.close()
        self.workspace, self._session_menus = None, []
        self._pages.removeWidget(workspace)
        self._refresh()
        workspace.destroyed.connect(garbage.search_all_soon)
        workspace.deleteLater()

    def fail(self, error: BaseException) -> None:
        if self.session:
            self.session.fail(error)
        else:
            self.banner.add(Notice(explained(error)))

    def name_broken_plugins(self) -> None:
        """What such a plugin would have found is missing, and the reader must know."""
        from workstation.registry import registry

        for plugin in (plugin for plugin in registry().plugins if plugin.error):
            self.banner.add(Notice(f"The plugin {plugin.name} is left out: {plugin.error}."))

    def menus(self) -> list[QMenu]:
        """Those in the menu bar."""
        of_recording = [*self._session_menus, *self.workspace.menus()] if self.workspace else []
        return [self._file_menu, *(of_recording or [self._themes]), self._help_menu]

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        self.start_screen.dragEnterEvent(event)

    def dropEvent(self, event: QDropEvent | None) -> None:
        self.start_screen.dropEvent(event)

    def changeEvent(self, event: QEvent | None) -> None:
        super().changeEvent(event)
        if event and event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self._take_in_other_windows()
            # The other window saves what was half typed only now, as it loses the focus.
            self._look_again.start(_LOOK_AGAIN_MS)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        preferences.remember("geometry", self.saveGeometry())
        self.hide()
        self.close_recording()
        self.start_screen.work_list.close()

    def _show(self, session: Session) -> None:
        from workstation.gui.session_menus import analysis_menu, edit_menu, view_menu
        from workstation.gui.workspace import Workspace

        workspace = Workspace(session)
        self.close_recording()
        self._pages.addWidget(workspace)
        self._pages.setCurrentWidget(workspace)
        self.workspace = workspace
        view = view_menu(workspace)
        view.addActions(self._themes.actions())
        self._session_menus = [edit_menu(workspace), view, analysis_menu(workspace)]
        session.noticed.connect(self.banner.add)
        session.analysis_changed.connect(self._analysed)
        session.signed.connect(self._offer_next)
        workspace.tab_changed.connect(self._refresh)
        self._refresh()
        workspace.tab(workspace.tab_name).setFocus()
        self.name_broken_plugins()
        workspace.start()
        self._remember()

    def _take_in_other_windows(self) -> None:
        if self.session and self.session.review:
            self.session.change_review(_refreshed)

    def _remember(self) -> None:
        if self.session:
            entry = recent.remember(self.session.recording, self.session.analysis)
            if self.session.analysis:
                self.start_screen.work_list.update(entry)

    def _next_entry(self) -> recent.Recent | None:
        return self.start_screen.work_list.next_after(
            self.session.recording.path if self.session else Path()
        )

    def _open_next(self) -> None:
        if entry := self._next_entry():
            self.open(entry.path)
        else:
            self.banner.add(Notice("No recording is left in the work list.", topic="next"))

    def _offer_next(self) -> None:
        if entry := self._next_entry():
            named = wording.in_a_row([entry.name, entry.patient, entry.worst])
            text = f"Signed. The next in the work list (Ctrl+N): {named}."
            self.banner.add(Notice(text, "&Open It", self._open_next, topic="next", is_offer=True))

    def _analysed(self) -> None:
        if self.session and (analysis := self.session.analysis) and analysis.settled:
            self.banner.withdraw("halted")
            self._remember_soon.start(_REMEMBER_AFTER_MS)

    def _retheme(self) -> None:
        if self.session:
            self.session.display_changed.emit()

    def _refresh(self) -> None:
        session = self.session
        self.setWindowTitle(f"{session.recording.name} – {NAME}" if session else NAME)
        self._file_menu.show_for(session)
        self._bar.clear()
        for menu in self.menus():
            self._bar.addMenu(menu)


def _refreshed(review: Review) -> str:
    return "Took in changes from another window" if review.refresh() else ""
