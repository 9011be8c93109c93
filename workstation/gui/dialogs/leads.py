"""Choosing which leads are shown, and in what order."""

from collections.abc import Sequence
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialogButtonBox, QListWidget, QListWidgetItem, QPushButton, QWidget

from workstation.errors import InputError
from workstation.gui.dialogs.form import FormDialog
from workstation.gui.paper.view import MOST_LEADS

_LEAD = Qt.ItemDataRole.UserRole


def ask_leads(parent: QWidget, names: Sequence[str], shown: Sequence[int]) -> tuple[int, ...]:
    """Empty when cancelled."""
    listed, chosen = QListWidget(), list[int]()
    listed.setDragDropMode(QListWidget.DragDropMode.InternalMove)
    for lead in dict.fromkeys((*shown, *range(len(names)))):
        item = QListWidgetItem(names[lead], listed)
        item.setData(_LEAD, lead)
        item.setCheckState(Qt.CheckState.Checked if lead in shown else Qt.CheckState.Unchecked)
    listed.setCurrentRow(0)
    listed.setMinimumHeight(listed.sizeHintForRow(0) * min(len(names), MOST_LEADS) + 8)

    def move(rows: int) -> None:
        if 0 <= (target := listed.currentRow() + rows) < listed.count():
            listed.insertItem(target, listed.takeItem(listed.currentRow()))
            listed.setCurrentRow(target)

    def take() -> bool:
        items = filter(None, map(listed.item, range(listed.count())))
        ticked = [item.data(_LEAD) for item in items if item.checkState() == Qt.CheckState.Checked]
        if not 1 <= len(ticked) <= MOST_LEADS:
            raise InputError(f"Tick from 1 to {MOST_LEADS} leads")
        chosen.extend(ticked)
        return True

    dialog = FormDialog(parent, "Leads", {"&Show": listed})
    for text, rows in ("Move &Up", -1), ("Move &Down", 1):
        mover = QPushButton(text)
        mover.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        mover.clicked.connect(partial(lambda rows, _: move(rows), rows))
        dialog.buttons.addButton(mover, QDialogButtonBox.ButtonRole.ResetRole)
    dialog.ask(take)
    return tuple(chosen)
