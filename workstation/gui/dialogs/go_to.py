"""Going to a typed time."""

from PyQt6.QtWidgets import QLineEdit, QWidget

from workstation.gui.dialogs.form import FormDialog
from workstation.gui.session import Session


def go_to_time(parent: QWidget, session: Session) -> None:
    clock = session.clock
    typed = QLineEdit(clock.text(session.cursor.time_s))
    typed.selectAll()

    def go() -> bool:
        session.show_ecg(clock.time_of(typed.text()))
        return True

    name = "Elapsed &time" if clock.started is None else "Clock &time"
    FormDialog(parent, "Go to Time", {name: typed}).ask(go)
