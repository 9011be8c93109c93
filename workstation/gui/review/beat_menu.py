"""The Beat menu."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QWidget

from workstation.gui.commands import command, once, submenu
from workstation.gui.review.beat_editor import BeatEditor
from workstation.gui.review.judge import Judge
from workstation.gui.review.queue import Queue
from workstation.gui.session import Session
from workstation.model.beats import LABELS


def label_commands(menu: QMenu, relabel: Callable[[str], object]) -> list[QAction]:
    """Adds one for each label of a beat, with its letter as the key."""
    return [
        once(command(menu, f"Label as {meaning}", label, partial(relabel, label)))
        for label, meaning in LABELS.items()
    ]


def beat_menu(session: Session, queue: Queue, judge: Judge, parent: QWidget) -> QMenu:
    """A page of strips marks no beat, so a label is for the strip's run, and the rest is off."""
    menu, editor = QMenu("&Beat", parent), BeatEditor(session)

    def relabel(label: str) -> None:
        (judge.relabel if queue.page else editor.relabel)(label)

    def on_paper(edit: Callable[[], None]) -> Callable[[], None]:
        return lambda: session.say("First show the paper, with P.") if queue.page else edit()

    label_commands(menu, relabel)
    whole = submenu(menu, "Label Its Whole &Template")
    for label in LABELS:
        edit = on_paper(partial(editor.relabel_template, label))
        once(command(whole, f"Label Its Template {label}", f"Shift+{label}", edit))
    menu.addSeparator()
    once(command(menu, "&Add Beat", ("A", "Ins"), on_paper(editor.add)))
    once(command(menu, "&Delete", ("Del", "Backspace"), on_paper(editor.delete)))
    command(menu, "Move &Earlier", "Alt+Left", on_paper(partial(editor.nudge, -1)))
    command(menu, "Move &Later", "Alt+Right", on_paper(partial(editor.nudge, 1)))
    return menu
