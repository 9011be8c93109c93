"""Above the pages: where the reader is, the sections to go to, and the zoom."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QLabel, QMenu, QWidget

from workstation.gui.commands import button, command
from workstation.gui.panes import row
from workstation.gui.report.pages import Pages

_ZOOM_STEP = 1.25


class PageBar(QWidget):
    def __init__(self, pages: Pages, menu: QMenu) -> None:
        """Its commands are added to `menu`."""
        super().__init__()
        self._pages = pages
        self.sections = QComboBox()
        self.sections.setAccessibleName("Go to section")
        self.sections.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.sections.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.sections.textActivated.connect(lambda title: pages.go_to(pages.contents[title] - 1))
        self.place = QLabel()
        moves = (
            ("▲", "&Previous Page", ["P"], lambda: pages.go_to(pages.page - 1)),
            ("▼", "&Next Page", ["N"], lambda: pages.go_to(pages.page + 1)),
            ("−", "Zoom O&ut", ["-"], lambda: pages.zoom(1 / _ZOOM_STEP)),
            ("+", "Zoom &In", ["+", "="], lambda: pages.zoom(_ZOOM_STEP)),
            ("Fit", "&Fit the Width", ["0"], lambda: pages.zoom(None)),
        )
        buttons = (
            button(command(menu, text, keys, slot), sign) for sign, text, keys, slot in moves
        )
        row(self.sections, self.place, *buttons, into=self, stretching=1)
        pages.moved.connect(self._show_place)

    def _show_place(self) -> None:
        page, contents = self._pages.page + 1, self._pages.contents
        if list(contents) != [self.sections.itemText(n) for n in range(self.sections.count())]:
            self.sections.clear()
            self.sections.addItems(contents)
        begun = [title for title, first in contents.items() if first <= page]
        here = [title for title in begun if contents[title] == page] or begun[-1:]
        if here and self.sections.currentText() not in here:
            self.sections.setCurrentText(here[0])
        self.place.setText(f"Page {page} of {self._pages.page_count}" if contents else "")
