"""One search of a piece, with everything that it found on the way."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Ecg, Floats, Ints
from workstation_plugins.qrs.multilead.blend import Blend, Scaled, rough_beats
from workstation_plugins.qrs.multilead.candidates import Candidates
from workstation_plugins.qrs.multilead.channels import Channels
from workstation_plugins.qrs.multilead.flutter import with_flutter
from workstation_plugins.qrs.multilead.noise import are_noise
from workstation_plugins.qrs.multilead.rhythm import likeliest
from workstation_plugins.qrs.multilead.shapes import Shapes
from workstation_plugins.qrs.multilead.t_waves import are_t_waves
from workstation_plugins.qrs.multilead.v_runs import missed_in_runs


@dataclass(frozen=True, eq=False)
class Search:
    """Beats and T waves are given as rows of the candidates."""

    channels: Channels
    scaled: Scaled
    learnt_from: Ints
    """The columns of the first train, which gave the usual level, noise and rate."""
    candidates: Candidates
    train: Ints
    """Those that make the likeliest rhythm."""
    t_waves: Ints
    """Those that were taken out of the train as tall T waves."""
    beats: Ints
    """The train without mere peaks of noise, and with what it missed in ventricular runs."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        """The rough beats give a first train, whose level, noise and rate give a better one."""
        channels = Channels.of(ecg)
        rough = rough_beats(channels)
        scaled = Scaled.of(channels, rough)
        blend = Blend.of(channels, scaled, rough)
        candidates = Candidates.of(channels, scaled, blend, rough)
        first = candidates.column[_train(channels, candidates)[0]]
        scaled = Scaled.of(channels, first)
        candidates = candidates.given(channels, scaled, first)
        train, t_waves = _train(channels, candidates)
        beats = train[~are_noise(channels, candidates, train)]
        while len(missed := missed_in_runs(channels, candidates, beats)):
            beats = np.union1d(beats, missed)
        return cls(channels, scaled, first, candidates, train, t_waves, beats)

    @property
    def shapes(self) -> Shapes:
        found = self.candidates
        return Shapes(self.channels, self.scaled, found.column, found.blend)

    def samples(self) -> Floats:
        """Of the beats, from the recording's start."""
        return with_flutter(self.channels, self.shapes.centres(self.beats))


def _train(channels: Channels, candidates: Candidates) -> tuple[Ints, Ints]:
    """The likeliest one without its tall T waves, and those."""
    train = likeliest(candidates)
    is_t_wave = are_t_waves(channels, candidates.column[train])
    return train[~is_t_wave], train[is_t_wave]
