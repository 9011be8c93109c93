"""How far each channel is believed at each moment, and what they show together."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from workstation import Bools, Floats, Ints
from workstation_plugins.bands import Series, running_median
from workstation_plugins.qrs.multilead.channels import Channels
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.shortcuts import held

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
    weights = _shares(channels.by_column(clearness), channels.usable)
    heights = np.minimum(channels.envelopes.values / channels.by_column(seconds), _TALLEST / 2)
    apart = channels.envelopes.count(_ROUGH_APART_S)
    return peaks_of(_weighed(heights, weights), _ROUGH_THRESHOLD, apart)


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
        by_second[:, channels.second[beats]] = channels.envelopes.values.take(beats, axis=1)
        level_mv = running_median(by_second, channels.seconds.count(_LEVEL_REACH_S))
        level_mv = np.where(np.isnan(level_mv), channels.seconds.values, level_mv)
        level_mv = channels.by_column(
            channels.seconds.holding(np.maximum(level_mv, channels.least_mv))
        )
        heights = channels.envelopes.values / level_mv
        tallest = running_maximum(heights, channels.envelopes.count(_ALIVE_REACH_S))
        return cls(level_mv, heights, np.minimum(tallest, _ALIVE) + 0.01)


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

        def chosen(values: NDArray[Any]) -> NDArray[Any]:
            return values if columns is None else values.take(columns, axis=1)

        power = chosen(channels.by_column(_power_between(channels, scaled, beats)))
        doubt = power + _LEAST_NOISE**2 + (_LEAST_NOISE_MV / chosen(scaled.level_mv)) ** 2
        weights = _shares(chosen(scaled.alive) / doubt, chosen(channels.usable))
        height = _weighed(np.minimum(chosen(scaled.heights), _TALLEST), weights)
        return cls(weights, height, np.sqrt(_weighed(power, weights)))

    def __getitem__(self, columns: Ints) -> Self:
        weights = self.weights.take(columns, axis=1)
        return type(self)(weights, self.height[columns], self.noise[columns])

    @property
    def lead_weights(self) -> Floats:
        return self.weights.reshape(2, len(self.weights) // 2, -1).sum(axis=0)


def running_maximum(values: Floats, reach: int) -> Floats:
    """Along each row. Doubling the width is several times faster than scipy's filter."""
    most, width = held(values, reach, reach), 1
    while step := min(width, 2 * reach + 1 - width):
        most, width = np.maximum(most[:, step:], most[:, :-step]), width + step
    return most


def _power_between(channels: Channels, scaled: Scaled, beats: Ints) -> Series:
    """The mean square of each channel's height outside the beats."""
    reach = channels.envelopes.count(_QRS_REACH_S)
    sums = np.ones((len(scaled.heights) + 1, len(channels.envelopes)), np.float32)
    squares, between = sums[:-1], sums[-1]
    between.put(beats[:, None] + np.arange(-reach, reach + 1), 0, mode="clip")
    np.multiply(scaled.heights**2, between, out=squares)
    means = channels.envelopes.holding(sums).low_pass(_NOISE_HZ, _NOISE_RATE_HZ)
    return means.holding(means.values[:-1] / np.maximum(means.values[-1], 0.05))


def _shares(weights: Floats, usable: Bools) -> Floats:
    if not usable.all():
        weights *= np.tile(np.maximum(usable, np.float32(_UNREADABLE_WEIGHT)), (2, 1))
    return weights / weights.sum(axis=0)


def _weighed(values: Floats, weights: Floats) -> Floats:
    return np.einsum("ct,ct->t", values, weights)
