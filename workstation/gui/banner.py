"""A sentence across the window that stays until it has been dealt with."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from workstation.gui.labels import label
from workstation.gui.notice import Notice
from workstation.gui.timers import timer


class Banner(QFrame):
    """The newest notice is in front, and the others wait behind it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "caution")
        self._notices: list[Notice] = []
        self.text = label("", "caution")
        self.text.setWordWrap(True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedy, self.dismiss = QPushButton(), QPushButton("&Dismiss")
        self.alternative = QPushButton()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 2, 8, 2)
        layout.addWidget(self.text, 1)
        for button in self.remedy, self.alternative, self.dismiss:
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            layout.addWidget(button)
        self.remedy.clicked.connect(lambda: self._take().apply_remedy())
        self.alternative.clicked.connect(lambda: self._take().apply_alternative())
        self.dismiss.clicked.connect(self._take)
        self._later = timer(self, self._refresh)
        self.hide()

    def add(self, notice: Notice) -> None:
        topic = notice.topic or notice.text
        self._notices = [*(n for n in self._notices if (n.topic or n.text) != topic), notice]
        # Later, since a failure can come to light in the midst of painting.
        self._later.start(0)

    def withdraw(self, topic: str) -> None:
        self._notices = [notice for notice in self._notices if notice.topic != topic]
        self._refresh()

    def clear(self) -> None:
        self._notices = []
        self._refresh()

    def _take(self) -> Notice:
        notice = self._notices.pop()
        self._refresh()
        return notice

    def _refresh(self) -> None:
        self.setVisible(bool(self._notices))
        if self._notices:
            notice = self._notices[-1]
            self.text.setText(notice.text if notice.is_offer else f"⚠  {notice.text}")
            self.remedy.setText(notice.remedy)
            self.remedy.setVisible(bool(notice.remedy))
            self.alternative.setText(notice.alternative)
            self.alternative.setVisible(bool(notice.alternative))
            # Without its remedy there would be no way on.
            self.dismiss.setVisible(notice.is_offer or not notice.remedy)
