"""The ST segment at the cursor: its median beat, level, slope and shape."""

from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QFrame, QGridLayout, QVBoxLayout

from workstation import wording
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.review.cursor_medians import CursorMedians
from workstation.gui.review.median_view import MedianView
from workstation.gui.session import Session
from workstation.presentation.medians import shape_of

_FIGURES = {
    "Deviation": "The ST level less the reference level. 1 mm is 100 µV.",
    "Level": "The ST point against the ISO point.",
    "Slope": "From 20 ms after J to the ST point of the median beat.",
    "Shape": "The commonest among these beats. Up, down or horizontal follows the slope shown.",
}


class StPanel(QFrame):
    def __init__(self, session: Session, medians: CursorMedians) -> None:
        super().__init__()
        self._session, self._medians = session, medians
        self._shown: object = None
        self.heading = ElidedLabel("heading")
        self.view = MedianView(session)
        self.figures = {name: ElidedLabel("heading") for name in _FIGURES}
        self._lay_out()
        session.refreshed.connect(self._follow)
        self._refresh()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _follow(self) -> None:
        if self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        session, lead = self._session, self._session.cursor.lead
        analysis, name = session.analysis, session.recording.lead_names[lead]
        if not analysis:
            self.heading.setText("Median beat")
            self._show_figures([wording.DASH] * len(_FIGURES))
            self.view.show_beats(None, None, "It appears when the analysis is done.")
            return
        point = analysis.trend.point_at(session.cursor.time_s)
        if (shown := (analysis, lead, point, session.clock)) == self._shown:
            return
        self._shown, time_s = shown, float(analysis.trend.time_s[point])
        pair = self._medians.of(analysis, point, lead)
        beat, reference = pair.beat, pair.reference
        self.heading.setText(f"Median beat · {name} · {session.clock.text(time_s)}")
        is_calibrated = session.recording.leads[lead].calibrated
        cause = "too few clean, normal beats here" if is_calibrated else "the unit is not known"
        self.view.show_beats(beat, reference, f"ST is not measured: {cause}.")
        shape = shape_of(analysis, lead, beat) if beat else ""
        self._show_figures(
            [
                wording.millimetres(pair.deviation_uv),
                wording.millimetres(analysis.trend.st_uv[lead, point]),
                wording.number(beat.slope_mv_s if beat else None, "mV/s", decimals=1, signed=True),
                wording.shape(shape) or wording.DASH,
            ]
        )

    def _show_figures(self, texts: list[str]) -> None:
        for figure, text in zip(self.figures.values(), texts, strict=True):
            figure.setText(text)

    def _lay_out(self) -> None:
        self.setProperty("role", "panel")
        self.heading.setContentsMargins(8, 0, 8, 0)
        grid = QGridLayout()
        grid.setContentsMargins(8, 0, 8, 0)
        grid.setVerticalSpacing(0)
        for column, (name, meaning) in enumerate(_FIGURES.items()):
            title = label(name, "muted")
            title.setToolTip(meaning)
            grid.addWidget(title, 0, column)
            grid.addWidget(self.figures[name], 1, column)
            grid.setColumnStretch(column, (10, 10, 12, 13)[column])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 5, 0, 5)
        layout.setSpacing(3)
        layout.addWidget(self.heading)
        layout.addWidget(self.view, 1)
        layout.addLayout(grid)
