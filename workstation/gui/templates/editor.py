"""Corrections of whole templates, and of beats picked from one."""

from collections.abc import Sequence

import numpy as np

from workstation.gui.session import Session
from workstation.gui.templates.grouping import Template
from workstation.gui.templates.likeness import smaller_half
from workstation.model.arrays import Bools, Ints
from workstation.review import corrections as c
from workstation.review.judgements import relabelling


class TemplateEditor:
    def __init__(self, session: Session) -> None:
        self._session = session

    def relabel(self, rows: Ints, label: str) -> None:
        if (analysis := self._session.analysis) and len(rows):
            if len(unlike := rows[analysis.beats.label[rows] != label]):
                self._session.correct(*relabelling(analysis, np.sort(unlike), label))
            else:
                self._session.say(f"Labelled {label} already.")

    def delete(self, rows: Ints) -> None:
        if times_s := self._times_s(rows):
            self._session.correct(c.DeleteBeats(times_s=times_s))

    def merge(self, templates: Sequence[Template]) -> None:
        if len(templates) < 2:
            self._session.say("Choose two or more templates, with Shift or Ctrl.")
        elif len({template.label for template in templates}) > 1:
            self._session.say("Give these templates one label before merging them.")
        else:
            self.set_apart(np.concatenate([template.rows for template in templates]))

    def set_apart(self, rows: Ints) -> None:
        if times_s := self._times_s(rows):
            self._session.correct(c.GroupBeats(times_s=times_s))

    def split_by_shape(self, template: Template) -> None:
        session, analysis = self._session, self._session.analysis
        assert analysis
        times_s = analysis.beat_times_s[template.rows]

        def done(rarer: Bools) -> None:
            if rarer.any():
                session.correct(c.GroupBeats(times_s=tuple(times_s[rarer].tolist())))
            else:
                session.say("These beats are all of one shape.")

        beats = analysis.filtered, analysis.recording.fs_hz, analysis.beats.sample[template.rows]
        session.jobs.run("Splitting", smaller_half, *beats, done=done)

    def _times_s(self, rows: Ints) -> tuple[float, ...]:
        analysis = self._session.analysis
        return tuple(analysis.beat_times_s[np.sort(rows)].tolist()) if analysis else ()
