"""The ST segment at the cursor: its median beat, level, slope and shape."""

import math
from collections import Counter

import numpy as np
from PyQt6.QtWidgets import QFrame, QGridLayout, QVBoxLayout

from workstation import wording
from workstation.errors import WorkstationError
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.review.median_view import MedianView
from workstation.gui.session import Session
from workstation.model.analysis import Analysis
from workstation.model.trend import Trend
from workstation.report.medians import MedianBeat, median_beat, reference_beat
from workstation.stress.reading import shape_of_slope

_FIGURES = {
    "Deviation": "The ST level less the reference level. 1 mm is 100 µV.",
    "Level": "The ST point against the ISO point.",
    "Slope": "From 20 ms after J to the ST point of the median beat.",
    "Shape": "The commonest among these beats. Up, down or horizontal follows the slope shown.",
}
_SLOPES = ("upsloping", "horizontal", "downsloping")
_CLEAR_OF_J_S = 0.02


class StPanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: object = None
        self.heading = label("", "heading")
        self.view = MedianView(session)
        self.figures = {name: ElidedLabel("heading") for name in _FIGURES}
        self._lay_out()
        for signal in session.analysis_changed, session.display_changed, session.cursor.rested:
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, lead = self._session, self._session.cursor.lead
        analysis, name = session.analysis, session.recording.lead_names[lead]
        if not analysis:
            self.heading.setText("Median beat")
            self._show_figures([wording.DASH] * len(_FIGURES))
            self.view.show_beats(None, None, "It appears when the analysis is done.")
            return
        point = min(int(session.cursor.time_s / Trend.STEP_S), len(analysis.trend.time_s) - 1)
        if (shown := (analysis, lead, point, session.clock, session.episode)) == self._shown:
            return
        self._shown, time_s = shown, float(analysis.trend.time_s[point])
        span_s = time_s - Trend.WINDOW_S / 2, time_s + Trend.WINDOW_S / 2
        around_s = (episode.start_s, episode.end_s) if (episode := session.episode) else span_s
        try:
            beat = median_beat(analysis, lead, *span_s)
            reference = reference_beat(analysis, lead, *around_s)
        except WorkstationError as error:
            beat = reference = None
            session.fail(error)
        self.heading.setText(f"Median beat · {name} · {session.clock.text(time_s)}")
        is_calibrated = session.recording.leads[lead].calibrated
        cause = "too few clean, normal beats here" if is_calibrated else "the unit is not known"
        self.view.show_beats(beat, reference, f"ST is not measured: {cause}.")
        shape = _commonest_shape(analysis, lead, span_s) if beat else ""
        slope_mv_s = _slope_mv_s(beat)
        if shape in _SLOPES and math.isfinite(slope_mv_s):
            shape = shape_of_slope(slope_mv_s)
        self._show_figures(
            [
                wording.millimetres(analysis.deviation_uv[lead, point]),
                wording.millimetres(analysis.trend.st_uv[lead, point]),
                wording.number(slope_mv_s, "mV/s", decimals=1, signed=True),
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


def _slope_mv_s(beat: MedianBeat | None) -> float:
    """Rounded as it is shown. It starts clear of J, where the QRS may still be falling."""
    if not beat:
        return math.nan
    part = (beat.time_s >= beat.marks_s["J"] + _CLEAR_OF_J_S) & (beat.time_s <= beat.marks_s["ST"])
    if part.sum() < 2 or np.isnan(beat.mv[part]).any():
        return math.nan
    return round(float(np.polyfit(beat.time_s[part], beat.mv[part], 1)[0]), 1)


def _commonest_shape(analysis: Analysis, lead: int, span_s: tuple[float, float]) -> str:
    first, stop = analysis.beat_times_s.searchsorted(span_s)
    before = min(first, 1)
    trusted = analysis.beats[first - before : stop + 1].trusted[before:][: stop - first]
    counts = Counter(filter(None, analysis.shapes.name[lead, first:stop][trusted].tolist()))
    return counts.most_common(1)[0][0] if counts else ""
