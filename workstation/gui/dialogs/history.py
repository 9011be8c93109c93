"""Who changed what, and when."""

from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from workstation import wording
from workstation.gui.labels import label
from workstation.gui.session import Session
from workstation.gui.table import Column, Table
from workstation.review.entries import Entry
from workstation.review.journal import Review


class HistoryDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, review: Review) -> None:
        super().__init__(parent)
        self.setWindowTitle("History")
        self._session = session
        self._by_id = {entry.id: entry for entry in review.history}
        authors = {entry.author for entry in review.history}
        columns: list[Column[Entry]] = [
            Column(
                "When", lambda e: wording.date_and_time(e.at.astimezone()), "00 May 0000, 00:000"
            ),
            Column("Who", lambda entry: entry.author, max(authors, key=len, default="Who")[:24]),
            Column("What", review.summary),
            Column("Where", self._where, "Day 0 00:00:00", is_number=True),
        ]
        self.table = Table(columns, review.summary)
        self.table.rows.show_rows(review.history[::-1])
        self.table.selectRow(0)
        self.table.activated.connect(lambda index: self._go(self.table.rows.rows[index.row()]))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        hint = "Newest first. Enter or a double click goes to the place."
        layout = QVBoxLayout(self)
        layout.addWidget(
            label(hint if review.history else "Nothing has been changed yet.", "muted")
        )
        layout.addWidget(self.table)
        layout.addWidget(buttons)
        self.resize(760, 440)

    def _time_s(self, entry: Entry) -> float | None:
        corrections = self._by_id.get(entry.target, entry).corrections
        return corrections[0].at_s if corrections else None

    def _where(self, entry: Entry) -> str:
        return "" if (time_s := self._time_s(entry)) is None else self._session.clock.text(time_s)

    def _go(self, entry: Entry) -> None:
        if (time_s := self._time_s(entry)) is not None:
            self._session.show_ecg(time_s)
            self.accept()
