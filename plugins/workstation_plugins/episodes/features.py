"""What is weighed to tell an ST episode from its harmless look-alikes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation import Episode, Floats, Ints, Trend
from workstation_plugins.episodes import causes
from workstation_plugins.episodes import median_beats as beats
from workstation_plugins.episodes.protocols import BOUND_UV, Protocol
from workstation_plugins.episodes.series import during, held, median, points, running_mean

_AROUND_S = 900.0
_NEAREST_CALM_S = 360.0
_STEADY_S = 25.0
_HOLD_S = 30.0
_EDGE_S = 15.0
_MOST_SLACK_UV = 10.0
_HEIGHT_SHARE = 0.7
"""A stretch is at its height while it has this share of its size."""


@dataclass(frozen=True)
class Feature:
    """Its value is larger the more it speaks for an episode."""

    low: float
    high: float
    """Beyond these it says no more, so that no one feature can decide alone."""
    pro: str
    con: str
    cause: str = ""
    """The harmless cause that a low value points to."""


FEATURES = {
    "size": Feature(-0.7, 1.4, "it is sizeable", "it is slight"),
    "duration": Feature(-1, 1.5, "it lasts", "it is brief"),
    "onset": Feature(
        -1, 0, "it builds up gradually", "it comes at once", causes.POSTURE_OR_CONDUCTION
    ),
    "rate": Feature(0, 30, "the heart rate rises", "the heart rate does not rise"),
    "level": Feature(
        -100,
        150,
        "the ST segment lies well off the isoelectric line",
        "the ST segment does not move far beyond the isoelectric line",
        causes.NEAR_ISOELECTRIC,
    ),
    "j_point": Feature(
        0.2,
        0.8,
        "the whole ST segment moves, from J on",
        "the early ST segment hardly moves",
        causes.T_WAVE,
    ),
    "qrs_shape": Feature(
        -1.6,
        0,
        "the QRS changes little by comparison",
        "the QRS changes by more",
        causes.POSTURE_OR_CONDUCTION,
    ),
    "qrs_area": Feature(
        -0.8,
        0,
        "the QRS does not move against it",
        "the QRS moves the opposite way",
        causes.POSTURE_OR_CONDUCTION,
    ),
    "steadiness": Feature(
        -3.6, -2, "the level around is steady", "the level around is restless", causes.NOISE
    ),
    "readable": Feature(
        0.7, 1, "it is measured throughout", "part of it is unreadable", causes.NOISE
    ),
}
_LIMITS = np.array([(feature.low, feature.high) for feature in FEATURES.values()]).T


@dataclass(frozen=True, eq=False)
class Stretch:
    """A stretch of deviation in one lead. What the trend cannot give is NaN."""

    episode: Episode
    trend: Trend
    reference_uv: Floats

    @cached_property
    def features(self) -> Floats:
        """In the order of `FEATURES`."""
        qrs = self.change(beats.QRS_S)
        values = {
            "size": math.log(max(self.held_uv(_HOLD_S), BOUND_UV) / 100),
            "duration": math.log(max(self.episode.duration_s, Trend.STEP_S) / 120),
            "onset": -self.edges[0],
            "rate": self.rate_rise_bpm,
            "level": self._sign * self.level_uv,
            "j_point": self.change(beats.J_S).mean(),
            "qrs_shape": -math.log(0.5 + qrs.max() - qrs.min()),
            "qrs_area": qrs.mean(),
            "steadiness": -math.log(3 + self.sway_uv),
            "readable": np.isfinite(self._deviation_uv[self._inside]).mean(),
        }
        return np.array([values[name] for name in FEATURES]).clip(*_LIMITS)

    def meets(self, protocol: Protocol) -> bool:
        """Within the error of measurement, so that one noisy point does not break the hold."""
        return self.held_uv(protocol.hold_s, _MOST_SLACK_UV) >= protocol.size_uv

    def held_uv(self, hold_s: float, slack_uv: float = 0.0) -> float:
        """The size that it holds for so long, each point given its error up to `slack_uv`."""
        error_uv = self.trend.error_uv[self.episode.lead, self._around][self._inside]
        return held(self._deviation_uv[self._inside] + np.fmin(error_uv, slack_uv), points(hold_s))

    @cached_property
    def size_uv(self) -> float:
        """The largest mean deviation over `_STEADY_S`, without its sign."""
        steady_uv = running_mean(self._deviation_uv, points(_STEADY_S))
        return max(float(np.fmax.reduce(steady_uv[self._inside])), BOUND_UV)

    @cached_property
    def level_uv(self) -> float:
        return self._at_height(self.trend.st_uv[self.episode.lead])

    @cached_property
    def rate_bpm(self) -> float:
        return self._at_height(self.trend.rate_bpm)

    @cached_property
    def rate_rise_bpm(self) -> float:
        return self.rate_bpm - _lower_quartile(self.trend.rate_bpm[self._around])

    @cached_property
    def sway_uv(self) -> float:
        """How far the deviation usually moves in half a minute, before and after the stretch."""
        uv, lag = self._outside_uv, points(_HOLD_S)
        return median(np.abs(uv[lag:] - uv[:-lag]))

    @cached_property
    def beats_uv(self) -> tuple[Floats, Floats]:
        """The median beat at its height, and that of the calm minutes nearest to it."""
        episode, time_s = self.episode, self.trend.time_s[self._around]
        calm_s = time_s[np.abs(self._outside_uv) < BOUND_UV]
        away_s = np.maximum(episode.start_s - calm_s, calm_s - episode.end_s)
        calm_s = calm_s[away_s.argsort()[: points(_NEAREST_CALM_S)]]
        own_uv = beats.median_uv(self.trend, episode.lead, self.trend.time_s[self._height])
        calm_uv = beats.median_uv(self.trend, episode.lead, calm_s)
        return beats.aligned_uv(self.trend, own_uv, calm_uv), calm_uv

    def change(self, span_s: tuple[float, float]) -> Floats:
        """How a part of the beat has moved, as a share of the deviation."""
        return beats.part_uv(self.trend, self._change, span_s)

    @cached_property
    def edges(self) -> Floats:
        """The share of it that comes at once at its start, and that goes at once at its end."""
        uv, count, inside = self._deviation_uv, points(_EDGE_S), self._inside

        def rise_uv(at: int) -> float:
            return median(uv[at : at + count]) - median(uv[max(at - count, 0) : at])

        return np.array([rise_uv(inside.start), -rise_uv(inside.stop)]) / self.size_uv

    @property
    def _sign(self) -> float:
        return math.copysign(1, self.episode.peak_uv)

    @cached_property
    def _change(self) -> Floats:
        return self._sign * np.subtract(*self.beats_uv) / self.size_uv

    @cached_property
    def _around(self) -> slice:
        return during(self.trend, self.episode.start_s - _AROUND_S, self.episode.end_s + _AROUND_S)

    @cached_property
    def _inside(self) -> slice:
        """Of the points around."""
        time_s = self.trend.time_s[self._around]
        first = time_s.searchsorted(self.episode.start_s)
        return slice(int(first), int(time_s.searchsorted(self.episode.end_s, "right")))

    @cached_property
    def _outside_uv(self) -> Floats:
        """The deviation, with NaN for the stretch itself."""
        uv = self._deviation_uv.copy()
        uv[self._inside] = np.nan
        return uv

    @cached_property
    def _deviation_uv(self) -> Floats:
        """At the points around, and positive in the direction of the stretch."""
        st_uv = self.trend.st_uv[self.episode.lead, self._around]
        return self._sign * (st_uv - self.reference_uv[self._around])

    @cached_property
    def _height(self) -> Ints:
        is_high = self._deviation_uv[self._inside] >= _HEIGHT_SHARE * self.size_uv
        return self._around.start + self._inside.start + is_high.nonzero()[0]

    def _at_height(self, values: Floats) -> float:
        return median(values[self._height])


def _lower_quartile(values: Floats) -> float:
    known = np.sort(values[~np.isnan(values)])
    return float(known[len(known) // 4]) if len(known) >= points(2 * _HOLD_S) else math.nan
