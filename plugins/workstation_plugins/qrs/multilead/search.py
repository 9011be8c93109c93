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
_WIDE_JURY_S = 15.0
_REPEATING = 0.75
_STANDING_OUT = 0.42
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
    """Noise has peaks too. But a heart repeats its shape, keeps time, or rests between beats."""
    columns = candidates.column[train]

    def nearby(values: Floats, reach_s: float) -> Floats:
        return channels.typical(values[None], columns, reach_s)[0, channels.second[columns]]

    change = np.abs(np.diff(np.log(np.diff(columns))))
    change = np.pad(change, 1, constant_values=np.nan)[: len(train)]
    likeness, noise = candidates.likeness[train], (candidates.noise / candidates.height)[train]
    repeating, even = nearby(likeness, _JURY_S) > _REPEATING, nearby(change, _JURY_S) < _EVEN
    resting = np.minimum(nearby(noise, _JURY_S), nearby(noise, _WIDE_JURY_S)) < _STANDING_OUT
    readable = channels.usable[:, columns].any(axis=0)
    brief = nearby(readable.astype(np.float32), _WIDE_JURY_S) > 0
    # A beat dropped from a readable stretch would make a pause, so there one sign is enough.
    # Elsewhere two are needed: the jerks of a loose electrode are alike, but keep no time.
    return np.where(readable, repeating | even | resting, repeating & (even | brief))
