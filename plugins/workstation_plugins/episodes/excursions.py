"""A stretch of deviation with the score's judgement of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workstation import Episode, Floats, Trend
from workstation_plugins.episodes import causes
from workstation_plugins.episodes.features import FEATURES, Feature, Stretch
from workstation_plugins.episodes.median_beats import QRS_S, SECONDARY_SHARE, st_slope_mv_s
from workstation_plugins.episodes.protocols import Protocol
from workstation_plugins.episodes.score import Score, shipped_score

COUNTED_FROM = 0.5
_LEAST_VOTE = 0.15
_EXPLAINED_SHARE = 0.3

_PLAIN_UV, _PLAIN_HOLD_S = 160.0, 30.0
"""2 mm, less what the measurement may lose of it."""
_PLAIN_SWAYS = 3.0
_PLAIN_QRS_SHARE = 1.5
_SEVERE_UV = 250.0
_SUDDEN_SHARE = 0.6
_FEWEST_SWITCHED = 2
_RAISED_UV = 75.0

_EFFORT_BPM = 20.0
_FAST_BPM = 100.0
_UPSLOPING_MV_S = 0.5
_DEEP_UV = -150.0
"""A level this low is suspect even when it slopes upwards."""


@dataclass(frozen=True, eq=False)
class Excursion:
    stretch: Stretch
    score: Score
    doubt: str = ""
    """Why it is only possible. Empty when it is counted."""
    cause: str = ""
    """A harmless cause that is known apart from the score, and lowers it."""

    @cached_property
    def episode(self) -> Episode:
        return replace(
            self.stretch.episode,
            confidence=self.confidence,
            rate_related=self.is_rate_related,
            reason=self.doubt,
        )

    @cached_property
    def confidence(self) -> float:
        fitted = self.score.confidence(self.stretch.features)
        if self.cause:
            return fitted * _EXPLAINED_SHARE
        return COUNTED_FROM + (1 - COUNTED_FROM) * fitted if self.is_plain else fitted

    @property
    def is_plain(self) -> bool:
        """So large and clear that no score may overrule it: few such were there to learn from."""
        stretch = self.stretch
        held_uv = stretch.held_uv(_PLAIN_HOLD_S)
        if held_uv < _PLAIN_UV or held_uv < _PLAIN_SWAYS * stretch.sway_uv:
            return False
        # Severe ischaemia reshapes the QRS, but not from one beat to the next.
        is_severe = held_uv >= _SEVERE_UV and not stretch.edges[0] >= _SUDDEN_SHARE
        return is_severe or not np.ptp(stretch.change(QRS_S)) > _PLAIN_QRS_SHARE

    @cached_property
    def is_switched(self) -> bool:
        """It comes and goes at once, with the QRS moving the opposite way."""
        is_sudden = np.fmin.reduce(self.stretch.edges) >= _SUDDEN_SHARE
        return bool(is_sudden and self.stretch.change(QRS_S).mean() <= -SECONDARY_SHARE)

    @property
    def is_still_raised(self) -> bool:
        """Early repolarisation sinks with effort. While it stays raised, that is no depression."""
        return self.stretch.episode.peak_uv < 0 and self.stretch.level_uv >= _RAISED_UV

    @property
    def pros(self) -> list[Feature]:
        return _strongest(self.score.votes(self.stretch.features))

    @property
    def cons(self) -> list[Feature]:
        return _strongest(-self.score.votes(self.stretch.features))

    @property
    def objection(self) -> str:
        """The likelier harmless cause; empty when the score takes it for an episode."""
        if self.confidence >= COUNTED_FROM:
            return ""
        return self.cause or next((con.cause for con in self.cons if con.cause), causes.SLIGHT)

    @property
    def is_rate_related(self) -> bool:
        """Tachycardia alone lowers the J point and leaves the ST segment upsloping."""
        stretch = self.stretch
        is_fast = stretch.rate_bpm >= _FAST_BPM and stretch.rate_rise_bpm >= _EFFORT_BPM
        is_shallow = stretch.episode.peak_uv < 0 and stretch.level_uv > _DEEP_UV
        if not (is_fast and is_shallow):
            return False
        return st_slope_mv_s(stretch.trend, stretch.beats_uv[0]) >= _UPSLOPING_MV_S


def excursions_of(trend: Trend, lead: int, reference_uv: Floats, rule: Protocol) -> list[Excursion]:
    """Every stretch that meets the rule, as yet without a doubt."""
    episodes = rule.episodes(lead, trend.time_s, trend.st_uv[lead] - reference_uv)
    found = [Excursion(Stretch(each, trend, reference_uv), shipped_score()) for each in episodes]
    # Repeated switching is conduction, also where the shapes are too alike to be told apart.
    is_intermittent = sum(each.is_switched for each in found) >= _FEWEST_SWITCHED

    def with_cause(excursion: Excursion) -> Excursion:
        if is_intermittent and excursion.is_switched:
            return replace(excursion, cause=causes.CONDUCTION)
        if excursion.is_still_raised and not excursion.is_plain:
            return replace(excursion, cause=causes.STILL_RAISED)
        return excursion

    return [*map(with_cause, found)]


def _strongest(votes: Floats) -> list[Feature]:
    features = list(FEATURES.values())
    return [features[n] for n in np.argsort(-votes) if votes[n] >= _LEAST_VOTE]
