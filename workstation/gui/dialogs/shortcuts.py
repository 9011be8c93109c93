"""The shortcut sheet, made from the menus so that the two cannot disagree."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from PyQt6.QtWidgets import QDialog, QMenu, QTextBrowser, QVBoxLayout, QWidget

from workstation.gui.commands import key_text, plain_text
from workstation.gui.theme import colours

_COLUMNS = 4
_MOUSE = (
    ("Wheel", "Scroll the ECG, zoom the trends"),
    ("Ctrl+Wheel", "Zoom the ECG"),
    ("Shift+Drag", "Select a stretch"),
    ("Drag", "A label, an edge, ISO, J or ST"),
    ("Right Click", "Correct what is there"),
)


def keys_in(menu: QMenu) -> Iterator[tuple[str, str]]:
    """Each key with what it does, submenus too."""
    for action in menu.actions():
        if inner := action.menu():
            yield from keys_in(inner)
        elif key := key_text(action):
            yield key, plain_text(action)


class ShortcutSheet(QDialog):
    def __init__(self, parent: QWidget, menus: Sequence[QMenu]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys")
        columns: list[list[str]] = [[] for _ in range(_COLUMNS)]
        sections = [_rows(menu.title().replace("&", ""), keys_in(menu)) for menu in menus]
        sections.append(_rows("Mouse in the Review tab", _MOUSE))
        for rows in sorted(sections, key=len, reverse=True):
            min(columns, key=len).extend(rows)
        cells = "".join(
            f"<td><table cellspacing=1>{''.join(rows)}</table></td>" for rows in columns
        )
        self.text = QTextBrowser()
        self.text.setHtml(f"<table width=100% cellpadding=6><tr>{cells}</tr></table>")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        height = (max(map(len, columns)) + 2) * (self.fontMetrics().height() + 2)
        self.resize(min(parent.width() - 40, 1320), min(parent.height() - 40, height))


def _rows(title: str, keys: Iterable[tuple[str, str]]) -> list[str]:
    key_style = f"color: {colours().accent}; white-space: nowrap; padding-right: 8px"
    rows = [
        f"<tr><td align=right style='{key_style}'>{escape(key)}</td><td>{escape(text)}</td></tr>"
        for key, text in keys
    ]
    return rows and [f"<tr><td></td><td><b>{title}</b></td></tr>", *rows, "<tr><td></td></tr>"]
