"""The band-passed shape of a peak: what it is like, and where its middle is."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats, Ints
from workstation_plugins.qrs.multilead.channels import Blend, Channels

TWIN = 0.9
_SHAPE_REACH_S = 0.1
_SLIP_S = 0.02
_TEMPLATE_REACH_S = 10.0
_RUN_HEIGHT, _RUN_RR_S = 0.3, 0.6


def likeness_of(channels: Channels, blend: Blend, columns: Ints, beats: Ints) -> Floats:
    """The correlation of each column's shape with the mean of the beats nearby.

    The beats of a ventricular run are unlike that mean, but each is its neighbour's twin.
    """
    likeness = _correlation(channels, blend, columns, _templates(channels, blend, columns, beats))
    odd = (likeness < TWIN) & (blend.height[columns] > _RUN_HEIGHT)
    close = np.diff(columns) < channels.envelopes.count(_RUN_RR_S)
    first = np.flatnonzero(odd[:-1] & odd[1:] & close)
    mutual = _correlation(
        channels, blend, columns[first + 1], _shapes(channels, blend, columns[first])
    )
    twins = mutual > TWIN
    likeness[first[twins]] = likeness[first[twins] + 1] = mutual[twins]
    return likeness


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
    padded = channels.padded_bands[:, channels.bands.count(1.0) - reach :]
    middles = channels.bands.nearest(channels.envelopes.sample(columns))
    windows = sliding_window_view(padded, 2 * reach + 1, axis=1)[:, middles]
    windows /= blend.level_mv[:, columns, None]
    return windows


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


def _energy(shapes: Floats) -> Floats:
    return np.einsum("cbt,cbt->cb", shapes, shapes)
