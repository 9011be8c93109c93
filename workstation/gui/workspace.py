"""The tabs of one open recording. Most are loaded and built when they are first shown."""

from importlib import import_module

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QWidget,
)

from workstation import wording
from workstation.gui.critical import CriticalButton
from workstation.gui.dialogs.patient import patient_of
from workstation.gui.labels import ElidedLabel
from workstation.gui.notice import Notice
from workstation.gui.panes import column
from workstation.gui.session import Session
from workstation.gui.status import StatusLine

TABS = ("Review", "Templates", "Rhythm", "Compare", "Stress", "Report")
"""The tab Name is the class NameTab of workstation.gui.name.tab."""


class Workspace(QWidget):
    tab_changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._built: dict[str, QWidget] = {}
        self._menus: dict[str, list[QMenu]] = {}
        self._shown: QWidget | None = None
        self._pages, self.tab_bar = QStackedWidget(), QTabBar()
        self.identity, self.warnings = ElidedLabel(), QToolButton()
        self.critical = CriticalButton(session)
        self.status = StatusLine(session)
        self._told: set[str] = set()
        column(self._heading(), self._pages, self.status, into=self, stretching=1)
        self.tab_bar.currentChanged.connect(lambda index: self.show_tab(TABS[index]))
        self.warnings.clicked.connect(lambda: self._warn(self._warnings()))
        session.ecg_wanted.connect(lambda: self.show_tab("Review"))
        session.analysis_changed.connect(self._describe)
        self.show_tab("Review")
        # Building it takes several frames, a delay that goes unnoticed while a recording opens.
        self.tab("Rhythm")

    def tab(self, name: str) -> QWidget:
        if name not in self._built:
            module = import_module(f"workstation.gui.{name.lower()}.tab")
            self._built[name] = getattr(module, f"{name}Tab")(self.session)
            self._pages.addWidget(self._built[name])
            self._menus[name] = getattr(self._built[name], "menus", list)()
        return self._built[name]

    @property
    def tab_name(self) -> str:
        return TABS[self.tab_bar.currentIndex()]

    def show_tab(self, name: str) -> None:
        if name != self.tab_name:
            self.tab_bar.setCurrentIndex(TABS.index(name))
            return
        tab = self.tab(name)
        if self._shown is not tab:
            self._shown = tab
            self._pages.setCurrentWidget(tab)
            tab.setFocus()
            self.tab_changed.emit()

    def menus(self) -> list[QMenu]:
        """Those of the tab that is showing."""
        return self._menus.get(self.tab_name, [])

    def start(self) -> None:
        self._describe()
        self.session.start()

    def _warnings(self) -> tuple[str, ...]:
        analysis = self.session.analysis
        return analysis.summary.warnings if analysis else self.session.recording.warnings

    def _describe(self) -> None:
        recording, patient = self.session.recording, patient_of(self.session)
        parts = [
            patient.name or patient.identifier,
            wording.patient_line(patient),
            recording.name,
            wording.date_and_time(recording.started) if recording.started is not None else "",
            wording.duration(recording.duration_s),
        ]
        if analysis := self.session.analysis:
            total, write_up = len(analysis.findings), analysis.write_up
            done = total - analysis.summary.unreviewed_finding_count
            parts.append(f"{done:,} of {total:,} reviewed" if total else "")
            if write_up.signature:
                parts.append("signed")
            elif write_up.earlier_signatures:
                earlier = wording.signed(write_up.earlier_signatures[-1])
                parts.append(f"draft; {earlier[0].lower()}{earlier[1:-1]}")
        self.identity.setText(wording.in_a_row(dict.fromkeys(parts), " · "))
        warnings = self._warnings()
        self.warnings.setText(f"⚠ {wording.counted(len(warnings), 'warning')}")
        self.warnings.setVisible(bool(warnings))
        if not self._told.issuperset(warnings):
            self._told.update(warnings)
            self._warn(warnings)

    def _warn(self, warnings: tuple[str, ...]) -> None:
        self.session.noticed.emit(Notice(" ".join(warnings), topic="warnings"))

    def _heading(self) -> QWidget:
        for key, name in enumerate(TABS, 1):
            self.tab_bar.setTabToolTip(self.tab_bar.addTab(name), f"Ctrl+{key}")
        self.tab_bar.setDrawBase(False)
        self.tab_bar.setUsesScrollButtons(False)
        self.identity.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.warnings.setProperty("role", "caution")
        heading = QWidget()
        layout = QHBoxLayout(heading)
        layout.setContentsMargins(0, 0, 8, 0)
        for widget in self.tab_bar, self.critical, self.identity, self.warnings:
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            layout.addWidget(widget, int(widget is self.identity))
        return heading
