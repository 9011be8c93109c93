"""Writing a note, an entry of the symptom diary, or a bookmark's caption."""

from dataclasses import replace

from PyQt6.QtWidgets import QDialogButtonBox, QLineEdit, QPushButton, QWidget

from workstation.errors import InputError
from workstation.gui.dialogs.form import FormDialog
from workstation.gui.session import Session
from workstation.model.source import Note
from workstation.review.corrections import SetNote

_EXAMPLES = {
    "symptom": "Chest pain on the stairs",
    "note": "",
    "bookmark": "A caption for the strip",
}


def edit_note(parent: QWidget, session: Session, note: Note, *, is_new: bool) -> None:
    clock, kind = session.clock, note.kind.capitalize()
    text, time = QLineEdit(note.text), QLineEdit(clock.text(note.time_s))
    text.setPlaceholderText(_EXAMPLES[note.kind])
    dialog = FormDialog(parent, kind, {f"&{kind}": text, "&Time": time})

    def save() -> bool:
        # The field shows whole seconds, so a time that was left alone is kept as it was.
        time_s = clock.time_of(time.text()) if time.isModified() else note.time_s
        edited = replace(note, time_s=time_s, text=text.text().strip())
        if not edited.text and note.kind != "bookmark":
            raise InputError(f"Type the {note.kind}")
        if edited == note:
            return True
        if saved := session.correct(SetNote(before=None if is_new else note, after=edited)):
            session.cursor.move(time_s)
        return saved

    def discard() -> None:
        if session.correct(SetNote(before=note)):
            dialog.accept()

    if not is_new:
        remove = QPushButton("&Remove")
        remove.setAutoDefault(False)
        dialog.buttons.addButton(remove, QDialogButtonBox.ButtonRole.DestructiveRole)
        remove.clicked.connect(discard)
    dialog.ask(save)
