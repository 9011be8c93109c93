"""The Mark menu: unreadable spans, the reference, the ST marks, notes and the symptom diary."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from PyQt6.QtWidgets import QMenu, QWidget

from workstation.gui.commands import command, once
from workstation.gui.dialogs.note import edit_note
from workstation.gui.session import Session
from workstation.model.source import Note
from workstation.model.spans import GAP
from workstation.review import corrections as c
from workstation.review.decisions import decide

_NOTE_REACH_S = 2.0


class MarkMenu(QMenu):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("&Mark", parent)
        self._session, self._owner = session, parent
        for entry in (
            ("&Unreadable in This Lead", "U", partial(self._mark_unreadable, all_leads=False)),
            ("Unreadable in &All Leads", "Shift+U", partial(self._mark_unreadable, all_leads=True)),
            ("&Give Back to the Analysis", "G", self._give_back),
            None,
            ("Use the Selection as &Reference", "Ctrl+R", self._choose_reference),
            ("Automatic Re&ference", "Ctrl+Shift+R", self._reset_reference),
            ("Automatic &ISO, J, ST and T Points", "Ctrl+J", self._reset_marks),
            None,
            ("&Bookmark This Strip", "B", self._bookmark),
            ("Add a &Symptom…", "Y", partial(self._write, "symptom")),
            ("Add a &Note…", "Shift+T", partial(self._write, "note")),
            ("&Edit or Remove the Entry Here…", "F2", self._edit),
        ):
            if entry:
                once(command(self, *entry))
            else:
                self.addSeparator()

    def _selection_s(self) -> tuple[float, float] | None:
        if not (span_s := self._session.cursor.span_s):
            self._session.say("First select a stretch: hold Shift, and drag or press → or PgDn.")
        return span_s

    def _mark_unreadable(self, *, all_leads: bool) -> None:
        session, leads = self._session, self._session.recording.leads
        if span_s := self._selection_s():
            chosen = leads if all_leads else [leads[session.cursor.lead]]
            channels = tuple(lead.channel for lead in chosen)
            if session.correct(c.MarkSpan(channels=channels, start_s=span_s[0], end_s=span_s[1])):
                session.cursor.move(session.cursor.time_s)

    def _give_back(self) -> None:
        """The selection in every lead, or else the lead's unreadable span at the cursor."""
        session, cursor, recording = self._session, self._session.cursor, self._session.recording
        if not session.analysis:
            return
        spans = session.analysis.unreadable
        spans = spans[spans.reason != GAP]
        first, last = map(recording.sample_at, cursor.span_s or (cursor.time_s, cursor.time_s))
        spans = spans.within(first - 1, last + 1)
        if not cursor.span_s:
            spans = spans[spans.lead == cursor.lead]
        if not len(spans):
            session.say("Nothing is marked unreadable here. A gap has no signal to give back.")
            return
        whole_s = spans.start.min() / recording.fs_hz, spans.stop.max() / recording.fs_hz
        start_s, end_s = map(float, cursor.span_s or whole_s)
        channels = tuple(recording.leads[lead].channel for lead in sorted({*spans.lead.tolist()}))
        session.correct(c.MarkSpan(channels=channels, start_s=start_s, end_s=end_s, readable=True))

    def _choose_reference(self) -> None:
        session = self._session
        if not (span_s := self._selection_s()) or not session.analysis:
            return
        trend = session.analysis.trend
        level_uv = trend.st_uv[:, slice(*trend.time_s.searchsorted(span_s))]
        if not np.isfinite(level_uv).any():
            session.say("ST is not measured in that stretch: select a longer or a cleaner one.")
        elif session.correct(c.SetReference(span_s=span_s)):
            session.cursor.move(session.cursor.time_s)

    def _reset_reference(self) -> None:
        review = self._session.review
        if review and decide(review.corrections).chosen_reference_s:
            self._session.correct(c.SetReference(span_s=None))
        else:
            self._session.say("The reference is the analysis's own already.")

    def _reset_marks(self) -> None:
        session, lead = self._session, self._session.recording.leads[self._session.cursor.lead]
        placed = decide(session.review.corrections).marks.values() if session.review else ()
        shown = (mark for mark in placed if mark.channel == lead.channel or mark.mark == "t")
        resets = [replace(mark, offset_s=None) for mark in shown]
        if resets:
            session.correct(*resets)
        else:
            session.say(f"The points of {lead.name} are the analysis's own already.")

    def _note_here(self, kind: str = "") -> Note | None:
        analysis, time_s = self._session.analysis, self._session.cursor.time_s
        notes = analysis.write_up.notes if analysis else ()
        near = [
            n for n in notes if abs(n.time_s - time_s) <= _NOTE_REACH_S and kind in ("", n.kind)
        ]
        return min(near, key=lambda note: abs(note.time_s - time_s), default=None)

    def _bookmark(self) -> None:
        """Sets a bookmark at the cursor, or removes the one that is there."""
        new = Note(kind="bookmark", time_s=self._session.cursor.time_s, text="")
        old = self._note_here("bookmark")
        self._session.correct(c.SetNote(before=old, after=None if old else new))

    def _write(self, kind: Literal["note", "symptom"]) -> None:
        note = Note(kind=kind, time_s=self._session.cursor.time_s, text="")
        edit_note(self._owner, self._session, note, is_new=True)

    def _edit(self) -> None:
        if note := self._note_here():
            edit_note(self._owner, self._session, note, is_new=False)
        else:
            self._session.say("There is no note, symptom or bookmark at the cursor.")
