"""Everything a reviewer can decide. Each is anchored to time and channel, never to an index.

These are stored: a class's name and its fields' names must not change, and a new field needs
a default.
"""

from workstation.review.corrections.base import KINDS, Correction, FindingSpan
from workstation.review.corrections.beats import (
    AddBeat,
    DeleteBeats,
    GroupBeats,
    MoveBeat,
    RelabelBeats,
)
from workstation.review.corrections.episodes import (
    ConfirmEpisode,
    EpisodeSpan,
    NoteEpisode,
    RedrawEpisodes,
    RejectEpisode,
    ReshapeEpisode,
)
from workstation.review.corrections.findings import (
    ConfirmFindings,
    NoteFinding,
    RedrawFindings,
    RejectFindings,
    Seen,
)
from workstation.review.corrections.measuring import (
    AdoptPipeline,
    KeepComparison,
    MarkSpan,
    PlaceMark,
    SetLevels,
    SetReference,
)
from workstation.review.corrections.write_up import (
    SetConclusion,
    SetExercise,
    SetNote,
    SetPatient,
    SignedFinding,
    SignOff,
)

__all__ = [
    "KINDS", "AddBeat", "AdoptPipeline", "ConfirmEpisode", "ConfirmFindings", "Correction",
    "DeleteBeats", "EpisodeSpan", "FindingSpan", "GroupBeats", "KeepComparison", "MarkSpan",
    "MoveBeat", "NoteEpisode", "NoteFinding", "PlaceMark", "RedrawEpisodes", "RedrawFindings",
    "RejectEpisode", "RejectFindings", "RelabelBeats", "ReshapeEpisode", "Seen",
    "SetConclusion", "SetExercise", "SetLevels", "SetNote", "SetPatient", "SetReference",
    "SignOff", "SignedFinding",
]  # fmt: skip
