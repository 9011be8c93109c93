"""The Go menu: moving the cursor, and selecting."""

from functools import partial

from PyQt6.QtWidgets import QMenu, QWidget

from workstation.gui.commands import command, submenu, toggle
from workstation.gui.review.queue_list import QueueList
from workstation.gui.review.reader import Reader
from workstation.gui.session import Session


class GoMenu(QMenu):
    def __init__(
        self, session: Session, reader: Reader, listed: QueueList, parent: QWidget
    ) -> None:
        super().__init__("&Go", parent)
        for what, forward, back, move in (
            ("in the List", ("Down", "J"), ("Up", "K"), listed.step),
            ("Beat", "Right", "Left", reader.step),
            ("Abnormal Beat", "X", "Shift+X", reader.step_to_odd_beat),
            ("Page", "PgDown", "PgUp", reader.page),
            ("Lead", "L", "Shift+L", reader.step_lead),
            ("Small Square", "Ctrl+Right", "Ctrl+Left", reader.creep),
        ):
            command(self, f"Next {what}", forward, partial(move, 1))
            command(self, f"Previous {what}", back, partial(move, -1))
        command(self, "List the Next &Kind", "Ctrl+F", listed.next_filter)
        self.addSeparator()
        command(self, "&Start", "Home", partial(session.cursor.move, 0.0))
        command(self, "&End", "End", partial(session.cursor.move, session.recording.duration_s))
        select = submenu(self, "Se&lect")
        for text, key, extend, direction in (
            ("Select to the Next Beat", "Shift+Right", reader.step, 1),
            ("Select to the Previous Beat", "Shift+Left", reader.step, -1),
            ("Select a Page On", "Shift+PgDown", reader.page, 1),
            ("Select a Page Back", "Shift+PgUp", reader.page, -1),
        ):
            command(select, text, key, partial(extend, direction, selecting=True))
        self.addSeparator()
        self.auto_scroll = toggle(self, "&Auto-scroll", "Space", reader.auto_scroll)
        command(self, "Scroll &Faster", ".", partial(reader.change_pace, 1))
        command(self, "Scroll Slo&wer", ",", partial(reader.change_pace, -1))
        reader.stopped.connect(partial(self.auto_scroll.setChecked, False))
