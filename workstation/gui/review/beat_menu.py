"""The Beat menu."""

from functools import partial

from PyQt6.QtWidgets import QMenu, QWidget

from workstation.gui.commands import command, once, submenu
from workstation.gui.review.beat_editor import BeatEditor
from workstation.gui.session import Session
from workstation.model.beats import LABELS


def beat_menu(session: Session, parent: QWidget) -> QMenu:
    menu, editor = QMenu("&Beat", parent), BeatEditor(session)
    for label, meaning in LABELS.items():
        once(command(menu, f"Label as {meaning}", label, partial(editor.relabel, label)))
    whole = submenu(menu, "Label Its Whole &Template")
    for label in LABELS:
        relabel = partial(editor.relabel_template, label)
        once(command(whole, f"Label Its Template {label}", f"Shift+{label}", relabel))
    menu.addSeparator()
    once(command(menu, "&Add Beat", ("A", "Ins"), editor.add))
    once(command(menu, "&Delete", ("Del", "Backspace"), editor.delete))
    command(menu, "Move &Earlier", "Alt+Left", partial(editor.nudge, -1))
    command(menu, "Move &Later", "Alt+Right", partial(editor.nudge, 1))
    return menu
