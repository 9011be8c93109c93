"""The peaks that may be beats, and the evidence for each."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.qrs.multilead.blend import Blend, Scaled
from workstation_plugins.qrs.multilead.channels import CONTEXT_S, Channels
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.qrs.multilead.shapes import TWIN, Shapes
from workstation_plugins.running import running_maximum

WAVE_REACH_S = 0.4
"""A peak this close to a beat may be its P or T wave."""
_LEAST_HEIGHT, _APART_S = 0.12, 0.08
_LEAST_THRESHOLD, _MOST_THRESHOLD = 0.22, 0.7
_NOISE_SHARP_MV = 0.012
_P_SHARP_MV, _P_SHARP_SHARE = 0.022, 0.5
_LOW_VOLTAGE_SHARE = 0.3
_PLAIN_HEIGHT, _PLAIN_NOISE = 0.6, 0.25
_ON_TIME = 1.3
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
    blend: Blend
    sharpness: Floats
    """The height in the sharp band alone."""
    likeness: Floats
    """The correlation with the mean of the beats nearby, or with its neighbour in a run.

    It is costly, so a plain beat with no other peak near it is simply given 1.
    """
    usual_rr_s: Floats

    @classmethod
    def of(cls, channels: Channels, scaled: Scaled, blend: Blend, beats: Ints) -> Self:
        """`beats` are the columns of an earlier opinion, which gives the usual shape and rate."""
        envelopes = channels.envelopes
        column = peaks_of(blend.height, _LEAST_HEIGHT, envelopes.count(_APART_S))
        column = column[_large_enough(channels, column)]
        time_s = envelopes.sample(column) / envelopes.ecg_fs_hz
        own, usual_rr_s = blend[column], _usual_rr_s(channels, beats, column)
        is_plain = (own.height > _PLAIN_HEIGHT) & (own.noise < _PLAIN_NOISE)
        is_plain &= channels.are_readable(column)
        is_wave = (own.height < threshold(own.noise)) & _is_on_time(time_s, is_plain, usual_rr_s)
        kept = np.flatnonzero(~is_wave)
        column, time_s, own = column[kept], time_s[kept], own[kept]
        in_doubt = ~(is_plain[kept] & is_alone(time_s))
        return cls(
            column=column,
            time_s=time_s,
            blend=own,
            sharpness=_sharpness(scaled, column, own),
            likeness=Shapes(channels, scaled, column, own).likeness(beats, in_doubt),
            usual_rr_s=usual_rr_s[kept],
        )

    def given(self, channels: Channels, scaled: Scaled, beats: Ints) -> Self:
        """The same peaks, weighed again by a better opinion of the beats' columns."""
        blend = Blend.of(channels, scaled, beats, self.column)
        # In noise the earlier opinion held artefacts, which spoilt the usual shape.
        is_noisy = (self.blend.noise > _PLAIN_NOISE) | ~channels.are_readable(self.column)
        shapes = Shapes(channels, scaled, self.column, blend)
        return replace(
            self,
            blend=blend,
            likeness=np.where(is_noisy, shapes.likeness(beats, is_noisy), self.likeness),
            sharpness=_sharpness(scaled, self.column, blend),
            usual_rr_s=_usual_rr_s(channels, beats, self.column),
        )

    @cached_property
    def evidence(self) -> Floats:
        """Positive for a beat. An odd shape counts against it only in noise: ectopics are odd."""
        tall = np.log(np.minimum(self.blend.height, 1) / threshold(self.blend.noise))
        alike = np.maximum(self.likeness, _CHANCE_LIKENESS / 2) - _CHANCE_LIKENESS
        twin = np.maximum(self.likeness - TWIN, 0) / (1 - TWIN)
        return (
            _TWIN_WEIGHT * twin
            + _HEIGHT_WEIGHT * tall
            + _LIKENESS_WEIGHT * np.minimum(self.blend.noise, 0.5) * alike
        )


def threshold(noise: Floats) -> Floats:
    return np.minimum(np.hypot(_LEAST_THRESHOLD, noise), _MOST_THRESHOLD)


def is_alone(time_s: Floats) -> Bools:
    """Whether each peak is too far from the others to be their P or T wave."""
    is_apart = np.ones(len(time_s) + 1, bool)
    is_apart[1:-1] = np.diff(time_s) > WAVE_REACH_S
    return is_apart[:-1] & is_apart[1:]


def _large_enough(channels: Channels, columns: Ints) -> Bools:
    """A tiny wave is noise, and a small blunt one a P wave, unless no beat for long is larger."""
    sharp_mv, broad_mv = channels.envelopes_mv(columns)
    least_mv = np.clip(_P_SHARP_SHARE * broad_mv, _NOISE_SHARP_MV, _P_SHARP_MV)
    levels_mv = channels.seconds.values[: channels.lead_count].max(axis=0, keepdims=True)
    best_mv = running_maximum(levels_mv, channels.seconds.count(CONTEXT_S))[0]
    least_mv = np.minimum(least_mv, _LOW_VOLTAGE_SHARE * best_mv[channels.second(columns)])
    return (sharp_mv > least_mv).any(axis=0)


def _is_on_time(time_s: Floats, is_plain: Bools, usual_rr_s: Floats) -> Bools:
    """Whether the plain beats on either side of each peak leave no room for a missed one."""
    intervals_s = np.diff(np.concatenate([[-np.inf], time_s[is_plain], [np.inf]]))
    return intervals_s[is_plain.cumsum()] < _ON_TIME * usual_rr_s


def _sharpness(scaled: Scaled, columns: Ints, blend: Blend) -> Floats:
    sharp = slice(len(blend.weights) // 2)
    weights = blend.weights[sharp]
    return (scaled.heights[sharp].take(columns, axis=1) * weights).sum(axis=0) / weights.sum(axis=0)


def _usual_rr_s(channels: Channels, beats: Ints, columns: Ints) -> Floats:
    rr_s = (beats[2:] - beats[:-2]) / (2 * channels.envelopes.fs_hz)
    usual_s = channels.typical(rr_s, beats[1:-1], _RHYTHM_REACH_S, columns)
    return np.where(np.isnan(usual_s), 1.0, usual_s)
