"""Sorting the beats of a whole recording into a few groups of one QRS shape."""

import numpy as np

from workstation import Floats, Ints
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.parts import spread
from workstation_plugins.labels.ruler import Ruler

_RADIUS = 0.1
_LOOSE_RADIUS = 0.25
_MOST_GROUPS = 80
_PROBES, _VOTERS = 24, 600
_SAMPLE = 6000
_FRUITLESS_TRIES = 3


def grouped(features: Features, ruler: Ruler) -> tuple[Floats, Ints, Floats]:
    """The templates, each beat's nearest (-1 when none is near), and its distance from that.

    Templates are learnt from a sample. In a long recording, a second sample of the beats that
    fit none of them finds the rare shapes.
    """
    group = np.full(len(features), -1, np.int16)
    misfit = np.full(len(features), np.inf, np.float32)
    readable = features.readable | (not features.readable.any())
    found: list[Floats] = []
    for _ in range(1 if len(features) <= _SAMPLE else 2):
        rows = np.flatnonzero(misfit >= _RADIUS)
        if not readable[rows].any():
            break
        templates_mv = _templates(features[spread(rows[readable[rows]], _SAMPLE)], ruler)
        nearest, distance = ruler.nearest(features, rows, templates_mv)
        group[rows] = np.where(distance < misfit[rows], len(found) + nearest, group[rows])
        misfit[rows] = np.minimum(distance, misfit[rows])
        found += [*templates_mv]
    # Marks on a flat line are like nothing, not even each other, but there must be one group.
    group[misfit > max(_LOOSE_RADIUS, misfit.min())] = -1
    kept = np.flatnonzero(np.bincount(group + 1)[1:])
    number = np.full(len(found) + 1, -1, np.int16)
    number[kept] = np.arange(len(kept))
    return np.array(found)[kept], number[group], misfit


def _templates(features: Features, ruler: Ruler) -> Floats:
    """(templates, leads, times): the commonest shape, then the commonest of the rest, and so on."""
    found: list[Floats] = []
    misfit = np.full(len(features), np.inf)
    left, failures = np.arange(len(features)), 0
    qrs_mv = features.qrs_mv
    beats = ruler.weighed(qrs_mv, features.trust)
    while len(left) and len(found) < _MOST_GROUPS and failures < _FRUITLESS_TRIES:
        voters = spread(left, _VOTERS)
        probes = spread(voters, _PROBES, failures / _FRUITLESS_TRIES)
        near = beats[voters].distances(qrs_mv[probes], _RADIUS) < _RADIUS
        votes = near.sum(axis=1)
        best = votes.argmax()
        if votes[best] < 2 and found:
            # Where every beat was a probe, another try would end the same way.
            failures += 1 if len(left) > _PROBES else _FRUITLESS_TRIES
            continue
        members = voters[near[best] | (voters == probes[best])]
        found.append(beats[members].mean(qrs_mv[probes[best]]))
        distance = beats[left].distances(found[-1][None], _LOOSE_RADIUS)[0]
        misfit[left] = np.minimum(misfit[left], distance)
        misfit[members] = 0
        # Or a restless recording would spend every group on variations of the normal beat.
        reach = np.interp(
            len(found), (_MOST_GROUPS / 4, _MOST_GROUPS / 2), (_RADIUS, _LOOSE_RADIUS)
        )
        left = left[misfit[left] >= reach]
    return np.array(found)
