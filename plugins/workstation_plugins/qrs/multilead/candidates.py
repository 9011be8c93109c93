"""The peaks that may be beats, and the evidence for each."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from workstation import Bools, Floats, Ints
from workstation_plugins.qrs.multilead.channels import CONTEXT_S, Blend, Channels
from workstation_plugins.qrs.multilead.shapes import TWIN, likeness_of

_LEAST_HEIGHT = 0.12
_LEAST_THRESHOLD, _MOST_THRESHOLD = 0.22, 0.7
_NOISE_SHARP_MV = 0.012
_P_SHARP_MV, _P_SHARP_SHARE = 0.022, 0.5
_LOW_VOLTAGE_SHARE = 0.3
_HEIGHT_WEIGHT = 4.5
_LIKENESS_WEIGHT = 6.0
_CHANCE_LIKENESS = 0.6
_TWIN_WEIGHT = 3.0
_RHYTHM_REACH_S = 4.0


@dataclass(frozen=True, eq=False)
class Candidates:
    column: Ints
    """Among the envelopes."""
    time_s: Floats
    height: Floats
    sharpness: Floats
    """The height in the sharp band alone."""
    noise: Floats
    likeness: Floats
    """The correlation with the mean of the beats nearby, or with its neighbour in a run."""
    usual_rr_s: Floats

    @classmethod
    def of(cls, channels: Channels, blend: Blend, beats: Ints) -> Self:
        """`beats` are the columns of an earlier opinion, which gives the usual shape and rate."""
        sharp = slice(channels.lead_count)
        column = channels.peaks(blend.height, _LEAST_HEIGHT, 0.08)
        column = column[_large_enough(channels, column)]
        time_s = channels.envelopes.times_s()
        pairs_s = time_s[beats[2:]] - time_s[beats[:-2]]
        rr_s = channels.typical(pairs_s[None] / 2, beats[1:-1], _RHYTHM_REACH_S)[0]
        weights = blend.weights[sharp, column]
        return cls(
            column=column,
            time_s=time_s[column],
            height=blend.height[column],
            sharpness=(blend.heights[sharp, column] * weights).sum(axis=0) / weights.sum(axis=0),
            noise=blend.noise[column],
            likeness=likeness_of(channels, blend, column, beats),
            usual_rr_s=np.nan_to_num(rr_s, nan=1.0)[channels.second[column]],
        )

    @property
    def evidence(self) -> Floats:
        """Positive for a beat. An odd shape counts against it only in noise: ectopics are odd."""
        tall = np.log(np.minimum(self.height, 1) / threshold(self.noise))
        alike = np.maximum(self.likeness, _CHANCE_LIKENESS / 2) - _CHANCE_LIKENESS
        twin = np.clip((self.likeness - TWIN) / (1 - TWIN), 0, 1)
        return (
            _TWIN_WEIGHT * twin
            + _HEIGHT_WEIGHT * tall
            + _LIKENESS_WEIGHT * np.minimum(self.noise, 0.5) * alike
        )


def threshold(noise: Floats) -> Floats:
    return np.minimum(np.hypot(_LEAST_THRESHOLD, noise), _MOST_THRESHOLD)


def _large_enough(channels: Channels, columns: Ints) -> Bools:
    """A tiny wave is noise, and a small blunt one a P wave, unless no beat for long is larger."""
    sharp_mv, broad_mv = np.split(channels.envelopes.values[:, columns], 2)
    least_mv = np.clip(_P_SHARP_SHARE * broad_mv, _NOISE_SHARP_MV, _P_SHARP_MV)
    reach = channels.seconds.count(CONTEXT_S)
    levels_mv = channels.seconds.values[: channels.lead_count]
    best_mv = scipy.ndimage.maximum_filter1d(levels_mv, 2 * reach + 1).max(axis=0)
    least_mv = np.minimum(least_mv, _LOW_VOLTAGE_SHARE * best_mv[channels.second[columns]])
    return (sharp_mv > least_mv).any(axis=0)
