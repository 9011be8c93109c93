"""Each lead in two bands, and how far each of these channels is believed at each moment."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from workstation import Bools, Ecg, Floats, Ints, known_median
from workstation_plugins.bands import Series, running_median, without_spikes
from workstation_plugins.qrs.multilead.peaks import peaks_of

_SHARP_HZ = (8.0, 28.0)
"""Holds a narrow QRS, and little of P, T or electrode motion."""
_BROAD_HZ = (3.0, 14.0)
"""Holds a wide QRS, and little muscle noise."""
_ENVELOPE_HZ = 5.0
_LEVEL_REACH_S = 6.0
CONTEXT_S = 40.0
_LEAST_SHARE_OF_CONTEXT = 0.7
_LEAST_LEVEL_MV = 0.01
_TALLEST = 3.0
_ROUGH_THRESHOLD = 0.45
_QRS_REACH_S = 0.1
_NOISE_HZ = 0.33
# No channel is taken to be cleaner than this, or one of them would decide alone.
_LEAST_NOISE, _LEAST_NOISE_MV = 0.1, 0.015
_ALIVE_S, _ALIVE = 0.5, 0.7
_UNREADABLE_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Blend:
    """Heights and noise are shares of the channel's usual QRS nearby."""

    level_mv: Floats
    """(channels, columns), as are the next two."""
    heights: Floats
    weights: Floats
    height: Floats
    """(columns,): all channels together."""
    noise: Floats

    @property
    def lead_weights(self) -> Floats:
        return np.add(*np.split(self.weights, 2))


@dataclass(frozen=True, eq=False)
class Channels:
    """The rows are every lead's sharp band, then every lead's broad band."""

    bands: Series
    envelopes: Series
    usable: Bools
    """On the grid of the envelopes."""
    seconds: Series
    """The QRS level of each second, judged without knowing the beats."""
    least_mv: Floats
    """Under this a level is not followed: P waves must not become the beats of a standstill."""
    second: Ints
    """Which second each column of the envelopes is in."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        low = without_spikes(ecg).low_pass(45, 125)
        bands = low.holding(np.vstack([low.band_pass(*hz).values for hz in (_SHARP_HZ, _BROAD_HZ)]))
        energy = bands.holding(bands.values**2).low_pass(_ENVELOPE_HZ, 40)
        envelopes = energy.holding(np.sqrt(energy.values))
        usable = np.tile(ecg.usable.take(Series.of(ecg).nearest(envelopes.samples()), 1), (2, 1))
        seconds = envelopes.blocks(1.0)
        # Even at 30 bpm, two seconds hold a beat.
        tallest = scipy.ndimage.maximum_filter1d(seconds.values.max(axis=1), 2)
        readable = envelopes.holding(usable.astype(np.float32)).blocks(1.0).values.all(axis=1)
        context = running_median(np.where(readable, tallest, np.nan), seconds.count(CONTEXT_S))
        least_mv = np.fmax(_LEAST_SHARE_OF_CONTEXT * context, _LEAST_LEVEL_MV)
        level = seconds.holding(np.maximum(running_median(tallest, 4), least_mv))
        return cls(bands, envelopes, usable, level, least_mv, seconds.nearest(envelopes.samples()))

    @property
    def lead_count(self) -> int:
        return len(self.usable) // 2

    @cached_property
    def padded_bands(self) -> Floats:
        """With a second of zeros at each end, so that any beat can be cut out."""
        return np.pad(self.bands.values, ((0, 0), (self.bands.count(1.0),) * 2))

    def rough_beats(self) -> Ints:
        """The columns of the plainest beats, from which a first blend is made."""
        level = self.seconds.values
        floor = self.seconds.holding(known_median(self.envelopes.blocks(1.0).values, axis=1))
        clearness = (level / (floor.low_pass(0.2).values + 0.05 * level)) ** 2
        weights = self._shares(self._by_column(clearness))
        heights = np.minimum(self.envelopes.values / self._by_column(level), _TALLEST / 2)
        return self.peaks((heights * weights).sum(axis=0), _ROUGH_THRESHOLD, 0.25)

    def blend(self, beats: Ints) -> Blend:
        """Weigh each channel by its beats against what lies between them."""
        level_mv = self.typical(self.envelopes.values[:, beats], beats, _LEVEL_REACH_S)
        level_mv = np.where(np.isnan(level_mv), self.seconds.values, level_mv)
        level_mv = self._by_column(np.maximum(level_mv, self.least_mv))
        heights = self.envelopes.values / level_mv
        power = self._power_between(beats, heights)
        # A lead that has just fallen silent has no noise either, and must not win by that.
        alive = _running_maximum(heights, self.envelopes.count(_ALIVE_S) // 2)
        doubt = power + _LEAST_NOISE**2 + (_LEAST_NOISE_MV / level_mv) ** 2
        weights = self._shares((np.minimum(alive, _ALIVE) + 0.01) / doubt)
        height = (np.minimum(heights, _TALLEST) * weights).sum(axis=0)
        return Blend(level_mv, heights, weights, height, np.sqrt((power * weights).sum(axis=0)))

    def typical(self, values: Floats, beats: Ints, reach_s: float) -> Floats:
        """(rows, seconds): the median of (rows, beats) values near each second; NaN for none."""
        by_second = np.full((len(values), len(self.seconds)), np.nan, np.float32)
        by_second[:, self.second[beats]] = values
        return running_median(by_second, self.seconds.count(reach_s))

    def peaks(self, height: Floats, least: float, apart_s: float) -> Ints:
        return peaks_of(height, least, self.envelopes.count(apart_s))

    def _by_column(self, by_second: Floats) -> Floats:
        # Indexing would lay the result out column by column, which slows all that is done with it.
        return by_second.take(self.second, axis=1)

    def _power_between(self, beats: Ints, heights: Floats) -> Floats:
        between = np.ones((1, len(self.envelopes)), np.float32)
        reach = self.envelopes.count(_QRS_REACH_S)
        between[0, np.clip(beats[:, None] + np.arange(-reach, reach + 1), 0, between.size - 1)] = 0
        sums = self.envelopes.holding(np.vstack([heights**2 * between, between]))
        sums = sums.low_pass(_NOISE_HZ, 10)
        power = sums.values[:-1] / np.maximum(sums.values[-1], 0.05)
        return power.take(sums.nearest(self.envelopes.samples()), axis=1)

    def _shares(self, weights: Floats) -> Floats:
        weights[~self.usable] *= _UNREADABLE_WEIGHT
        return weights / weights.sum(axis=0)


def _running_maximum(values: Floats, reach: int) -> Floats:
    """By doubling the width, which is several times faster than scipy's filter."""
    most, width = np.pad(values, ((0, 0), (reach, reach))), 1
    while step := min(width, 2 * reach + 1 - width):
        most, width = np.maximum(most[:, step:], most[:, :-step]), width + step
    return most
