"""The commands that need an open recording, whichever tab is showing."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QMenu

from workstation import wording
from workstation.gui.commands import command, toggle
from workstation.gui.dialogs.diary import paste_diary
from workstation.gui.dialogs.go_to import go_to_time
from workstation.gui.dialogs.history import HistoryDialog
from workstation.gui.dialogs.patient import edit_patient
from workstation.gui.workspace import TABS, Workspace
from workstation.review.journal import Review
from workstation.review.portable import ReviewFile, merge_into


def edit_menu(workspace: Workspace) -> QMenu:
    session, menu = workspace.session, QMenu("&Edit", workspace)
    undo = command(menu, "&Undo", "Ctrl+Z", session.undo)
    redo = command(menu, "&Redo", ("Ctrl+Shift+Z", "Ctrl+Y"), session.redo)
    command(menu, "&History…", "Ctrl+H", partial(_show_history, workspace))
    menu.addSeparator()
    command(menu, "&Patient Details…", "Ctrl+I", partial(edit_patient, workspace, session))
    command(menu, "Paste the &Diary…", "Shift+Y", partial(paste_diary, workspace, session))
    command(menu, "&Take In a Colleague's Review…", "", partial(_take_in_review, workspace))

    def name_steps() -> None:
        if review := session.review:
            for action, verb, entry in (
                (undo, "&Undo", review.undoable),
                (redo, "&Redo", review.redoable),
            ):
                action.setText(
                    f"{verb}: {review.summary(entry).replace('&', '&&')}" if entry else verb
                )

    def forget_steps() -> None:
        undo.setText("&Undo")
        redo.setText("&Redo")

    menu.aboutToShow.connect(name_steps)
    menu.aboutToHide.connect(forget_steps)
    return menu


def view_menu(workspace: Workspace) -> QMenu:
    session, menu = workspace.session, QMenu("&View", workspace)
    for key, name in enumerate(TABS, 1):
        command(menu, name, f"Ctrl+{key}", partial(workspace.show_tab, name))
    menu.addSeparator()
    command(menu, "&Go to Time…", "Ctrl+G", partial(go_to_time, workspace, session))
    by_the_clock = session.clock.started is not None
    clock = toggle(menu, "&Clock Time", "Ctrl+T", session.use_clock, on=by_the_clock)
    clock.setEnabled(session.recording.started is not None)
    return menu


def analysis_menu(workspace: Workspace) -> QMenu:
    """What these open is imported on first use, which keeps it out of the launch."""
    session, menu = workspace.session, QMenu("&Analysis", workspace)

    def edit_methods() -> None:
        from workstation.gui.methods.editor import edit_methods

        edit_methods(session, workspace)

    def ask_why() -> None:
        from workstation.gui.methods.why import ask_why

        tab = workspace.tab(workspace.tab_name)
        getattr(tab, "why", partial(ask_why, session, workspace))()

    command(menu, "&Why?", "W", ask_why)
    command(menu, "&Methods…", "Ctrl+E", edit_methods)
    command(menu, "&Cancel the Work Under Way", "Ctrl+.", workspace.status.cancel_work)
    return menu


def _show_history(workspace: Workspace) -> None:
    if review := workspace.session.review:
        dialog = HistoryDialog(workspace, workspace.session, review)
        dialog.exec()
        dialog.deleteLater()


def _take_in_review(workspace: Workspace) -> None:
    folder, kind = str(workspace.session.recording.path.parent), f"Reviews (*{ReviewFile.suffix})"
    name, _ = QFileDialog.getOpenFileName(workspace, "Take In a Review", folder, kind)
    if name:
        take_in_review(workspace, Path(name))


def take_in_review(workspace: Workspace, path: Path) -> None:
    def merge(review: Review) -> str:
        return f"Took in {wording.counted(merge_into(review, path), 'new step')} from {path.name}"

    workspace.session.change_review(merge)
