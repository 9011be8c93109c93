"""One search of a piece, with everything that it found on the way."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_plugins.qrs.multilead.candidates import Candidates, centres
from workstation_plugins.qrs.multilead.channels import Blend, Channels
from workstation_plugins.qrs.multilead.rhythm import likeliest

_PASSES = 2
_JURY_S = 6.0
_REPEATING = 0.75
_STANDING_OUT = 0.33
_EVEN = 0.1


@dataclass(frozen=True, eq=False)
class Search:
    channels: Channels
    blend: Blend
    candidates: Candidates
    train: Ints
    """The candidates that make the likeliest rhythm."""
    beats: Ints
    """Those of the train that are not mere peaks of noise."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        """Each pass learns the level, noise, shape and rate from the beats of the one before."""
        channels = Channels.of(ecg)
        columns = channels.rough_beats()
        for _ in range(_PASSES):
            blend = channels.blend(columns)
            candidates = Candidates.of(channels, blend, columns)
            train = likeliest(candidates)
            columns = candidates.column[train]
        return cls(
            channels, blend, candidates, train, train[_credible(channels, candidates, train)]
        )

    def samples(self) -> Floats:
        """Of the beats, from the recording's start."""
        return centres(self.channels, self.blend, self.candidates.column[self.beats])


def _credible(channels: Channels, candidates: Candidates, train: Ints) -> Bools:
    """Noise has peaks too. But a heart repeats its shape, or at least rests between its beats."""
    columns = candidates.column[train]
    change = np.abs(np.diff(np.log(np.diff(columns))))
    unevenness = np.pad(change, 1, constant_values=np.nan)[: len(train)]
    signs = [candidates.likeness[train], (candidates.noise / candidates.height)[train], unevenness]
    typical = channels.typical(np.stack(signs), columns, _JURY_S)[:, channels.second[columns]]
    repeating, resting, even = (
        typical[0] > _REPEATING,
        typical[1] < _STANDING_OUT,
        typical[2] < _EVEN,
    )
    # The jerks of a loose electrode are alike as well, but they keep no time.
    return np.where(channels.usable[:, columns].any(axis=0), repeating | resting, repeating & even)
