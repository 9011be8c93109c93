"""The table of recordings: those of the work list, or else the recent ones."""

import html
from datetime import datetime
from pathlib import Path

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QAction, QColor, QKeySequence
from PyQt6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from workstation import wording
from workstation.gui.start.recent import Recent, forget, recent
from workstation.gui.start.work_list import WorkList
from workstation.gui.theme import colours

_TITLES = ("Recording", "Patient", "Length", "Review", "Worst finding", "Last opened")
_WORST = _TITLES.index("Worst finding")
_LONGEST_TEXT = 32
"""Longer text in the first columns would push the worst finding out of sight."""


class RecentList(QTreeWidget):
    chosen = pyqtSignal(Path)
    refreshed = pyqtSignal()

    def __init__(self, work_list: WorkList) -> None:
        super().__init__()
        self._work_list = work_list
        work_list.changed.connect(self._follow_work_list)
        self.setAccessibleName("Recent recordings")
        self.setHeaderLabels(_TITLES)
        self.setRootIsDecorated(False)
        self.setAllColumnsShowFocus(True)
        self.setStyleSheet("QTreeView::item { padding: 7px 14px 7px 4px; }")
        if header := self.header():
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.setStretchLastSection(False)
            header.setSectionResizeMode(_WORST, QHeaderView.ResizeMode.Stretch)
            header.setSectionsMovable(False)
        remove = QAction("Remove from This List", self)
        remove.setShortcut(QKeySequence.StandardKey.Delete)
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        remove.triggered.connect(self._remove)
        self.addAction(remove)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.itemActivated.connect(lambda row: self.chosen.emit(_path_of(row)))

    def refresh(self, current: int = 0) -> None:
        self.clear()
        self.addTopLevelItems(self._row(entry) for entry in self._entries())
        self.setCurrentItem(self.topLevelItem(min(current, self.topLevelItemCount() - 1)))
        self.refreshed.emit()

    def _entries(self) -> list[Recent]:
        return self._work_list.entries if self._work_list.folder else recent()

    def _follow_work_list(self) -> None:
        """Rows move as results come in. The choice follows its recording, unless it is on top."""
        row, paths = self.currentItem(), [entry.path for entry in self._entries()]
        is_kept = row and self.indexOfTopLevelItem(row) > 0 and _path_of(row) in paths
        if (screen := self.parentWidget()) and screen.isVisible():
            self.refresh(paths.index(_path_of(row)) if row and is_kept else 0)

    def _row(self, entry: Recent) -> QTreeWidgetItem:
        found = entry.path.exists()
        state = entry.state if found else "⚠ Moved or deleted"
        opened = (
            wording.date_and_time(datetime.fromtimestamp(entry.opened_s)) if entry.opened_s else ""
        )
        texts = entry.name, entry.patient, entry.length, state
        row = QTreeWidgetItem([*map(_shortened, texts), entry.worst, opened])
        if entry.worst.startswith("!"):
            row.setForeground(_WORST, QColor(colours().critical))
        row.setData(0, Qt.ItemDataRole.UserRole, entry.path)
        advice = "" if found else "<br>Open it from its new place, and its review comes with it."
        for column in range(len(_TITLES)):
            row.setToolTip(column, f"<nobr>{html.escape(entry.location)}</nobr>{advice}")
        row.setToolTip(_TITLES.index("Review"), f"<qt>{html.escape(state)}</qt>{advice}")
        row.setToolTip(_WORST, f"<qt>{html.escape(entry.worst)}</qt>")
        return row

    def _remove(self) -> None:
        if (row := self.currentItem()) and not self._work_list.folder:
            forget(_path_of(row))
            self.refresh(self.indexOfTopLevelItem(row))


def _path_of(row: QTreeWidgetItem) -> Path:
    return row.data(0, Qt.ItemDataRole.UserRole)


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 1]}…"
