"""How unlike two QRS complexes are: 0 when equal, 2 when unrelated, 4 when opposite.

One may slip against the other by up to 25 ms, in steps of 5.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Floats, Ints, known_median
from workstation_native import Kernels
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.parts import for_each, in_parts, spread

_C = Kernels(__file__)

_BEAT_FLOATS, _TEMPLATE_FLOATS = 38, 67
"""The sizes of `Beat` and `Template` in the C."""
_BEATS_WEIGHED = 600
_NOISE_QUANTILE, _NOISE_WEIGHT = 0.3, 10
_SMALL_QRS_MV = 0.1


def centred(qrs_mv: Floats) -> Floats:
    count = qrs_mv.shape[-1]
    return qrs_mv - np.einsum("...t->...", qrs_mv)[..., None] / count


@dataclass(frozen=True, eq=False)
class Weighed:
    """Beats that are ready to be compared."""

    values: Floats

    def __getitem__(self, rows: Ints) -> Self:
        return type(self)(self.values.take(rows, axis=0))

    def distances(self, templates_mv: Floats, limit: float = np.inf) -> Floats:
        """(templates, beats). One over the limit may be given as infinite, which saves time."""
        distances = np.empty((len(templates_mv), len(self.values)), np.float32)
        _C.compare(self.values, templates_mv, limit, distances)
        return distances

    def mean(self, seed_mv: Floats) -> Floats:
        """When they are brought in line with a seed."""
        _C.average(self.values, seed_mv, mean_mv := np.zeros(seed_mv.shape, np.float32))
        return mean_mv


@dataclass(frozen=True, eq=False)
class Ruler:
    lead_weights: Floats
    """A small lead has as much say as a large one, unless it is mostly noise."""

    @classmethod
    def of(cls, features: Features) -> Self:
        some = spread(np.arange(max(len(features) - 1, 1)), _BEATS_WEIGHED)
        qrs = centred(features[some].qrs_mv)
        step = qrs - centred(features[np.minimum(some + 1, len(features) - 1)].qrs_mv)
        power = known_median((qrs**2).mean(axis=2), 0)
        noise = np.quantile((step**2).mean(axis=2), _NOISE_QUANTILE, axis=0)
        return cls(1 / (power + _NOISE_WEIGHT * noise + _SMALL_QRS_MV**2).astype(np.float32))

    def weighed(self, qrs_mv: Floats, trust: Floats) -> Weighed:
        values = np.empty((*trust.shape, _BEAT_FLOATS), np.float32)
        _C.weigh(qrs_mv.reshape(trust.size, -1), trust, self.lead_weights, values)
        return Weighed(values)

    def nearest(self, features: Features, rows: Ints, templates_mv: Floats) -> tuple[Ints, Floats]:
        """For each of these beats the nearest template, and the distance from it."""
        templates = np.empty((*templates_mv.shape[:2], _TEMPLATE_FLOATS), np.float32)
        gaps = np.empty((len(templates), len(templates)), np.float32)
        _C.measure_gaps(templates_mv, self.lead_weights, templates, gaps)
        nearest, misfit = np.empty(len(rows), np.int64), np.empty(len(rows), np.float32)

        def find(part: slice) -> None:
            some = features[rows[part]]
            beats = self.weighed(some.qrs_mv, some.trust).values
            _C.find_nearest(beats, self.lead_weights, templates, gaps, nearest[part], misfit[part])

        for_each(find, in_parts(len(rows)))
        return nearest, misfit
