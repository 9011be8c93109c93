"""The button in the header that names the worst critical finding, whichever tab is showing."""

from itertools import takewhile

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QToolButton

from workstation.gui.session import Session
from workstation.model.findings import Finding

_MOST_IN_TIP = 10


class CriticalButton(QToolButton):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "critical")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clicked.connect(lambda: session.show_finding(self._critical[0]))
        session.analysis_changed.connect(self._refresh)
        session.display_changed.connect(self._refresh)
        self.hide()

    @property
    def _critical(self) -> list[Finding]:
        """Those not yet reviewed come first."""
        findings = self._session.analysis.findings if self._session.analysis else ()
        critical = takewhile(lambda one: one.urgency == "critical" and one.counts, findings)
        return sorted(critical, key=lambda one: one.is_reviewed)

    def _refresh(self) -> None:
        self.setVisible(bool(critical := self._critical))
        if critical:
            clock = self._session.clock
            said = [f"{one.text} at {clock.text(one.start_s)}" for one in critical[:_MOST_IN_TIP]]
            more = f" and {len(critical) - 1:,} more" * (len(critical) > 1)
            self.setText(
                f"{'✓' if critical[0].is_reviewed else '!'} {said[0]}{more}".replace("&", "&&")
            )
            self.setToolTip("\n".join(["Critical:", *said]))
