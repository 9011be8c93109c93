"""The report as it will print, beside the conclusion, the sign-off and the exports."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from workstation.errors import WorkstationError
from workstation.gui.commands import command, submenu
from workstation.gui.labels import label
from workstation.gui.panes import column, panes
from workstation.gui.report.choices import Choices
from workstation.gui.report.conclusion import Conclusion
from workstation.gui.report.page_bar import PageBar
from workstation.gui.report.pages import Pages
from workstation.gui.report.saving import Target, Writing, ask_for_target
from workstation.gui.report.signing import Signing
from workstation.gui.session import Session
from workstation.registry import registry
from workstation.report.jobs import ReportInput, save_export, save_report


class ReportTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._exporters = registry().methods("exporter")
        self._saved_pdf: Path | None = None
        self.pages = Pages(session)
        self.conclusion = Conclusion(session)
        self.choices = Choices(session)
        self.signing = Signing(session, self.conclusion, self.choices)
        self.save_button = QPushButton("Save PDF…")
        self.save_button.setProperty("role", "primary")
        self.open_button = QPushButton("Open to Print")
        self.formats = QComboBox()
        self.export_button = QPushButton("Export…")
        self._about_format = label(role="muted")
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
        # A recording is often named after its patient.
        stem = "ecg-report" if self.choices.options.anonymous else self._session.recording.name
        if (target := self._ask_for_target(stem, ".pdf")) and (
            report_input := self._input_or_say_why()
        ):

            def done() -> None:
                self._saved_pdf = target.path
                self.open_button.setEnabled(report_input.analysis is self._session.analysis)

            self._write(target.path, save_report, report_input, target.path, then=done)

    def export(self, name: str) -> None:
        target = self._ask_for_target(self._session.recording.name, self._exporters[name].suffix)
        if target and (report_input := self._input_or_say_why()):
            self._write(
                target.path, save_export, report_input.analysis, name, target.path, target.overwrite
            )

    def _ask_for_target(self, stem: str, suffix: str) -> Target | None:
        """Corrections from another window may come in while the dialog is open."""
        if not self.conclusion.save() or not self._input_or_say_why():
            return None
        try:
            return ask_for_target(self, self._session.recording, stem, suffix)
        except WorkstationError as error:
            self._session.fail(error)
            return None

    def _write(
        self,
        path: Path,
        write: Callable[..., None],
        *arguments: object,
        then: Callable[[], None] = lambda: None,
    ) -> None:
        def done(_: None) -> None:
            self._session.say(f"Saved {path}")
            then()

        jobs = self._session.jobs
        Writing(self, jobs, jobs.run("Writing the file", write, *arguments, done=done))

    @property
    def _input(self) -> ReportInput | None:
        """None while any figure has yet to take in a correction."""
        analysis = self._session.analysis
        if analysis is None or not analysis.settled:
            return None
        return ReportInput(analysis, self.choices.options, self.choices.extra)

    def _input_or_say_why(self) -> ReportInput | None:
        if (report_input := self._input) is None:
            self._session.say("Nothing was saved: the analysis has not finished.")
        return report_input

    def _follow(self) -> None:
        report_input = self._input
        self.pages.show_report(report_input)
        self.save_button.setEnabled(report_input is not None)
        self.export_button.setEnabled(report_input is not None and bool(self._exporters))
        self.open_button.setEnabled(False)  # The saved file is now out of date.

    def _open_pdf(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._saved_pdf))):
            self._session.say(f"No program is set to open {self._saved_pdf}")

    def _describe_format(self) -> None:
        description = self._exporters[self.formats.currentData()].description()
        self._about_format.setText(f"{description} Exports are never anonymised.")

    def _make_menu(self) -> QMenu:
        menu = QMenu("&Report", self)
        command(menu, "Write the &Conclusion", "C", self.conclusion.setFocus)
        command(menu, "&Accept the Drafted Conclusion", "A", self.conclusion.accept)
        command(menu, "Sign &Off", "Ctrl+Return", self.signing.sign)
        command(menu, "&Save PDF…", "Ctrl+S", self.save_pdf)
        exports = submenu(menu, "&Export")
        for name in self._exporters:
            command(exports, f"{name}…", "", partial(self.export, name))
        menu.addSeparator()
        return menu

    def _lay_out(self) -> None:
        self._about_format.setWordWrap(True)
        self.formats.setAccessibleName("Format to export")
        panel = QWidget()
        layout = QVBoxLayout(panel)
        _add_group(layout, "Conclusion", [self.conclusion])
        layout.setStretch(1, 1)
        _add_group(layout, "Sign-off", [self.signing])
        _add_group(layout, "PDF", [self.choices], [self.save_button, self.open_button])
        _add_group(layout, "Export", [self.formats, self.export_button], [self._about_format])
        preview = column(PageBar(self.pages, self._menu), self.pages)
        column(
            panes("report", Qt.Orientation.Horizontal, [(preview, 0.72), (panel, 0.28)]), into=self
        )
        self.setFocusProxy(self.pages)


def _add_group(layout: QVBoxLayout, title: str, *rows: list[QWidget]) -> None:
    heading = label(title, "heading")
    heading.setContentsMargins(0, 8 if layout.count() else 0, 0, 0)
    layout.addWidget(heading)
    for widgets in rows:
        row = QHBoxLayout()
        for widget in widgets:
            row.addWidget(widget, int(widget is widgets[0]))
        layout.addLayout(row)
