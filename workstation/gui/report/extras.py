"""Pages that another tab offers for the report, such as a comparison of methods."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.gui.session import Session

if TYPE_CHECKING:
    from workstation.report.flow import Section


class Extras(QObject):
    changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sections: dict[str, Section] = {}

    @staticmethod
    def of(session: Session) -> "Extras":
        """Each session has one, which is made when a tab first asks for it."""
        return session.findChild(Extras) or Extras(session)

    def offer(self, title: str, section: "Section | None") -> None:
        """None withdraws the offer. A section goes to another process, so it must pickle."""
        if section:
            self.sections[title] = section
        else:
            self.sections.pop(title, None)
        self.changed.emit()
