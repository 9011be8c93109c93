"""The Rhythm tab's layout, and the commands on the beats that are brushed."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QComboBox, QMenu, QWidget

from workstation import wording
from workstation.gui.commands import button, command, menu_button, once
from workstation.gui.labels import ElidedLabel
from workstation.gui.panes import column, panes, row
from workstation.gui.review.beat_menu import label_commands
from workstation.gui.rhythm.charts import Histogram, Poincare, Prematurity, Tachogram
from workstation.gui.rhythm.intervals import Intervals
from workstation.gui.rhythm.measurements import Measurements
from workstation.gui.session import Session
from workstation.gui.templates.editor import TemplateEditor
from workstation.gui.templates.grouping import templates_of
from workstation.gui.templates.tile_grid import TileGrid
from workstation.gui.templates.tiles import Tiles
from workstation.gui.timers import timer
from workstation.model.analysis import Analysis
from workstation.model.arrays import Ints
from workstation.model.beats import LABELS, Beats

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_EXTREMES = 24
_STEP_MS = 25
_MOST_BEATS_AT_ONCE = 50_000
"""Of more, the charts are drawn one after another, and the window answers in between."""


class RhythmTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._editor, self._tiles = session, TemplateEditor(session), Tiles(session)
        self._beats: Beats | None = None
        self.rows: Ints = np.empty(0, np.int64)
        """The brushed beats, in the order of their tiles."""
        self.tachogram, self.poincare = Tachogram(session), Poincare(session)
        self.histogram = Histogram(session, "Beats by RR interval, ms")
        self.prematurity = Prematurity(session, "Beats by RR, % of the recent mean")
        self._charts = self.tachogram, self.histogram, self.prematurity, self.poincare
        self._plotting: Iterator[bool] = iter(())
        self._next_step, self._is_scaled = timer(self, self._take_step), False
        self.measurements = Measurements(session)
        self.grid = TileGrid(
            QSize(230, 100),
            lambda painter, box, n: self._tiles.draw_beat(painter, box, int(self.rows[n])),
        )
        self.grid.remark = "Drag over any chart to see those beats here."
        self.only, self.heading = QComboBox(), ElidedLabel("heading")
        self._menu = QMenu("&Rhythm", self)
        self._lay_out(self._add_commands())
        self.setFocusProxy(self.grid)
        for chart in self._charts:
            chart.brushed.connect(self._brush)
        self.only.currentIndexChanged.connect(self._plot)
        self.grid.chosen_changed.connect(self._count)
        self.grid.opened.connect(self._open_in_review)
        self._tiles.snippets.arrived.connect(self.grid.page.update)
        session.analysis_changed.connect(self._follow)

    def menus(self) -> list[QMenu]:
        return [self._menu]

    def why(self) -> QWidget:
        from workstation.gui.methods.why import ask_why

        self._session.cursor.move(self._current_s)
        return ask_why(self._session, self, "labels" if len(self.rows) else "rhythm")

    def showEvent(self, event: QShowEvent | None) -> None:
        self._follow()

    @property
    def _current_s(self) -> float | None:
        analysis = self._session.analysis
        if not analysis or not len(self.rows):
            return None
        return float(analysis.beat_times_s[self.rows[self.grid.current]])

    def _follow(self) -> None:
        analysis, old = self._session.analysis, self._beats
        if not analysis or not self.isVisible():
            return
        self.measurements.refresh()
        self.tachogram.update()
        if analysis.beats is old:
            return
        self._beats = beats = analysis.beats
        if old is not None:
            # The same beats stay brushed. A deletion must not bring its neighbours under the brush.
            samples, was_chosen = old.sample[self.rows], np.zeros(len(self.rows), bool)
            was_chosen[self.grid.chosen] = True
            rows = beats.sample.searchsorted(samples)
            kept = np.append(beats.sample, -1)[rows] == samples
            self.rows = rows[kept]
            self.grid.fill(len(self.rows), self.grid.current, np.flatnonzero(was_chosen[kept]))
        self._plot()

    def _plot(self) -> None:
        if analysis := self._session.analysis:
            self._plotting = self._steps(analysis)
            if len(analysis.beats) > _MOST_BEATS_AT_ONCE:
                self._next_step.start(_STEP_MS)
            else:
                all(self._plotting)

    def _steps(self, analysis: Analysis) -> Iterator[bool]:
        intervals = Intervals.of(analysis, self.only.currentData())
        for chart in self._charts:
            yield True
            chart.show_intervals(intervals)

    def _take_step(self) -> None:
        if next(self._plotting, False):
            self._next_step.start(_STEP_MS)

    def _brush(self, rows: Ints) -> None:
        if not self._is_scaled:
            self._rescale_tiles()
        for chart in self._charts:
            chart.clear_brush()
        self.rows = rows
        self.grid.fill(len(rows), 0, np.arange(len(rows)))
        self.grid.setFocus()

    def _brush_extremes(self, sign: int) -> None:
        if analysis := self._session.analysis:
            intervals = Intervals.of(analysis, self.only.currentData())
            rows = np.flatnonzero(intervals.shown)
            self._brush(rows[np.argsort(sign * intervals.rr_ms[rows], kind="stable")[:_EXTREMES]])

    def _count(self) -> None:
        chosen = f"{len(self.grid.chosen):,} of {wording.counted(len(self.rows), 'brushed beat')}"
        self.heading.setText(f"Chosen: {chosen}" if len(self.rows) else "")

    def _open_in_review(self) -> None:
        if (time_s := self._current_s) is not None:
            self._session.show_ecg(time_s)

    def _next_only(self) -> None:
        self.only.setCurrentIndex((self.only.currentIndex() + 1) % self.only.count())

    def _next_lead(self) -> None:
        session = self._session
        session.cursor.move(lead=(session.cursor.lead + 1) % len(session.recording.leads))
        self._rescale_tiles()

    def _rescale_tiles(self) -> None:
        self._is_scaled = True
        self._tiles.rescale(templates_of(self._beats) if self._beats else [])
        self.grid.page.update()

    def _relabel(self, label: str) -> None:
        self._editor.relabel(self.rows[self.grid.chosen], label)

    def _delete(self) -> None:
        self._editor.delete(self.rows[self.grid.chosen])

    def _add_commands(self) -> list[QWidget]:
        """Fills the menu, and gives buttons for its commonest commands."""
        menu, labels, zoom = self._menu, QMenu(self), self.tachogram.zoom
        labels.addActions(label_commands(menu, self._relabel))
        delete = once(command(menu, "&Delete Beats", "Del", self._delete))
        menu.addSeparator()
        command(menu, "Choose &All", "Ctrl+A", self.grid.choose_all)
        command(menu, "The &Shortest Intervals", "[", partial(self._brush_extremes, 1))
        command(menu, "The Lon&gest Intervals", "]", partial(self._brush_extremes, -1))
        command(menu, "Plot the &Next Label Only", "O", self._next_only)
        command(menu, "Next &Lead", "L", self._next_lead)
        duration_s = self._session.recording.duration_s
        command(menu, "The &Whole Recording", "0", partial(zoom.centre_on, 0.0, duration_s))
        review = command(menu, "Show in &Review", ("Return", "Enter"), self._open_in_review)
        return [
            menu_button(labels, "Label", "outlined"),
            button(delete, "Delete", "outlined"),
            button(review, "Show in Review", "outlined"),
        ]

    def _lay_out(self, buttons: list[QWidget]) -> None:
        self.only.addItem("All beats", "")
        for label in LABELS:
            self.only.addItem(f"{label} beats only", label)
        self.only.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.heading.setContentsMargins(8, 0, 0, 0)
        small = panes("rhythm-charts", _ACROSS, [(chart, 1 / 3) for chart in self._charts[1:]])
        strips = column(row(self.only, *buttons, self.heading), self.grid)
        left = panes("rhythm", _DOWN, [(self.tachogram, 0.3), (small, 0.32), (strips, 0.38)])
        column(
            panes("rhythm-across", _ACROSS, [(left, 0.76), (self.measurements, 0.24)]), into=self
        )
