"""The band-passed shape of a peak: what it is like, and where its middle is."""

from dataclasses import dataclass

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.qrs.multilead.blend import Blend, Scaled
from workstation_plugins.qrs.multilead.channels import Channels
from workstation_plugins.shortcuts import cut_out

_C = Kernels(__file__)
TWIN = 0.9
_SHAPE_REACH_S = 0.1
_SLIP_S = 0.02
_TEMPLATE_REACH_S = 10.0
_RUN_HEIGHT, _RUN_RR_S = 0.3, 0.6


@dataclass(frozen=True, eq=False)
class Shapes:
    """Of some peaks. Arrays of shapes are (channels, peaks, window)."""

    channels: Channels
    scaled: Scaled
    column: Ints
    blend: Blend

    def likeness(self, beats: Ints, wanted: Bools) -> Floats:
        """The correlation of each wanted peak with the mean of the beats nearby; 1 for the rest.

        The beats of a ventricular run are unlike that mean, but each is its neighbour's twin.
        """
        likeness, rows = np.ones(len(wanted), np.float32), np.flatnonzero(wanted)
        if not len(rows):
            return likeness
        likeness[rows] = self._correlation(rows, self._templates(rows, beats))
        odd = (likeness < TWIN) & (self.blend.height > _RUN_HEIGHT)
        close = np.diff(self.column) < self.channels.envelopes.count(_RUN_RR_S)
        first = np.flatnonzero(odd[:-1] & odd[1:] & close)
        if len(first):
            mutual = self._correlation(first + 1, self._shapes(first))
            twins = mutual > TWIN
            likeness[first[twins]] = likeness[first[twins] + 1] = mutual[twins]
        return likeness

    def centres(self, rows: Ints) -> Floats:
        """The recording's sample at the middle of each peak's energy.

        That is the R peak of an ordinary beat. Unlike the tallest peak, it does not jump between
        an R and an S of like size.
        """
        mv, offset = self._cut_mv(self.column[rows]), np.empty(len(rows), np.float32)
        weights = self.blend.weights.take(rows, axis=1) / self._level_mv(rows) ** 2
        _C.find_centres(mv, weights, np.empty(mv.shape[2], np.float32), offset)
        return self.channels.bands.sample(self._middles(self.column[rows]) + offset)

    def _templates(self, rows: Ints, beats: Ints) -> Floats:
        """For each peak, the sum of the beats nearby, at unit size in each channel."""
        column, span = self.column[rows], self.channels.envelopes.count(_TEMPLATE_REACH_S)
        beats = beats[column.searchsorted(beats + span + 1) > column.searchsorted(beats - span)]
        heights = self.scaled.heights.take(beats, axis=1)
        # An outsize beat, more likely an ectopic or an artefact, must not shape the template.
        sizes_mv = self.scaled.level_mv[:, beats] * np.maximum(heights, 1) ** 2
        known_mv = self._cut_mv(beats)
        templates = np.empty((len(known_mv), len(rows), known_mv.shape[2]), np.float32)
        spans = beats.searchsorted([column - span, column + span])
        _C.sum_templates(known_mv, sizes_mv, spans, templates)
        return templates

    def _correlation(self, rows: Ints, templates: Floats) -> Floats:
        """Over all channels together, at the best alignment."""
        mv = self._cut_mv(self.column[rows], _SLIP_S)
        weights = self.blend.weights.take(rows, axis=1)
        correlations = np.empty(len(rows), np.float32)
        _C.correlate(mv, self._level_mv(rows), weights, templates, correlations)
        return correlations

    def _shapes(self, rows: Ints) -> Floats:
        """In shares of the usual QRS."""
        return self._cut_mv(self.column[rows]) / self._level_mv(rows)[..., None]

    def _middles(self, columns: Ints) -> Ints:
        """From columns of the envelopes to those of the bands."""
        return self.channels.bands.nearest(self.channels.envelopes.sample(columns))

    def _level_mv(self, rows: Ints) -> Floats:
        return self.scaled.level_mv[:, self.column[rows]]

    def _cut_mv(self, columns: Ints, extra_s: float = 0) -> Floats:
        bands = self.channels.bands
        reach = bands.count(_SHAPE_REACH_S) + round(extra_s * bands.fs_hz)
        return cut_out(bands.values, self._middles(columns) - reach, 2 * reach + 1)
