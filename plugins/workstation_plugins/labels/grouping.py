"""Sorting the beats of a whole recording into a few groups of one QRS shape."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from workstation import Floats, Ints
from workstation_plugins.labels.features import QRS_STEP_S, QRS_TIMES_S, Features
from workstation_plugins.labels.threads import for_each

_SLIPS_S = np.arange(-5, 6) * 0.005
_RADIUS = 0.1
_LOOSE_RADIUS = 0.25
_MOST_GROUPS = 80
_PROBES, _VOTERS = 24, 600
_SAMPLE = 6000
_FRUITLESS_TRIES = 3
_SMALL_QRS_MV = 0.1
_BEATS_AT_ONCE = 2048


def spread(rows: Ints, most: int, phase: float = 0.0) -> Ints:
    """At most so many, evenly through the recording."""
    return (
        rows
        if len(rows) <= most
        else rows[((np.arange(most) + phase) * len(rows) / most).astype(int)]
    )


def centred(qrs_mv: Floats) -> Floats:
    count = qrs_mv.shape[-1]
    return qrs_mv - np.einsum("...t->...", qrs_mv)[..., None] / count


def _slip_matrices() -> Floats:
    """(slips, times, times): a product with one reads a QRS that much later."""
    wanted = np.clip(QRS_TIMES_S + _SLIPS_S[:, None], QRS_TIMES_S[0], QRS_TIMES_S[-1])
    nearness = np.maximum(1 - np.abs(wanted[:, None] - QRS_TIMES_S[:, None]) / QRS_STEP_S, 0)
    return np.ascontiguousarray(centred(nearness), np.float32)


_SLIPPED = _slip_matrices()


@dataclass(frozen=True, eq=False)
class Ruler:
    """Measures how unlike two QRS are: 0 when equal, 2 when unrelated, 4 when opposite."""

    lead_weights: Floats
    """A small lead has as much say as a large one, unless it is mostly noise."""

    @classmethod
    def of(cls, features: Features) -> Self:
        some = spread(np.arange(len(features) - 1), _VOTERS) if len(features) > 1 else np.array([0])
        qrs = centred(features[some].qrs_mv)
        step = qrs - centred(features[np.minimum(some + 1, len(features) - 1)].qrs_mv)
        power, noise = np.median((qrs**2).mean(axis=2), axis=0), (step**2).mean(axis=2)
        return cls(
            1 / (power + 10 * np.quantile(noise, 0.3, axis=0) + _SMALL_QRS_MV**2).astype(np.float32)
        )

    def compare(self, qrs_mv: Floats, trust: Floats, templates_mv: Floats) -> Floats:
        """(templates, beats), at the best alignment."""
        products, energy = self._products(qrs_mv, trust, templates_mv)
        return np.maximum(2 - 4 * products.max(axis=0) / energy, 0)

    def _products(
        self, qrs_mv: Floats, trust: Floats, templates_mv: Floats
    ) -> tuple[Floats, Floats]:
        """The (slips, templates, beats) products of two traces, and their joint energy."""
        qrs, weights = centred(qrs_mv), trust * self.lead_weights
        slipped = templates_mv.reshape(-1, len(QRS_TIMES_S)) @ _SLIPPED
        # Every slip is given the energy of the middle one, which leaves one division for them all.
        energies = np.einsum("slt,slt->sl", slipped, slipped) + 1e-12
        energy = energies[len(_SLIPS_S) // 2]
        slipped *= np.sqrt(energy / energies)[..., None]
        weighed = (qrs * weights[..., None]).reshape(len(qrs), -1)
        products = slipped.reshape(-1, weighed.shape[1]) @ weighed.T
        joint = energy.reshape(len(templates_mv), -1) @ weights.T
        joint += np.einsum("bv,bv->b", weighed, qrs.reshape(weighed.shape)) + 1e-9
        return products.reshape(len(_SLIPS_S), -1, len(qrs)), joint

    def distances(self, features: Features, rows: Ints, templates_mv: Floats) -> Floats:
        """(templates, rows)"""
        parts = (features[part] for part in in_parts(rows))
        return np.hstack([self.compare(p.qrs_mv, p.trust, templates_mv) for p in parts])

    def mean(self, members: Features, seed_mv: Floats) -> Floats:
        """Of beats brought in line with a seed."""
        qrs_mv, trust = members.qrs_mv, members.trust[..., None]
        slip = self._products(qrs_mv, members.trust, seed_mv[None])[0][:, 0].argmax(axis=0)
        return (qrs_mv @ _SLIPPED[::-1][slip] * trust).sum(axis=0) / trust.sum(axis=0)


def in_parts(rows: Ints) -> list[Ints]:
    return [rows[n : n + _BEATS_AT_ONCE] for n in range(0, len(rows), _BEATS_AT_ONCE)]


def grouped(features: Features, ruler: Ruler) -> tuple[Floats, Ints, Floats]:
    """The templates, each beat's nearest (-1 when none is near), and its distance from that.

    Templates are learnt from a sample. In a long recording, a second sample of the beats that
    fit none of them finds the rare shapes.
    """
    nearest, misfit = np.full(len(features), -1), np.full(len(features), np.inf, np.float32)
    readable = features.trust.max(axis=1) == 1
    readable |= not readable.any()
    found: list[Floats] = []

    def sort(templates_mv: Floats, part: Ints) -> None:
        distances = ruler.distances(features, part, templates_mv)
        best, least = len(found) + distances.argmin(axis=0), distances.min(axis=0)
        nearest[part] = np.where(least < misfit[part], best, nearest[part])
        misfit[part] = np.minimum(least, misfit[part])

    for _ in range(1 if len(features) <= _SAMPLE else 2):
        rows = np.flatnonzero(misfit >= _RADIUS)
        if not readable[rows].any():
            break
        templates_mv = _templates(features[spread(rows[readable[rows]], _SAMPLE)], ruler)
        for_each(partial(sort, templates_mv), in_parts(rows))
        found += [*templates_mv]
    # Marks on a flat line are like nothing, not even each other, but there must be one group.
    near = misfit <= max(_LOOSE_RADIUS, misfit.min())
    return np.stack(found), np.where(near, nearest, -1), misfit


def _templates(features: Features, ruler: Ruler) -> Floats:
    """(templates, leads, times): the commonest shape, then the commonest of the rest, and so on."""
    found: list[Floats] = []
    misfit = np.full(len(features), np.inf)
    left, failures = np.arange(len(features)), 0
    while len(left) and len(found) < _MOST_GROUPS and failures < _FRUITLESS_TRIES:
        voters = spread(left, _VOTERS)
        probes = spread(voters, _PROBES, failures / _FRUITLESS_TRIES)
        near = ruler.distances(features, voters, features[probes].qrs_mv) < _RADIUS
        best = near.sum(axis=1).argmax()
        if near[best].sum() < 2 and found:
            failures += 1
            continue
        members = np.union1d(voters[near[best]], probes[best])
        found.append(ruler.mean(features[members], features[probes].qrs_mv[best]))
        misfit[left] = np.minimum(misfit[left], ruler.distances(features, left, found[-1][None])[0])
        misfit[members] = 0
        # Or a restless recording would spend every group on variations of the normal beat.
        reach = np.interp(
            len(found), (_MOST_GROUPS / 4, _MOST_GROUPS / 2), (_RADIUS, _LOOSE_RADIUS)
        )
        left = left[misfit[left] >= reach]
    return np.stack(found)
