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
        self.reasons, self.shapes = QMenu(self), QMenu(self)
        for reason in REASONS:
            command(self.reasons, f"&{reason.capitalize()}", "", partial(editor.reject, reason))
        command(self.reasons, "&Other…", "", self._reject_otherwise)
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
        self.addSeparator()
        command(self, "&Next to Review", "Shift+Down", partial(editor.go_to_unreviewed, 1))
        command(self, "&Previous to Review", "Shift+Up", partial(editor.go_to_unreviewed, -1))
        self.addSeparator()
        self.changes = QMenu(self)
        for text, key, change in (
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

    def _reject_otherwise(self) -> None:
        if (reason := self._ask("Reason", "")) is not None:
            self.editor.reject(reason)

    def _ask(self, what: str, so_far: str) -> str | None:
        prompt = f"{what} for this episode:".ljust(80)
        text, accepted = QInputDialog.getText(self._owner, what, prompt, text=so_far)
        return text.strip() if accepted else None
