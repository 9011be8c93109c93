"""One search of a piece, with everything that it found on the way."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_plugins.qrs.multilead.candidates import Candidates
from workstation_plugins.qrs.multilead.channels import Blend, Channels
from workstation_plugins.qrs.multilead.flutter import with_flutter
from workstation_plugins.qrs.multilead.rhythm import likeliest
from workstation_plugins.qrs.multilead.shapes import centres
from workstation_plugins.qrs.multilead.t_waves import are_t_waves

_PASSES = 2
_JURY_S, _CLOSE_S = 12.0, 2.0
_REPEATING, _SIMILAR = 0.72, 0.55
_RESTING, _STANDING_OUT = 0.42, 0.52
_EVEN = 0.12
_ONE_SIZE = 0.13
_CRISP = 0.56


@dataclass(frozen=True, eq=False)
class Search:
    channels: Channels
    blend: Blend
    candidates: Candidates
    train: Ints
    """The candidates that make the likeliest rhythm."""
    beats: Ints
    """Those of the train that are not mere peaks of noise."""
    t_waves: Ints
    """The candidates that were taken out of the train as tall T waves."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        """Each pass learns the level, noise, shape and rate from the beats of the one before."""
        channels = Channels.of(ecg)
        columns = channels.rough_beats()
        for _ in range(_PASSES):
            blend = channels.blend(columns)
            candidates = Candidates.of(channels, blend, columns)
            train = likeliest(candidates)
            is_t_wave = are_t_waves(channels, candidates.column[train])
            train, t_waves = train[~is_t_wave], train[is_t_wave]
            columns = candidates.column[train]
        beats = train[_credible(channels, blend, candidates, train)]
        return cls(channels, blend, candidates, train, beats, t_waves)

    def samples(self) -> Floats:
        """Of the beats, from the recording's start."""
        columns = self.candidates.column[self.beats]
        return with_flutter(self.channels, centres(self.channels, self.blend, columns))


def _credible(channels: Channels, blend: Blend, candidates: Candidates, train: Ints) -> Bools:
    """Noise has peaks too. But a heart repeats its shape and size, keeps time, and rests."""
    columns = candidates.column[train]

    def nearby(values: Floats, reach_s: float = _JURY_S) -> Floats:
        return channels.typical(values[None], columns, reach_s)[0, channels.second[columns]]

    change = np.abs(np.diff(np.log(np.diff(columns))))
    even = nearby(np.pad(change, 1, constant_values=np.nan)[: len(train)]) < _EVEN
    likeness = candidates.likeness[train]
    repeating, similar_here = nearby(likeness) > _REPEATING, nearby(likeness, _CLOSE_S) > _SIMILAR
    noise = nearby((candidates.noise / candidates.height)[train])
    one_size = nearby(np.abs(np.log(candidates.sharpness[train]))) < _ONE_SIZE
    sharp_mv, broad_mv = np.split(channels.envelopes.values[:, columns], 2)
    weights = blend.lead_weights[:, columns]
    crisp = nearby((weights * sharp_mv / (broad_mv + 1e-6)).sum(axis=0)) > _CRISP
    readable = channels.usable[:, columns].any(axis=0)
    brief = nearby(np.where(readable, 1.0, 0.0)) > 0
    # A beat dropped from a readable stretch would make a pause, so there one sign is enough, even
    # the smoothness of a chaotic ventricular rhythm.
    # Elsewhere most are needed, since the jerks of a loose electrode stand out and are alike too.
    return np.where(
        readable,
        repeating | (even & similar_here) | ~crisp | (noise < _RESTING),
        repeating & similar_here & (noise < _STANDING_OUT) & (even | one_size | crisp | brief),
    )
