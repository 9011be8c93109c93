"""The reviewer's episodes, laid over the detected ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from workstation.model.episodes import Episode, Status
from workstation.model.recording import Recording
from workstation.model.summary import time_inside_s
from workstation.review import corrections as c

EpisodeEdit = (
    c.ConfirmEpisode | c.RejectEpisode | c.ReshapeEpisode | c.NoteEpisode | c.RedrawEpisodes
)
# A found episode of which this share has been decided on is the same episode.
_SAME_SHARE = 0.5


@dataclass(frozen=True)
class _Verdict:
    status: Status = "detected"
    """Apart from a rejection, which a later confirmation lifts."""
    rejection: str | None = None
    shape: str = ""
    note: str = ""
    is_drawn: bool = False
    """The bounds are the reviewer's, so what else they covered comes back when they change."""


@dataclass
class Verdicts:
    """An episode that the reviewer has touched keeps its bounds, whatever is found later."""

    _standing: dict[c.EpisodeSpan, _Verdict] = field(default_factory=dict)
    _replaced: set[c.EpisodeSpan] = field(default_factory=set)

    def enter(self, edit: EpisodeEdit) -> None:
        if isinstance(edit, c.RedrawEpisodes):
            self._redraw(edit)
            return
        old = self._standing.get(edit.episode, _Verdict())
        match edit:
            case c.ConfirmEpisode():
                status = "confirmed" if old.status == "detected" else old.status
                new = replace(old, status=status, rejection=None)
            case c.RejectEpisode():
                new = replace(old, rejection=edit.reason)
            case c.ReshapeEpisode():
                status = "added" if old.status == "added" else "changed"
                new = replace(old, status=status, shape=edit.shape)
            case c.NoteEpisode():
                new = replace(old, note=edit.note)
        self._standing[edit.episode] = new

    def _redraw(self, edit: c.RedrawEpisodes) -> None:
        old = [self._standing.pop(span, _Verdict()) for span in edit.before]
        self._replaced.update(s for s, v in zip(edit.before, old, strict=True) if not v.is_drawn)
        shapes = {verdict.shape for verdict in old}
        rejections = [verdict.rejection for verdict in old]
        new = _Verdict(
            status="added" if all(verdict.status == "added" for verdict in old) else "changed",
            rejection=rejections[0] if old and None not in rejections else None,
            shape=shapes.pop() if len(shapes) == 1 else "",
            note="\n".join(dict.fromkeys(verdict.note for verdict in old if verdict.note)),
            is_drawn=True,
        )
        self._standing |= dict.fromkeys(edit.after, new)

    def laid_over(self, found: Sequence[Episode], recording: Recording) -> list[Episode]:
        """In order of time. A peak is NaN where it has yet to be read from the trend."""
        by_span = {c.EpisodeSpan.of(episode, recording): episode for episode in found}
        decided = [
            replace(
                by_span.get(span) or bare,
                status=verdict.status if verdict.rejection is None else "rejected",
                reason=verdict.rejection or "",
                shape=verdict.shape,
                note=verdict.note,
            )
            for span, verdict in self._standing.items()
            if (bare := _bare(span, recording))
        ]
        taken = [*decided, *filter(None, (_bare(span, recording) for span in self._replaced))]
        undecided = [episode for episode in found if not _is_among(episode, taken)]
        return sorted([*decided, *undecided], key=lambda episode: (episode.start_s, episode.lead))


def _bare(span: c.EpisodeSpan, recording: Recording) -> Episode | None:
    if (lead := recording.lead_on(span.channel)) is None:
        return None
    middle_s = (span.start_s + span.end_s) / 2
    return Episode(
        lead=lead, start_s=span.start_s, peak_s=middle_s, end_s=span.end_s, peak_uv=math.nan
    )


def _is_among(episode: Episode, others: Sequence[Episode]) -> bool:
    start_s, end_s = episode.start_s, episode.end_s
    near = (o for o in others if o.start_s < end_s and o.end_s > start_s and o.lead == episode.lead)
    return time_inside_s(near, start_s, end_s) >= _SAME_SHARE * episode.duration_s
