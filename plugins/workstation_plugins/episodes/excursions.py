"""A stretch of deviation with the score's judgement of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workstation import Episode, Floats, Trend
from workstation_plugins.episodes.features import FEATURES, Feature, Stretch
from workstation_plugins.episodes.median_beats import QRS_S, part_uv, st_slope_mv_s
from workstation_plugins.episodes.protocols import Protocol
from workstation_plugins.episodes.score import Score, shipped_score

COUNTED_FROM = 0.5
_LEAST_VOTE = 0.15

_PLAIN_UV, _PLAIN_HOLD_S = 160.0, 30.0
"""2 mm, less what the measurement may lose of it."""
_PLAIN_SWAYS = 3.0
_PLAIN_QRS_SHARE = 2.5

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
    is_explained: bool = False
    """The reference has moved with it, for a cause that the score knows nothing of."""

    @cached_property
    def episode(self) -> Episode:
        return replace(
            self.stretch.episode,
            confidence=self.confidence,
            rate_related=self.is_rate_related,
            reason=self.doubt,
        )

    @property
    def confidence(self) -> float:
        fitted = self.score.confidence(self.stretch.features)
        if self.is_explained:
            return fitted * COUNTED_FROM
        return max(fitted, COUNTED_FROM) if self.is_plain else fitted

    @property
    def is_plain(self) -> bool:
        """So large and clear that no score may overrule it: few such were there to learn from."""
        stretch = self.stretch
        held_uv = stretch.held_uv(_PLAIN_HOLD_S)
        if held_uv < _PLAIN_UV or held_uv < _PLAIN_SWAYS * stretch.sway_uv:
            return False
        qrs_uv = np.ptp(part_uv(stretch.trend, np.subtract(*stretch.beats_uv), QRS_S))
        return not qrs_uv > _PLAIN_QRS_SHARE * stretch.size_uv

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
        return next((con.cause for con in self.cons if con.cause), "close to the limit")

    @property
    def is_rate_related(self) -> bool:
        """Tachycardia alone lowers the J point and leaves the ST segment upsloping."""
        stretch = self.stretch
        is_fast = stretch.rate_bpm >= _FAST_BPM and stretch.rate_rise_bpm >= _EFFORT_BPM
        is_shallow = stretch.episode.peak_uv < 0 and stretch.level_uv > _DEEP_UV
        slope_mv_s = st_slope_mv_s(stretch.trend, stretch.beats_uv[0])
        return is_fast and is_shallow and slope_mv_s >= _UPSLOPING_MV_S


def excursions_of(trend: Trend, lead: int, reference_uv: Floats, rule: Protocol) -> list[Excursion]:
    """Every stretch that meets the rule, as yet without a doubt."""
    episodes = rule.episodes(lead, trend.time_s, trend.st_uv[lead] - reference_uv)
    return [Excursion(Stretch(each, trend, reference_uv), shipped_score()) for each in episodes]


def _strongest(votes: Floats) -> list[Feature]:
    features = list(FEATURES.values())
    return [features[n] for n in np.argsort(-votes) if votes[n] >= _LEAST_VOTE]
