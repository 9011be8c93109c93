"""The report as it will print, beside the conclusion, the sign-off and the exports."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from workstation.errors import WorkstationError
from workstation.gui.commands import command, submenu
from workstation.gui.report.choices import Choices
from workstation.gui.report.conclusion import Conclusion
from workstation.gui.report.page_bar import PageBar
from workstation.gui.report.pages import Pages
from workstation.gui.report.saving import Target, ask_for_target
from workstation.gui.report.signing import Signing
from workstation.gui.session import Session
from workstation.pipeline.registry import registry
from workstation.report.errands import Order, save_export, save_report

_PANEL_PX = 330


class ReportTab(QSplitter):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._exporters = registry().methods("exporter")
        self._saved_pdf: Path | None = None
        self.pages = Pages(session)
        self.conclusion = Conclusion(session)
        self.signing = Signing(session, self.conclusion)
        self.choices = Choices(session)
        self.save_button = QPushButton("Save PDF…")
        self.save_button.setProperty("role", "primary")
        self.open_button = QPushButton("Open to Print")
        self.formats = QComboBox()
        self.export_button = QPushButton("Export…")
        self._about_format = QLabel()
        self._menu = self._make_menu()
        self._lay_out()
        self.save_button.clicked.connect(self.save_pdf)
        self.open_button.clicked.connect(self._open_pdf)
        self.export_button.clicked.connect(lambda: self.export(self.formats.currentData()))
        self.formats.currentIndexChanged.connect(self._describe_format)
        for name, exporter in self._exporters.items():
            self.formats.addItem(f"{name} (*{exporter.suffix})", name)
        session.analysis_changed.connect(self._follow)
        self.choices.changed.connect(self._follow)
        self._follow()

    def menus(self) -> list[QMenu]:
        return [self._menu]

    def save_pdf(self) -> None:
        def write(order: Order, target: Target) -> None:
            def done(_: None) -> None:
                self._tell_saved(target.path)
                self._saved_pdf = target.path
                self.open_button.setEnabled(order.analysis is self._session.analysis)

            self._session.jobs.run("Writing the report", save_report, order, target.path, done=done)

        # A recording is often named after its patient.
        anonymous = self.choices.options.anonymous
        self._save("ecg-report" if anonymous else self._session.recording.name, ".pdf", write)

    def export(self, name: str) -> None:
        def write(order: Order, target: Target) -> None:
            arguments = order.analysis, name, target.path, target.overwrite
            self._session.jobs.run(
                "Exporting", save_export, *arguments, done=lambda _: self._tell_saved(target.path)
            )

        self._save(self._session.recording.name, self._exporters[name].suffix, write)

    def _save(self, stem: str, suffix: str, write: Callable[[Order, Target], None]) -> None:
        if not self.conclusion.save() or not self._order_or_say_why():
            return
        try:
            target = ask_for_target(self, self._session.recording, stem, suffix)
        except WorkstationError as error:
            self._session.fail(error)
            return
        # Corrections from another window may have come in while the dialog was open.
        if target and (order := self._order_or_say_why()):
            write(order, target)

    @property
    def _order(self) -> Order | None:
        """None while any figure has yet to take in a correction."""
        analysis = self._session.analysis
        if analysis is None or not analysis.settled:
            return None
        return Order(analysis, self.choices.options, self.choices.extra)

    def _order_or_say_why(self) -> Order | None:
        if (order := self._order) is None:
            self._session.say("Nothing was saved: the analysis has not finished.")
        return order

    def _follow(self) -> None:
        order = self._order
        self.pages.show_report(order)
        self.save_button.setEnabled(order is not None)
        self.export_button.setEnabled(order is not None and bool(self._exporters))
        self.open_button.setEnabled(False)  # The saved file is now out of date.

    def _tell_saved(self, path: Path) -> None:
        self._session.say(f"Saved {path}")

    def _open_pdf(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._saved_pdf))):
            self._session.say(f"No program is set to open {self._saved_pdf}")

    def _describe_format(self) -> None:
        description = self._exporters[self.formats.currentData()].description()
        self._about_format.setText(f"{description} Exports are never anonymised.")

    def _make_menu(self) -> QMenu:
        menu = QMenu("&Report", self)
        command(menu, "Write the &Conclusion", "C", self.conclusion.setFocus)
        command(menu, "Sign &Off", "Ctrl+Return", self.signing.sign)
        command(menu, "&Save PDF…", "Ctrl+S", self.save_pdf)
        exports = submenu(menu, "&Export")
        for name in self._exporters:
            command(exports, f"{name}…", "", partial(self.export, name))
        menu.addSeparator()
        return menu

    def _lay_out(self) -> None:
        preview = QWidget()
        column = QVBoxLayout(preview)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(PageBar(self.pages, self._menu))
        column.addWidget(self.pages, 1)
        self._about_format.setProperty("role", "muted")
        self._about_format.setTextFormat(Qt.TextFormat.PlainText)
        self._about_format.setWordWrap(True)
        self.formats.setAccessibleName("Format to export")
        panel = QWidget()
        column = QVBoxLayout(panel)
        groups: dict[str, list[list[QWidget]]] = {
            "Conclusion": [[self.conclusion]],
            "Sign-off": [[self.signing]],
            "PDF": [[self.choices], [self.save_button, self.open_button]],
            "For other programs": [[self.formats, self.export_button], [self._about_format]],
        }
        for title, rows in groups.items():
            _add_group(column, title, rows)
        column.setStretch(1, 1)
        self.addWidget(preview)
        self.addWidget(panel)
        self.setChildrenCollapsible(False)
        self.setStretchFactor(0, 1)
        self.setSizes([_PANEL_PX, _PANEL_PX])
        self.setFocusProxy(self.pages)


def _add_group(column: QVBoxLayout, title: str, rows: list[list[QWidget]]) -> None:
    heading = QLabel(title)
    heading.setProperty("role", "heading")
    heading.setContentsMargins(0, 8 if column.count() else 0, 0, 0)
    column.addWidget(heading)
    for first, *others in rows:
        row = QHBoxLayout()
        row.addWidget(first, 1)
        for widget in others:
            row.addWidget(widget)
        column.addLayout(row)
