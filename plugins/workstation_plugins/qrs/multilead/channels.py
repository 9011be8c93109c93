"""Each lead in two bands, and the size of its QRS in each before any beat is known."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints, known_median
from workstation_plugins.bands import Series, without_spikes
from workstation_plugins.running import running_median
from workstation_plugins.shortcuts import held
from workstation_plugins.usable import usable_of

CONTEXT_S = 40.0
_SHARP_HZ = (8.0, 28.0)
"""Holds a narrow QRS, and little of P, T or electrode motion."""
_BROAD_HZ = (3.0, 14.0)
"""Holds a wide QRS, and little muscle noise."""
_ENVELOPE_HZ, _ENVELOPE_RATE_HZ = 5.0, 40.0
_CONTEXT_STEP_S = 4.0
_LEAST_SHARE_OF_CONTEXT = 0.7
_LEAST_LEVEL_MV = 0.01


@dataclass(frozen=True, eq=False)
class Channels:
    """The rows are every lead's sharp band, then every lead's broad band."""

    bands: Series
    envelopes: Series
    usable: Bools
    """(leads, columns), on the grid of the envelopes."""
    seconds: Series
    """The QRS level of each second."""
    floor_mv: Floats
    """The level between the beats of each second."""
    least_mv: Floats
    """Under this a level is not followed: P waves must not become the beats of a standstill."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        bands = without_spikes(ecg).low_pass(45, 125).band_passes(_SHARP_HZ, _BROAD_HZ)
        energy = bands.holding(bands.values**2).low_pass(_ENVELOPE_HZ, _ENVELOPE_RATE_HZ)
        envelopes = energy.holding(np.sqrt(energy.values))
        under = envelopes.first - ecg.start + envelopes.step * np.arange(len(envelopes))
        usable = usable_of(ecg).take(under, axis=1, mode="clip")
        seconds = envelopes.block_maxima(1.0)
        # Even at 30 bpm, two seconds hold a beat.
        tallest_mv = held(seconds.values, 1, 0)
        tallest_mv = np.maximum(tallest_mv[:, :-1], tallest_mv[:, 1:])
        known_mv = tallest_mv
        if not usable.all():
            lost = envelopes.holding((~usable).astype(np.float32)).block_maxima(1.0).values
            known_mv = np.where(np.tile(lost, (2, 1)), np.nan, tallest_mv)
        context_mv = _context_mv(seconds.holding(known_mv))
        least_mv = np.fmax(_LEAST_SHARE_OF_CONTEXT * context_mv, _LEAST_LEVEL_MV)
        return cls(
            bands=bands,
            envelopes=envelopes,
            usable=usable,
            seconds=seconds.holding(np.maximum(running_median(tallest_mv, 4), least_mv)),
            floor_mv=known_median(envelopes.blocks(1.0).values[:, 1::3], axis=1),
            least_mv=least_mv,
        )

    @property
    def lead_count(self) -> int:
        return len(self.usable)

    def second(self, columns: Ints) -> Ints:
        """Which second each of some columns of the envelopes is in."""
        size = self.seconds.step // self.envelopes.step
        return (columns + self.envelopes.lead_in(size)) // size

    def are_readable(self, columns: Ints) -> Bools:
        """In any lead."""
        return np.asarray(self.usable.take(columns, axis=1).any(axis=0))

    def envelopes_mv(self, columns: Ints) -> Floats:
        """(2, leads, ...): the sharp and the broad band at some columns."""
        mv = self.envelopes.values.take(columns, axis=1, mode="clip")
        return mv.reshape(2, self.lead_count, *columns.shape)

    def sizes_mv(self, columns: Ints) -> Floats:
        """(2, ...): the same, of all leads together."""
        return np.sqrt((self.envelopes_mv(columns) ** 2).sum(axis=1))

    def typical(self, values: Floats, beats: Ints, reach_s: float, columns: Ints) -> Floats:
        """The median of the beats' values near each of some columns; NaN where there is none."""
        by_second = np.full((1, len(self.seconds)), np.nan, np.float32)
        by_second[0, self.second(beats)] = values
        return running_median(by_second, self.seconds.count(reach_s))[0, self.second(columns)]


def _context_mv(seconds: Series) -> Floats:
    """The median of the known seconds within `CONTEXT_S`. It is slow, so it goes in steps."""
    steps = seconds.blocks(_CONTEXT_STEP_S)
    medians = running_median(known_median(steps.values, axis=1), steps.count(CONTEXT_S))
    return steps.holding(medians).spread_over(seconds)
