"""An analysis compared with reference annotations, or with another analysis."""

from workstation.scoring.beats import BeatScore, match_beats, score_beats
from workstation.scoring.episodes import EpisodeScore, matched_episodes, score_episodes
from workstation.scoring.record import EC57_START_S, Score, score_record
from workstation.scoring.reference import Reference, annotators, load_reference, read_reference
from workstation.scoring.rhythms import score_rhythms

__all__ = [
    "EC57_START_S", "BeatScore", "EpisodeScore", "Reference", "Score", "annotators",
    "load_reference", "match_beats", "matched_episodes", "read_reference", "score_beats",
    "score_episodes", "score_record", "score_rhythms",
]  # fmt: skip
