"""Turning the cursor and the selection into new bounds, kinds and notes for findings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from workstation.gui.session import Session
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding
from workstation.review import corrections as c
from workstation.review.amendment import amend
from workstation.review.judgements import confirming, labelling, redrawing, spans_of

_SHORTEST_S = 0.2
_NEW_EPISODE_S = 60.0


class FindingEditor:
    """ST has bounds in each lead, so those of the cursor's lead are the ones that change."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def current(self) -> Finding | None:
        """If there is none, it says so."""
        if not (finding := self._session.finding):
            self._session.say("There is no finding at the cursor.")
        return finding

    @property
    def span(self) -> c.FindingSpan | None:
        session = self._session
        if not (finding := session.finding):
            return None
        return c.FindingSpan.of(session.episode or finding, session.recording)

    def reshape(self, shape: str) -> None:
        session = self._session
        if not (session.analysis and (finding := session.finding) and (episode := session.episode)):
            session.say("There is no ST episode at the cursor.")
            return
        steps: list[c.Correction] = []
        if finding.status != "rejected":
            steps.append(confirming(session.analysis, [replace(finding, episodes=(episode,))]))
        span = c.EpisodeSpan.of(episode, session.recording)
        session.correct(*steps, c.ReshapeEpisode(episode=span, shape=shape))

    def annotate(self, ask: Callable[[str], str | None]) -> None:
        """`ask` takes the note so far, and gives the new one or None."""
        if (finding := self.current()) and (span := self.span):
            so_far = (self._session.episode or finding).note
            if (note := ask(so_far)) not in (None, so_far):
                self._session.correct(c.NoteFinding(span=span, note=note or ""))

    def add(self, kind: str) -> None:
        """Over the selection, or else the minute (ST) or the interval around the cursor."""
        session, cursor = self._session, self._session.cursor
        if not session.analysis:
            session.say("Findings can be added once the analysis is done.")
            return
        start_s, end_s = cursor.span_s or self._around_cursor(kind)
        if end_s - start_s < _SHORTEST_S or (self._beat_label(kind) and not cursor.span_s):
            session.say("Select the stretch first: hold Shift, and drag or use the arrows.")
            return
        new = self._spanning(kind, start_s, end_s)
        first_s, last_s = cursor.span_s or (cursor.time_s, cursor.time_s)
        if any(span.start_s <= first_s and span.end_s >= last_s for span in self._alike(new)):
            session.say("There is such a finding here already: change its bounds instead.")
        else:
            self._place(new, replacing=())

    def change_kind(self, kind: str) -> None:
        analysis = self._session.analysis
        if analysis and (finding := self.current()) and finding.kind != kind:
            new = self._spanning(kind, finding.start_s, finding.end_s)
            self._place(new, replacing=spans_of(analysis, finding))

    def start_here(self) -> None:
        """Moves the start of the finding at the cursor, or else of the next of the last kind."""
        time_s = self._session.cursor.time_s
        later = (span for span in self._alike(self._last_kind) if span.start_s > time_s)
        if span := self._span_or(next(later, None)):
            self.resize(span, time_s, span.end_s)

    def end_here(self) -> None:
        time_s = self._session.cursor.time_s
        earlier = (span for span in reversed(self._alike(self._last_kind)) if span.end_s < time_s)
        if span := self._span_or(next(earlier, None)):
            self.resize(span, span.start_s, time_s)

    def resize(self, span: c.FindingSpan, start_s: float, end_s: float) -> None:
        if end_s - start_s < _SHORTEST_S:
            self._session.say("A finding must end after it starts.")
        elif (start_s, end_s) != (span.start_s, span.end_s):
            self._redraw([span], [replace(span, start_s=start_s, end_s=end_s)])

    def split(self) -> None:
        time_s = self._session.cursor.time_s
        if not self.current() or not (span := self.span):
            return
        if min(time_s - span.start_s, span.end_s - time_s) < _SHORTEST_S:
            self._session.say("Put the cursor where the finding is to be split.")
        else:
            self._redraw([span], [replace(span, end_s=time_s), replace(span, start_s=time_s)])

    def merge(self) -> None:
        """Those of one kind in the selection, or else the one at the cursor with the next."""
        selected_s, span = self._session.cursor.span_s, self.span
        alike = self._alike(span or self._last_kind)
        if selected_s:
            merged = [s for s in alike if s.start_s <= selected_s[1] and s.end_s >= selected_s[0]]
        elif self.current() and span:
            merged = [span, *(other for other in alike if other.start_s > span.start_s)][:2]
        else:
            return
        if len(merged) < 2:
            self._session.say("There is no other finding of this kind to merge with.")
        else:
            self._redraw(merged, [replace(merged[0], end_s=max(one.end_s for one in merged))])

    def room(self, span: c.FindingSpan) -> tuple[float, float]:
        """How far it can grow before it meets another of its kind."""
        others = self._alike(span)
        first_s = max((one.end_s for one in others if one.end_s <= span.start_s), default=0.0)
        later_s = (one.start_s for one in others if one.start_s >= span.end_s)
        return first_s, min(later_s, default=self._session.recording.duration_s)

    @property
    def _last_kind(self) -> c.FindingSpan:
        return self._spanning(self._session.kind, 0.0, 1.0)

    def _span_or(self, neighbour: c.FindingSpan | None) -> c.FindingSpan | None:
        """Outside a finding of the kind last gone to, a near one of that kind is stretched."""
        span, time_s = self.span, self._session.cursor.time_s
        if neighbour and (not span or span.kind != neighbour.kind):
            away_s = max(neighbour.start_s - time_s, time_s - neighbour.end_s)
            if away_s <= max(neighbour.duration_s, 0.0 if span else _NEW_EPISODE_S):
                return neighbour
        return span if self.current() else None

    def _spanning(self, kind: str, start_s: float, end_s: float) -> c.FindingSpan:
        recording, lead = self._session.recording, self._session.cursor.lead
        channel = recording.leads[lead].channel if kind == ST.name else None
        return c.FindingSpan(kind, max(start_s, 0.0), min(end_s, recording.duration_s), channel)

    def _around_cursor(self, kind: str) -> tuple[float, float]:
        assert self._session.analysis
        time_s, beats_s = self._session.cursor.time_s, self._session.analysis.beat_times_s
        if kind == ST.name:
            return time_s - _NEW_EPISODE_S / 2, time_s + _NEW_EPISODE_S / 2
        after = int(beats_s.searchsorted(time_s, "right"))
        if not 0 < after < len(beats_s):
            return time_s, time_s
        return float(beats_s[after - 1]), float(beats_s[after])

    def _alike(self, span: c.FindingSpan) -> list[c.FindingSpan]:
        """Those of its kind that count, and for ST of its lead, in order of time."""
        if not (analysis := self._session.analysis):
            return []
        counted: list[Finding | Episode] = [
            f for f in analysis.findings if f.counts and not f.episodes
        ]
        counted += [episode for episode in analysis.episodes if episode.status != "rejected"]
        spans = (c.FindingSpan.of(one, analysis.recording) for one in counted)
        alike = (s for s in spans if (s.kind, s.channel) == (span.kind, span.channel))
        return sorted(alike, key=lambda s: s.start_s)

    def _beat_label(self, kind: str) -> str:
        assert self._session.analysis
        return self._session.analysis.kinds.get(kind, ST).beat_label

    def _place(self, new: c.FindingSpan, replacing: Sequence[c.FindingSpan]) -> None:
        """It takes in those of its kind that it overlaps, so that no stretch counts twice.

        A run's beats get its label in the same step, so that the counts agree with it.
        """
        session, analysis = self._session, self._session.analysis
        assert analysis
        met = [s for s in self._alike(new) if s.start_s < new.end_s and s.end_s > new.start_s]
        start_s, end_s = min(s.start_s for s in (new, *met)), max(s.end_s for s in (new, *met))
        whole = replace(new, start_s=start_s, end_s=end_s)
        drawn = redrawing(analysis, [*replacing, *met], [whole], vouching=True)
        if session.review and any(not analysis.kinds[one.kind].has_beats for one in replacing):
            analysis = amend(analysis, [*session.review.corrections, drawn])  # Its beats come back.
        if session.correct(drawn, *labelling(analysis, new, self._beat_label(new.kind))):
            session.kind, time_s = new.kind, session.cursor.time_s
            is_inside = start_s <= time_s <= end_s and not session.cursor.span_s
            session.cursor.move(time_s if is_inside else (start_s + end_s) / 2)

    def _redraw(self, before: Sequence[c.FindingSpan], after: Sequence[c.FindingSpan]) -> None:
        """A run that grows gives its label to the beats that it takes in."""
        analysis = self._session.analysis
        assert analysis
        steps: list[c.Correction] = [redrawing(analysis, before, after)]
        for new in after:
            if not any(old.start_s <= new.start_s and old.end_s >= new.end_s for old in before):
                steps += labelling(analysis, new, self._beat_label(new.kind))
        self._session.correct(*steps)
