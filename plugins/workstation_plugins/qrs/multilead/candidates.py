"""The peaks that may be beats, and the evidence for each."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats, Ints
from workstation_plugins.qrs.multilead.channels import Blend, Channels

_LEAST_HEIGHT = 0.12
_LEAST_THRESHOLD, _MOST_THRESHOLD = 0.22, 0.7
_LEAST_SHARP_MV = 0.012
_P_SHARP_MV, _P_SHARP_SHARE = 0.022, 0.5
"""A wave both this small and this blunt in every lead is a P wave, whatever its neighbours."""
_HEIGHT_WEIGHT = 4.5
_LIKENESS_WEIGHT = 6.0
_CHANCE_LIKENESS = 0.6
_TWIN, _TWIN_WEIGHT = 0.9, 3.0
_SHAPE_REACH_S = 0.1
_SLIP_S = 0.02
_RUN_HEIGHT, _RUN_RR_S = 0.3, 0.6
_TEMPLATE_REACH_S = 10.0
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
        sharp_mv, broad_mv = np.split(channels.envelopes.values[:, column], 2)
        least_mv = np.clip(_P_SHARP_SHARE * broad_mv, _LEAST_SHARP_MV, _P_SHARP_MV)
        column = column[(sharp_mv > least_mv).any(axis=0)]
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
            likeness=_likeness(channels, blend, column, beats),
            usual_rr_s=np.nan_to_num(rr_s, nan=1.0)[channels.second[column]],
        )

    @property
    def evidence(self) -> Floats:
        """Positive for a beat. Shape counts only in noise: elsewhere an odd one is an ectopic."""
        tall = np.log(np.minimum(self.height, 1) / threshold(self.noise))
        alike = np.maximum(self.likeness, _CHANCE_LIKENESS / 2) - _CHANCE_LIKENESS
        twin = np.clip((self.likeness - _TWIN) / (1 - _TWIN), 0, 1)
        return (
            _TWIN_WEIGHT * twin
            + _HEIGHT_WEIGHT * tall
            + _LIKENESS_WEIGHT * np.minimum(self.noise, 0.5) * alike
        )


def threshold(noise: Floats) -> Floats:
    return np.minimum(np.hypot(_LEAST_THRESHOLD, noise), _MOST_THRESHOLD)


def centres(channels: Channels, blend: Blend, beats: Ints) -> Floats:
    """The recording's sample at the heart of each beat's energy.

    That is the R peak of an ordinary beat. Unlike the tallest peak, it does not jump between an
    R and an S of like size.
    """
    bands, reach = channels.bands, channels.bands.count(_SHAPE_REACH_S)
    shapes = _shapes(channels, blend, beats)
    energy = np.einsum("cbt,cbt,cb->bt", shapes, shapes, blend.weights[:, beats]) ** 2
    offset = energy @ np.arange(-reach, reach + 1) / (energy.sum(axis=1) + 1e-12)
    return bands.sample(bands.nearest(channels.envelopes.sample(beats)) + offset)


def _shapes(channels: Channels, blend: Blend, columns: Ints, extra_s: float = 0) -> Floats:
    """(channels, columns, window), in shares of the usual QRS."""
    reach = channels.bands.count(_SHAPE_REACH_S) + round(extra_s * channels.bands.fs_hz)
    padded = np.pad(channels.bands.values, ((0, 0), (reach, reach)))
    middles = channels.bands.nearest(channels.envelopes.sample(columns))
    windows = sliding_window_view(padded, 2 * reach + 1, axis=1)[:, middles]
    return windows / blend.level_mv[:, columns, None]


def _templates(channels: Channels, blend: Blend, columns: Ints, beats: Ints) -> Floats:
    """For each column, the sum of the beats nearby."""
    # An outsize beat, more likely an ectopic or an artefact, must not shape the template.
    known = _shapes(channels, blend, beats)
    known /= np.maximum(blend.heights[:, beats, None], 1) ** 2
    sums = np.pad(known, ((0, 0), (1, 0), (0, 0))).cumsum(axis=1)
    span = channels.envelopes.count(_TEMPLATE_REACH_S)
    first, last = np.searchsorted(beats, [columns - span, columns + span])
    templates = sums[:, last] - sums[:, first]
    return templates / (np.sqrt(_energy(templates))[..., None] + 1e-9)


def _correlation(channels: Channels, blend: Blend, columns: Ints, templates: Floats) -> Floats:
    """Over all channels together, at the best alignment."""
    shapes, weights = _shapes(channels, blend, columns, _SLIP_S), blend.weights[:, columns]
    slipped = sliding_window_view(shapes, templates.shape[2], axis=2)
    products = (np.einsum("cbst,cbt->cbs", slipped, templates) * weights[..., None]).sum(axis=0)
    own, theirs = ((_energy(each) * weights).sum(axis=0) for each in (shapes, templates))
    return products.max(axis=1) / np.sqrt(own * theirs + 1e-12)


def _likeness(channels: Channels, blend: Blend, columns: Ints, beats: Ints) -> Floats:
    """The beats of a ventricular run are unlike the usual one, but each is its neighbour's twin."""
    likeness = _correlation(channels, blend, columns, _templates(channels, blend, columns, beats))
    odd = (likeness < _TWIN) & (blend.height[columns] > _RUN_HEIGHT)
    close = np.diff(columns) < channels.envelopes.count(_RUN_RR_S)
    first = np.flatnonzero(odd[:-1] & odd[1:] & close)
    mutual = _correlation(
        channels, blend, columns[first + 1], _shapes(channels, blend, columns[first])
    )
    for rows in (first, first + 1):
        likeness[rows] = np.where(
            mutual > _TWIN, np.maximum(mutual, likeness[rows]), likeness[rows]
        )
    return likeness


def _energy(shapes: Floats) -> Floats:
    return np.einsum("cbt,cbt->cb", shapes, shapes)
