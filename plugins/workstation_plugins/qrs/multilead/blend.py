"""How far each channel is believed at each moment, and what they show together."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Floats, Ints
from workstation_native import Kernels
from workstation_plugins.bands import Series
from workstation_plugins.qrs.multilead.channels import Channels
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.running import running_maximum, running_median

_C = Kernels(__file__)
_LEVEL_REACH_S = 6.0
_TALLEST = 3.0
_ROUGH_THRESHOLD, _ROUGH_APART_S = 0.45, 0.25
_QRS_REACH_S = 0.1
_NOISE_HZ, _NOISE_RATE_HZ = 0.33, 10.0
# No channel is taken to be cleaner than this, or one of them would decide alone.
_LEAST_NOISE, _LEAST_NOISE_MV = 0.1, 0.015
_ALIVE_REACH_S, _ALIVE = 0.25, 0.7
_UNREADABLE_WEIGHT = 0.1


def rough_beats(channels: Channels) -> Ints:
    """The columns of the plainest beats, from which the channels are first scaled and weighed."""
    seconds = channels.seconds
    floor_mv = seconds.holding(channels.floor_mv).low_pass(0.2).values
    clearness = seconds.holding((seconds.values / (floor_mv + 0.05 * seconds.values)) ** 2)
    envelopes, sums = channels.envelopes, np.empty((2, len(channels.envelopes)), np.float32)
    rows = envelopes.values, seconds.spread_over(envelopes), clearness.spread_over(envelopes)
    _C.blend_roughly(*rows, channels.usable, _UNREADABLE_WEIGHT, _TALLEST / 2, sums)
    return peaks_of(sums[0], _ROUGH_THRESHOLD, envelopes.count(_ROUGH_APART_S))


@dataclass(frozen=True, eq=False)
class Scaled:
    """The envelopes as shares of each channel's usual QRS nearby. All are (channels, columns)."""

    level_mv: Floats
    heights: Floats
    alive: Floats
    """Low where a lead has just fallen silent. It has no noise either, and must not win by that."""

    @classmethod
    def of(cls, channels: Channels, beats: Ints) -> Self:
        by_second = np.full_like(channels.least_mv, np.nan)
        by_second[:, channels.second(beats)] = channels.envelopes.values.take(beats, axis=1)
        level_mv = running_median(by_second, channels.seconds.count(_LEVEL_REACH_S))
        level_mv = np.where(np.isnan(level_mv), channels.seconds.values, level_mv)
        levels = channels.seconds.holding(np.maximum(level_mv, channels.least_mv))
        level_mv = levels.spread_over(channels.envelopes)
        heights = channels.envelopes.values / level_mv
        alive = running_maximum(heights, channels.envelopes.count(_ALIVE_REACH_S))
        return cls(level_mv, heights, alive)


@dataclass(frozen=True, eq=False)
class Blend:
    """The channels together at some columns, each weighed by its beats against its noise."""

    weights: Floats
    """(channels, columns). They add up to one."""
    height: Floats
    noise: Floats

    @classmethod
    def of(
        cls, channels: Channels, scaled: Scaled, beats: Ints, columns: Ints | None = None
    ) -> Self:
        """At every column, unless some are given."""
        squares = _squares_between(channels, scaled, beats)
        rows = [scaled.heights, scaled.alive, scaled.level_mv, channels.usable]
        if columns is None:
            means = squares.low_pass(_NOISE_HZ, _NOISE_RATE_HZ)
            power = means.holding(_power(means.values)).spread_over(squares)
        else:
            power = _power(squares.low_pass_at(columns, _NOISE_HZ, _NOISE_RATE_HZ))
            rows = [values[:, columns] for values in rows]
        blended = np.empty((len(power) + 3, rows[0].shape[1]), np.float32)
        _C.blend(
            power,
            *rows,
            _UNREADABLE_WEIGHT,
            _TALLEST,
            _ALIVE,
            _LEAST_NOISE,
            _LEAST_NOISE_MV,
            blended,
        )
        return cls(blended[:-3], height=blended[-3], noise=blended[-2])

    def __getitem__(self, columns: Ints) -> Self:
        weights = self.weights.take(columns, axis=1)
        return type(self)(weights, self.height[columns], self.noise[columns])

    @property
    def lead_weights(self) -> Floats:
        return self.weights.reshape(2, len(self.weights) // 2, -1).sum(axis=0)


def _squares_between(channels: Channels, scaled: Scaled, beats: Ints) -> Series:
    """Of each channel's height outside the beats, and a last row that is 1 there."""
    squares = np.empty((len(scaled.heights) + 1, len(channels.envelopes)), np.float32)
    _C.square_between(scaled.heights, beats, channels.envelopes.count(_QRS_REACH_S), squares)
    return channels.envelopes.holding(squares)


def _power(means: Floats) -> Floats:
    """The mean square of each channel between the beats, from the means of those rows."""
    return means[:-1] / np.maximum(means[-1], 0.05)
