"""The Episode menu."""

from functools import partial

from PyQt6.QtWidgets import QInputDialog, QMenu, QWidget

from workstation import wording
from workstation.gui.commands import command, once
from workstation.gui.review.episode_editor import REASONS, EpisodeEditor
from workstation.gui.session import Session

_SHAPES = ("&horizontal", "&downsloping", "&upsloping", "&concave", "conve&x", "&negative-t")


class EpisodeMenu(QMenu):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("E&pisode", parent)
        self.editor = editor = EpisodeEditor(session)
        self.pops_up_at = self._owner = parent
        self.reasons, self.shapes = self._reasons(in_all_leads=False), QMenu(self)
        for marked in _SHAPES:
            shape, at = marked.replace("&", ""), marked.index("&")
            words = wording.shape(shape)
            words = words[:1].upper() + words[1:]
            command(self.shapes, f"{words[:at]}&{words[at:]}", "", partial(editor.reshape, shape))

        self.confirm = once(
            command(self, "&Confirm and Go On", ("Return", "Enter"), editor.confirm)
        )
        together = partial(editor.confirm, in_all_leads=True)
        once(command(self, "Confirm in All &Leads", ("Shift+Return", "Shift+Enter"), together))
        once(command(self, "&Reject and Go On…", "R", partial(self._pop_up, self.reasons)))
        reject_together = partial(self._pop_up, self._reasons(in_all_leads=True))
        once(command(self, "Re&ject in All Leads…", "Shift+R", reject_together))
        self.addSeparator()
        command(self, "&Next to Review", "Shift+Down", partial(editor.go_to_unreviewed, 1))
        command(self, "&Previous to Review", "Shift+Up", partial(editor.go_to_unreviewed, -1))
        self.addSeparator()
        self.changes = QMenu(self)
        for text, key, change in (
            ("Con&firm a Rejected One", "Ctrl+Return", editor.reinstate),
            ("&Add Episode", "E", editor.add),
            ("&Start at the Cursor", "[", editor.start_here),
            ("&End at the Cursor", "]", editor.end_here),
            ("Spl&it at the Cursor", "/", editor.split),
            ("&Merge with the Next", "M", editor.merge),
            ("Change S&hape…", "H", partial(self._pop_up, self.shapes)),
            ("&Write a Note…", "T", partial(editor.annotate, partial(self._ask, "Note"))),
        ):
            self.changes.addAction(once(command(self, text, key, change)))

    def _pop_up(self, menu: QMenu) -> None:
        if self.editor.current():
            menu.popup(self.pops_up_at.mapToGlobal(self.pops_up_at.rect().bottomLeft()))
            menu.setActiveAction(menu.actions()[0])

    def _reasons(self, *, in_all_leads: bool) -> QMenu:
        menu, reject = QMenu(self), partial(self.editor.reject, in_all_leads=in_all_leads)

        def reject_otherwise() -> None:
            if (reason := self._ask("Reason", "")) is not None:
                reject(reason)

        for reason in REASONS:
            command(menu, f"&{reason.capitalize()}", "", partial(reject, reason))
        command(menu, "&Other…", "", reject_otherwise)
        return menu

    def _ask(self, what: str, so_far: str) -> str | None:
        prompt = f"{what} for this episode:".ljust(80)
        text, accepted = QInputDialog.getText(self._owner, what, prompt, text=so_far)
        return text.strip() if accepted else None
