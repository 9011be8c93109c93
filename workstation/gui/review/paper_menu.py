"""The ECG menu: how the paper and the trends are shown."""

from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QMenu, QWidget

from workstation.gui import preferences
from workstation.gui.commands import command, exclusive, submenu, toggle
from workstation.gui.dialogs.leads import ask_leads
from workstation.gui.review.annotations import Annotations
from workstation.gui.review.overview import Overview
from workstation.gui.review.overview_picture import Mode
from workstation.gui.review.reader import Reader
from workstation.gui.session import Session

_SPEEDS_MM_S = (12.5, 25.0, 50.0)
_GAINS_MM_MV = (5.0, 10.0, 20.0)


class PaperMenu(QMenu):
    def __init__(
        self,
        session: Session,
        reader: Reader,
        overview: Overview,
        annotations: Annotations,
        parent: QWidget,
    ) -> None:
        super().__init__("E&CG", parent)
        self._session, self._strip, self._owner = session, reader.strip, parent
        self.speeds, self.gains = submenu(self, "&Speed"), submenu(self, "&Gain")
        for key, speed in enumerate(_SPEEDS_MM_S, 1):
            command(self.speeds, f"{speed:g} mm/s", str(key), partial(self._set_speed, speed))
        command(self.speeds, "Whole Recording", "9", partial(self._set_speed, 1e-9))
        self.speeds.addSeparator()
        command(self.speeds, "Zoom In", ("+", "="), partial(reader.zoom, 1))
        command(self.speeds, "Zoom Out", "-", partial(reader.zoom, -1))
        for key, gain in enumerate(_GAINS_MM_MV, 4):
            command(self.gains, f"{gain:g} mm/mV", str(key), partial(self._set_gain, gain))
        self.leads = command(self, "&Leads…", "Ctrl+L", self._choose_leads)
        self.raw = toggle(self, "&Raw Signal", "O", lambda raw: reader.strip.show_filtered(not raw))
        self.addSeparator()
        self.disclosure = toggle(self, "Full &Disclosure", "D", reader.disclose)
        self.lead_page = toggle(self, "All Leads on One &Page", "8", reader.show_lead_page)
        self.lead_page.setChecked(session.recording.is_resting and len(session.recording.leads) > 3)
        self.calipers = toggle(self, "&Calipers", "C", reader.strip.calipers.switch)
        command(self, "Put Away Calipers and Selection", "Esc", self._put_away)
        reader.disclosure.opened.connect(partial(self.disclosure.setChecked, False))
        self.calipers.triggered.connect(self._show_paper)
        self.disclosure.triggered.connect(lambda: self.lead_page.setChecked(False))
        self.lead_page.triggered.connect(lambda: self.disclosure.setChecked(False))
        self.addSeparator()
        trends = submenu(self, "&Trends")
        self.modes = [command(trends, m.value, "", partial(overview.show_mode, m)) for m in Mode]
        exclusive(self.modes)
        self.modes[0].setChecked(True)
        command(self, "&Next Kind of Trend", "I", self._next_mode)
        self.trend_zoom = command(
            self, "&Zoom the Trends to the Finding", "Z", overview.toggle_zoom
        )
        command(self, "The &Whole Trend", "0", overview.show_whole)
        self._offer(annotations)
        self._restore_leads()

    def _offer(self, annotations: Annotations) -> None:
        menu = submenu(self, "Reference &Annotations")
        menu.setEnabled(bool(annotations.annotators))
        choices = [
            command(menu, name or "None", "", partial(annotations.choose, name))
            for name in (*annotations.annotators, None)
        ]
        exclusive(choices)
        choices[0].setChecked(True)

    def _show_paper(self) -> None:
        self.disclosure.setChecked(False)
        self.lead_page.setChecked(False)

    def _set_speed(self, speed_mm_s: float) -> None:
        self._show_paper()
        self._strip.zoom_to(speed_mm_s, self._session.cursor.time_s)

    def _set_gain(self, gain_mm_mv: float) -> None:
        self._strip.show_view(replace(self._strip.view, gain_mm_mv=gain_mm_mv))

    def _next_mode(self) -> None:
        now = next(n for n, mode in enumerate(self.modes) if mode.isChecked())
        self.modes[(now + 1) % len(self.modes)].trigger()

    def _put_away(self) -> None:
        self.calipers.setChecked(False)
        self._session.cursor.move(self._session.cursor.time_s)

    @property
    def _leads_preference(self) -> str:
        """Recordings with the same leads are shown alike."""
        return f"leads/{'|'.join(self._session.recording.lead_names).encode().hex()}"

    def _choose_leads(self) -> None:
        names = self._session.recording.lead_names
        if leads := ask_leads(self._owner, names, self._strip.view.leads):
            self._strip.show_leads(leads)
            preferences.remember(self._leads_preference, " ".join(map(str, leads)))

    def _restore_leads(self) -> None:
        valid = {str(n): n for n in range(len(self._session.recording.leads))}
        kept = dict.fromkeys(preferences.recall(self._leads_preference, "").split())
        if leads := tuple(valid[n] for n in kept if n in valid):
            self._strip.show_leads(leads)
