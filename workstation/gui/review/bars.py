"""The rows of buttons above the trends and above the paper."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from workstation import wording
from workstation.gui.commands import button, menu_button
from workstation.gui.labels import ElidedLabel
from workstation.gui.panes import row
from workstation.gui.review.annotations import Annotations
from workstation.gui.review.go_menu import GoMenu
from workstation.gui.review.overview import Overview
from workstation.gui.review.overview_picture import Mode
from workstation.gui.review.paper_menu import PaperMenu
from workstation.gui.review.reader import Reader
from workstation.gui.session import Session
from workstation.gui.theme import ASIDE_SIGN, SHIFT_SIGN

_LEGENDS = {
    Mode.DEVIATION: (
        f"○ to review   ✓ confirmed   ✕ rejected   {ASIDE_SIGN} possible   {SHIFT_SIGN} axis shift"
    ),
    Mode.MAP: "Orange is elevation and blue depression, in full from 2 mm.",
    Mode.LEVEL: f"Against the PR segment   ╌ reference level   {SHIFT_SIGN} axis shift",
    Mode.STACK: "Orange is above the usual beat, blue below. Posture changes the QRS too.",
}


class TrendBar(QWidget):
    def __init__(self, menu: PaperMenu, overview: Overview, annotations: Annotations) -> None:
        super().__init__()
        self._overview, self._annotations = overview, annotations
        modes = [button(action, mode.value) for action, mode in zip(menu.modes, Mode, strict=True)]
        self.legend = _lay_out(self, [*modes, button(menu.trend_zoom, "Zoom")])
        for action in menu.modes:
            action.setToolTip("The next kind of trend (I)")
            action.triggered.connect(self._refresh)
        annotations.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        mode, reference = self._overview.mode, self._annotations.shown
        marked = reference and reference.episodes and mode in (Mode.DEVIATION, Mode.LEVEL)
        source = f"   └┘ in .{reference.annotator}" if reference and marked else ""
        self.legend.setText(_LEGENDS[mode] + source)


class PaperBar(QWidget):
    def __init__(self, session: Session, menu: PaperMenu, go: GoMenu, reader: Reader) -> None:
        super().__init__()
        self._session, self._reader = session, reader
        self.speed, self.gain = menu_button(menu.speeds, ""), menu_button(menu.gains, "")
        self.signal = button(menu.raw, "")
        self.counts = _lay_out(
            self,
            [
                self.speed,
                self.gain,
                button(menu.leads, "Leads"),
                self.signal,
                button(menu.calipers, "Calipers"),
                button(menu.disclosure, "Full disclosure"),
                button(menu.lead_page, "Page"),
                button(go.auto_scroll, "Auto-scroll"),
            ],
        )
        reader.currentChanged.connect(self._show_scales)
        reader.strip.view_changed.connect(self._show_scales)
        reader.disclosure.view_changed.connect(self._show_scales)
        session.analysis_changed.connect(self._show_counts)
        session.refreshed.connect(self._show_scales)
        self._show_scales()
        self._show_counts()

    def _show_scales(self) -> None:
        strip, session = self._reader.strip, self._session
        speed = strip.view.speed_mm_s
        across = f"{speed:.3g} mm/s" if speed >= 5 else f"{wording.duration(strip.shown_s)} across"
        gain = f"{strip.view.gain_mm_mv:g} mm/mV"
        if self._reader.currentWidget() is self._reader.lead_page:
            across = "25 mm/s"
        elif self._reader.shown is not strip:
            lead = session.recording.lead_names[session.cursor.lead]
            across = f"{lead}, {wording.duration(self._reader.disclosure.row_s)} a row"
            gain = f"Size ×{strip.view.gain_mm_mv / 10:g}"
        self.speed.setText(f"{across} ▾")
        self.gain.setText(f"{gain} ▾")
        if action := self.signal.defaultAction():
            action.setIconText("Raw" if strip.signal is session.recording.signal else "Filtered")

    def _show_counts(self) -> None:
        if analysis := self._session.analysis:
            counts = analysis.summary.label_counts
            odd = [
                f"{count:,} {label}" for label, count in counts.items() if count and label != "N"
            ]
            self.counts.setText(" · ".join([wording.counted(len(analysis.beats), "beat"), *odd]))


def _lay_out(bar: QWidget, buttons: list[QWidget]) -> ElidedLabel:
    """Gives the label that takes the rest of the row."""
    rest = ElidedLabel("muted")
    rest.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    row(*buttons, rest, into=bar)
    return rest
