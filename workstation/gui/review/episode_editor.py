"""Turning the cursor and the selection into decisions on ST episodes."""

from collections.abc import Callable

from workstation import wording
from workstation.gui.session import Session
from workstation.model.episodes import Episode
from workstation.review import corrections as c

REASONS = ("noise", "posture", "rate-related")
_SHORTEST_S = 1.0
_NEW_EPISODE_S = 60.0


class EpisodeEditor:
    def __init__(self, session: Session) -> None:
        self._session = session

    def confirm(self, *, in_all_leads: bool = False) -> None:
        """What has been decided is left alone, so that one press too many undoes nothing."""
        episode = self._session.episode
        chosen = self._with_others(episode, in_all_leads) if episode else []
        waiting = [
            c.ConfirmEpisode(episode=self._span(e)) for e in chosen if e.status == "detected"
        ]
        if not waiting or self._session.correct(*waiting):
            self.go_to_unreviewed(1)

    def reject(self, reason: str, *, in_all_leads: bool = False) -> None:
        if episode := self.current():
            spans = map(self._span, self._with_others(episode, in_all_leads))
            if self._session.correct(*(c.RejectEpisode(episode=s, reason=reason) for s in spans)):
                self.go_to_unreviewed(1)

    def reinstate(self) -> None:
        if (episode := self.current()) and episode.status == "rejected":
            self._session.correct(c.ConfirmEpisode(episode=self._span(episode)))
        elif episode:
            self._session.say("This episode has not been rejected.")

    def reshape(self, shape: str) -> None:
        if episode := self.current():
            self._session.correct(c.ReshapeEpisode(episode=self._span(episode), shape=shape))

    def annotate(self, ask: Callable[[str], str | None]) -> None:
        """`ask` takes the note so far, and gives the new one or None."""
        if (episode := self.current()) and (note := ask(episode.note)) not in (None, episode.note):
            self._session.correct(c.NoteEpisode(episode=self._span(episode), note=note or ""))

    def add(self) -> None:
        """Over the selection, or what was set aside at the cursor, or else the minute around it."""
        session, cursor = self._session, self._session.cursor
        around_s = cursor.time_s - _NEW_EPISODE_S / 2, cursor.time_s + _NEW_EPISODE_S / 2
        if aside := session.set_aside:
            around_s = aside.start_s, aside.end_s
        start_s, end_s = cursor.span_s or around_s
        taken = cursor.span_s or (cursor.time_s, cursor.time_s)
        if not session.analysis:
            session.say("Episodes can be added once the analysis is done.")
        elif any(e.start_s <= taken[1] and e.end_s >= taken[0] for e in self._in(cursor.lead)):
            session.say("This lead has an episode there already: change its bounds instead.")
        elif end_s - start_s < _SHORTEST_S:
            session.say("Select a longer stretch for the episode.")
        else:
            first_s, last_s = self.room(cursor.lead, *taken)
            start_s, end_s = max(start_s, first_s), min(end_s, last_s)
            if self._redraw(cursor.lead, [], [(start_s, end_s)]):
                cursor.move((start_s + end_s) / 2 if cursor.span_s else cursor.time_s)

    def start_here(self) -> None:
        """Of the episode at the cursor, or else of the lead's next one."""
        time_s, lead = self._session.cursor.time_s, self._session.cursor.lead
        later = (e for e in self._in(lead) if e.start_s > time_s)
        if episode := self._session.episode or next(later, None) or self.current():
            self.resize(episode, time_s, episode.end_s)

    def end_here(self) -> None:
        time_s, lead = self._session.cursor.time_s, self._session.cursor.lead
        earlier = (e for e in reversed(self._in(lead)) if e.end_s < time_s)
        if episode := self._session.episode or next(earlier, None) or self.current():
            self.resize(episode, episode.start_s, time_s)

    def resize(self, episode: Episode, start_s: float, end_s: float) -> None:
        if end_s - start_s < _SHORTEST_S:
            self._session.say("An episode must end after it starts.")
        elif (start_s, end_s) != (episode.start_s, episode.end_s):
            self._redraw(episode.lead, [episode], [(start_s, end_s)])

    def split(self) -> None:
        time_s = self._session.cursor.time_s
        if not (episode := self.current()):
            return
        if min(time_s - episode.start_s, episode.end_s - time_s) < _SHORTEST_S:
            self._session.say("Put the cursor where the episode is to be split.")
        else:
            halves = [(episode.start_s, time_s), (time_s, episode.end_s)]
            self._redraw(episode.lead, [episode], halves)

    def merge(self) -> None:
        """The lead's episodes in the selection, or else the one at the cursor with the next."""
        cursor = self._session.cursor
        in_lead = self._in(cursor.lead)
        if span_s := cursor.span_s:
            merged = [e for e in in_lead if e.start_s <= span_s[1] and e.end_s >= span_s[0]]
        elif episode := self.current():
            merged = [e for e in in_lead if e.start_s >= episode.start_s][:2]
        else:
            return
        if len(merged) < 2:
            self._session.say("There is no other episode in this lead to merge with.")
        else:
            self._redraw(cursor.lead, merged, [(merged[0].start_s, max(e.end_s for e in merged))])

    def go_to_unreviewed(self, direction: int) -> None:
        """The next or previous, coming round at the recording's end."""
        session, episode = self._session, self._session.episode
        if not session.analysis:
            return
        here = (episode.start_s, episode.lead) if episode else (session.cursor.time_s, -1)
        waiting = [e for e in session.analysis.episodes if e.status == "detected"][::direction]
        ahead = (e for e in waiting if ((e.start_s, e.lead) > here) == (direction > 0))
        if target := next((e for e in ahead if e is not episode), next(iter(waiting), None)):
            session.show_ecg(target.peak_s, target.lead)
        elif count := len(session.analysis.episodes):
            session.say(f"{wording.counted(count, 'episode')} reviewed: none is left.")
        else:
            session.say("There is no ST episode to review.")

    def room(self, lead: int, start_s: float, end_s: float) -> tuple[float, float]:
        """How far a stretch can grow before it meets the lead's other episodes."""
        others = self._in(lead)
        first_s = max((e.end_s for e in others if e.end_s <= start_s), default=0.0)
        later_s = (e.start_s for e in others if e.start_s >= end_s)
        return first_s, min(later_s, default=self._session.recording.duration_s)

    def current(self) -> Episode | None:
        """If there is none, it says so."""
        if not (episode := self._session.episode):
            lead = self._session.recording.lead_names[self._session.cursor.lead]
            self._session.say(f"There is no episode at the cursor in {lead}.")
        return episode

    def _with_others(self, episode: Episode, in_all_leads: bool) -> list[Episode]:
        """And those of other leads at the same time that are still to be reviewed."""
        assert self._session.analysis
        concurrent = (
            other
            for other in self._session.analysis.episodes
            if other.status == "detected" and other.lead != episode.lead
            if other.start_s < episode.end_s and other.end_s > episode.start_s
        )
        return [episode, *(concurrent if in_all_leads else ())]

    def _in(self, lead: int) -> list[Episode]:
        analysis = self._session.analysis
        return [e for e in analysis.episodes if e.lead == lead] if analysis else []

    def _span(self, episode: Episode) -> c.EpisodeSpan:
        return c.EpisodeSpan.of(episode, self._session.recording)

    def _redraw(self, lead: int, old: list[Episode], new_s: list[tuple[float, float]]) -> bool:
        channel = self._session.recording.leads[lead].channel
        after = tuple(c.EpisodeSpan(channel, *span_s) for span_s in new_s)
        before = tuple(map(self._span, old))
        return self._session.correct(c.RedrawEpisodes(before=before, after=after))
