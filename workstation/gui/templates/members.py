"""The beats of one template, in an order that brings the doubtful ones to the top."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QComboBox, QWidget

from workstation import wording
from workstation.gui.jobs import Job
from workstation.gui.labels import ElidedLabel
from workstation.gui.panes import column, row
from workstation.gui.session import Session
from workstation.gui.templates.grouping import Template
from workstation.gui.templates.likeness import unlikeness
from workstation.gui.templates.orders import Order, by_timing
from workstation.gui.templates.tile_grid import TileGrid
from workstation.gui.templates.tiles import Tiles
from workstation.model.arrays import Floats, Ints, nearest
from workstation.model.beats import LABELS

_ORDERS = tuple(Order)


class Members(QWidget):
    def __init__(self, session: Session, tiles: Tiles) -> None:
        super().__init__()
        self._session = session
        self._template: Template | None = None
        self.rows: Ints = np.empty(0, np.int64)
        self._unlikeness: tuple[Ints, Floats] | None = None
        """The samples of the beats last compared, and how unlike the others each is."""
        self._job: Job | None = None
        self.grid = TileGrid(
            QSize(190, 112),
            lambda painter, box, n: tiles.draw_beat(painter, box, int(self.rows[n])),
        )
        self.heading, self.order = ElidedLabel("heading"), QComboBox()
        self.order.addItems([order.value for order in _ORDERS])
        self.order.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.order.currentIndexChanged.connect(lambda: self.show_template(self._template, 0))
        column(row(self.heading, self.order, stretching=0), self.grid, into=self)

    @property
    def chosen_rows(self) -> Ints:
        return self.rows[self.grid.chosen]

    @property
    def chosen_order(self) -> Order:
        return _ORDERS[self.order.currentIndex()]

    def next_order(self) -> None:
        self.order.setCurrentIndex((self.order.currentIndex() + 1) % len(_ORDERS))

    def show_template(self, template: Template | None, current: int) -> None:
        self._template = template
        self.rows = self._ordered(template.rows) if template else self.rows[:0]
        kind = f"{LABELS[template.label]} beat" if template else ""
        self.heading.setText(wording.counted(len(self.rows), kind) if template else "")
        self.grid.fill(len(self.rows), current)

    def _ordered(self, rows: Ints) -> Ints:
        analysis = self._session.analysis
        assert analysis
        if self.chosen_order is Order.UNLIKENESS:
            samples = analysis.beats.sample[rows]
            if self._unlikeness:
                compared, distances = self._unlikeness
                if np.array_equal(compared[found := nearest(compared, samples)], samples):
                    return rows[np.argsort(-distances[found])]
            self._compare(samples)
        return by_timing(rows, analysis.beats.rr_s, self.chosen_order)

    def _compare(self, samples: Ints) -> None:
        session, analysis = self._session, self._session.analysis
        assert analysis
        if self._job is None:
            beats = analysis.filtered, analysis.recording.fs_hz, samples
            done = partial(self._compared, samples)
            self._job = session.jobs.run(
                "Comparing", unlikeness, *beats, done=done, failed=self._failed
            )

    def _compared(self, samples: Ints, distances: Floats) -> None:
        self._job, self._unlikeness = None, (samples, distances)
        if self.chosen_order is Order.UNLIKENESS and self.isVisible():
            self.show_template(self._template, 0)

    def _failed(self, error: BaseException) -> None:
        self._job = None
        self._session.fail(error)
        if self.isVisible():
            self.order.setCurrentIndex(_ORDERS.index(Order.TIME))
