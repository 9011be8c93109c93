"""The Templates tab: the templates, the beats of one, and the ECG around one of those."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QMenu, QWidget

from workstation import wording
from workstation.gui.commands import button, command, menu_button, once
from workstation.gui.labels import ElidedLabel
from workstation.gui.methods.why import WhyWindow, ask_why
from workstation.gui.panes import column, panes, row
from workstation.gui.review.beat_menu import label_commands
from workstation.gui.session import Session
from workstation.gui.templates.context import Context
from workstation.gui.templates.editor import TemplateEditor
from workstation.gui.templates.grouping import Template, grouped_alike, heir_of, templates_of
from workstation.gui.templates.members import Members
from workstation.gui.templates.tile_grid import TileGrid
from workstation.gui.templates.tiles import Tiles
from workstation.model.arrays import Ints
from workstation.model.beats import Beats


class TemplatesTab(QWidget):
    """A command acts on what is chosen in the half that was last entered."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._editor, self._tiles = session, TemplateEditor(session), Tiles(session)
        self.templates: list[Template] = []
        self._beats: Beats | None = None
        self._is_regrouping = False
        self.grid = TileGrid(
            QSize(136, 132),
            lambda painter, box, n: self._tiles.draw_template(painter, box, self.templates[n]),
        )
        self.members, self.context = Members(session, self._tiles), Context(session)
        self.heading, self._target = ElidedLabel("heading"), ElidedLabel("muted")
        self._target.setContentsMargins(8, 0, 0, 0)
        self._active = self.grid
        self._menu = QMenu("&Template", self)
        self._lay_out(self._add_commands())
        self.setFocusProxy(self.grid)
        self.grid.chosen_changed.connect(self._show_members)
        self.members.grid.chosen_changed.connect(self._show_context)
        for grid in self.grid, self.members.grid:
            grid.entered.connect(partial(self._enter, grid))
            grid.opened.connect(self._open_in_review)
            self._tiles.snippets.arrived.connect(grid.page.update)
        session.analysis_changed.connect(self._regroup)

    def menus(self) -> list[QMenu]:
        return [self._menu]

    def why(self) -> WhyWindow:
        """Of the beat that is shown: choosing a template does not move the cursor."""
        self._session.cursor.move(self.context.beat_s)
        return ask_why(self._session, self, "labels")

    def showEvent(self, event: QShowEvent | None) -> None:
        self._regroup()
        self._show_lead()

    @property
    def _chosen(self) -> list[Template]:
        return [self.templates[n] for n in self.grid.chosen]

    def _chosen_rows(self) -> Ints:
        if self._active is self.members.grid:
            return self.members.chosen_rows
        return np.concatenate([np.empty(0, np.int64), *(t.rows for t in self._chosen)])

    def _regroup(self) -> None:
        analysis, old = self._session.analysis, self._beats
        self.grid.remark = "No beats were found." if analysis else "They appear after the analysis."
        if not analysis or not self.isVisible() or analysis.beats is old:
            return
        self._beats = beats = analysis.beats
        if old and grouped_alike(old, beats):
            return
        before = self.templates[self.grid.current] if self.templates else None
        self.templates = templates_of(beats)
        current = self.grid.current
        if before and old:
            heir = heir_of(old.sample[before.rows], beats, self.templates)
            current = current if heir is None else heir
        self._is_regrouping = True
        self.grid.fill(len(self.templates), current)
        self._is_regrouping = False
        self._show_lead()

    def _show_lead(self) -> None:
        session = self._session
        self._tiles.rescale(self.templates)
        self.heading.setText(
            wording.counted(len(self.templates), "template") if self._beats else ""
        )
        self._lead.setIconText(f"Lead {session.recording.lead_names[session.cursor.lead]}")
        self.context.show_lead()
        for grid in self.grid, self.members.grid:
            grid.page.update()

    def _show_members(self) -> None:
        template = self.templates[self.grid.current] if self.templates else None
        self.members.show_template(
            template, self.members.grid.current if self._is_regrouping else 0
        )

    def _show_context(self) -> None:
        if self._session.analysis and len(self.members.rows):
            beat = self.members.rows[self.members.grid.current]
            self.context.show_beat(float(self._session.analysis.beat_times_s[beat]))
        self._enter(self._active)

    def _enter(self, grid: TileGrid) -> None:
        self._active = grid
        if grid is self.members.grid and self.context.beat_s is not None:
            self._session.cursor.move(self.context.beat_s)
        beats = wording.counted(len(self._chosen_rows()), "beat")
        whole = f"{wording.counted(len(grid.chosen), 'template')}, " if grid is self.grid else ""
        self._target.setText(f"Chosen: {whole}{beats}" if grid.count else "")

    def _open_in_review(self) -> None:
        if self.context.beat_s is not None:
            self._session.show_ecg(self.context.beat_s)

    def _split(self) -> None:
        if self._active is self.members.grid:
            self._editor.set_apart(self.members.chosen_rows)
        elif self.templates:
            self._editor.split_by_shape(self.templates[self.grid.current])

    def _step_lead(self, direction: int) -> None:
        cursor = self._session.cursor
        cursor.move(lead=(cursor.lead + direction) % len(self._session.recording.leads))
        self._show_lead()

    def _add_commands(self) -> list[QWidget]:
        """Fills the menu, and gives buttons for its commonest commands."""
        menu, editor, labels = self._menu, self._editor, QMenu(self)
        labels.addActions(
            label_commands(menu, lambda label: editor.relabel(self._chosen_rows(), label))
        )
        menu.addSeparator()
        merge = once(command(menu, "&Merge Templates", "M", lambda: editor.merge(self._chosen)))
        split = once(command(menu, "&Split by Shape, or Off the Chosen Beats", "/", self._split))
        delete = command(menu, "&Delete Beats", "Del", lambda: editor.delete(self._chosen_rows()))
        menu.addSeparator()
        command(menu, "Choose &All", "Ctrl+A", lambda: self._active.choose_all())
        command(menu, "Templates or &Beats", "Tab", self._cross_over)
        command(menu, "Next &Order of Beats", "O", self.members.next_order)
        self._lead = command(menu, "Next &Lead", "L", partial(self._step_lead, 1))
        command(menu, "&Previous Lead", "Shift+L", partial(self._step_lead, -1))
        review = command(menu, "Show in &Review", ("Return", "Enter"), self._open_in_review)
        buttons = (
            (merge, "Merge"),
            (split, "Split"),
            (once(delete), "Delete"),
            (review, "Show in Review"),
        )
        return [
            menu_button(labels, "Label", "outlined"),
            *(button(action, text, "outlined") for action, text in buttons),
        ]

    def _cross_over(self) -> None:
        (self.members.grid if self._active is self.grid else self.grid).setFocus()

    def _lay_out(self, buttons: list[QWidget]) -> None:
        templates = column(row(self.heading, button(self._lead, "Lead"), stretching=0), self.grid)
        halves = panes(
            "templates", Qt.Orientation.Horizontal, [(templates, 0.45), (self.members, 0.55)]
        )
        below = column(row(*buttons, self._target), self.context)
        column(
            panes("templates-down", Qt.Orientation.Vertical, [(halves, 0.7), (below, 0.3)]),
            into=self,
        )
