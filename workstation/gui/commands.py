"""Everything the user can do is a menu entry, which shows its key."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QActionGroup, QKeySequence
from PyQt6.QtWidgets import QMenu, QToolButton


def command(
    menu: QMenu, text: str, keys: str | Sequence[str], slot: Callable[[], object]
) -> QAction:
    action = QAction(text, menu)
    action.setShortcuts([QKeySequence(k) for k in ([keys] if isinstance(keys, str) else keys) if k])
    action.setToolTip(f"{plain_text(action)} ({key_text(action)})" if keys else plain_text(action))
    action.triggered.connect(lambda: slot())
    menu.addAction(action)
    return action


def once(action: QAction) -> QAction:
    """A key that is held down must not decide on one thing after another."""
    action.setAutoRepeat(False)
    return action


def toggle(
    menu: QMenu, text: str, keys: str, slot: Callable[[bool], object], *, on: bool = False
) -> QAction:
    action = command(menu, text, keys, lambda: None)
    once(action).setCheckable(True)
    action.setChecked(on)
    action.toggled.connect(slot)
    return action


def exclusive(actions: Sequence[QAction]) -> None:
    """At most one of them is ticked."""
    group = QActionGroup(actions[0].parent())
    for action in actions:
        action.setCheckable(True)
        group.addAction(action)


def submenu(menu: QMenu, title: str) -> QMenu:
    added = QMenu(title, menu)
    menu.addMenu(added)
    return added


def button(action: QAction, text: str, role: str = "") -> QToolButton:
    """It never takes the keyboard's focus, and its tip shows the key."""
    action.setIconText(text)
    made = QToolButton()
    made.setDefaultAction(action)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setProperty("role", role)
    return made


def menu_button(menu: QMenu, text: str, role: str = "") -> QToolButton:
    made = QToolButton()
    made.setText(f"{text} ▾")
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setProperty("role", role)
    return made


def plain_text(action: QAction) -> str:
    return action.text().replace("&", "").removesuffix("…")


def key_text(action: QAction) -> str:
    return action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
