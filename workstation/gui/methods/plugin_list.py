"""The installed plugins: where each comes from, what it adds, and why one did not load."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from workstation.gui.labels import label
from workstation.gui.theme import colours
from workstation.pipeline.stages import STAGES
from workstation.registry import BUILT_IN, Plugin, registry
from workstation.wording import counted

_KIND_TITLES = {
    **{name: stage.title for name, stage in STAGES.items()},
    "reader": "Reads files",
    "exporter": "Writes files",
}
_ROW_PX = 24
_SIZE_IN_LINES = (68, 32)


def show_plugins(parent: QWidget) -> "PluginList":
    dialog = PluginList(parent)
    dialog.open()
    return dialog


class PluginList(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Plugins")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        plugins = sorted(registry().plugins, key=lambda p: (not p.error, p.origin == BUILT_IN))
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels(["Plugin", "Origin", "Version", "What it adds"])
        self.tree.setAllColumnsShowFocus(True)
        for plugin in plugins:
            self._add(plugin)
        self.tree.expandAll()
        for column in range(3):
            self.tree.resizeColumnToContents(column)
            self.tree.setColumnWidth(column, self.tree.columnWidth(column) + 16)
        for n, plugin in enumerate(plugins):
            if row := self.tree.topLevelItem(n):
                row.setExpanded(plugin.origin != BUILT_IN)

        failures = [f"{p.name} did not load: {p.error}" for p in plugins if p.error]
        self.failures = label("\n".join(failures), "caution")
        self.failures.setWordWrap(True)
        self.failures.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = QDialogButtonBox()
        buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        hint = "A plugin that has just been installed appears when the program is started again."
        layout = QVBoxLayout(self)
        for widget in self.failures, self.tree, label(hint, "muted"), buttons:
            layout.addWidget(widget)
        self.failures.setVisible(bool(failures))
        self.resize(QSize(*_SIZE_IN_LINES) * self.fontMetrics().height())

    def _add(self, plugin: Plugin) -> None:
        origin = "Built in" if plugin.origin == BUILT_IN else plugin.origin
        names = ", ".join(name for _, name in plugin.methods)
        adds = f"{counted(len(plugin.methods), 'method')}: {names}" if names else "Nothing"
        state = f"✕ Did not load: {plugin.error}" if plugin.error else adds
        row = QTreeWidgetItem(self.tree, [plugin.name, origin, plugin.version, state])
        row.setSizeHint(1, QSize(self.fontMetrics().horizontalAdvance(origin), _ROW_PX))
        if plugin.error:
            row.setForeground(3, QColor(colours().caution))
        for kind, name in plugin.methods:
            method = registry().method(kind, name)
            purpose = f"{_KIND_TITLES[kind]}. {method.description()}"
            QTreeWidgetItem(row, [name, "", str(method.version), purpose])
