"""Templates: the beats that share a shape and a label."""

from dataclasses import dataclass

import numpy as np

from workstation.model.arrays import Ints, nearest
from workstation.model.beats import Beats

_ORDER = "NVSFQ"


@dataclass(frozen=True, eq=False)
class Template:
    label: str
    group: int
    """-1 for the beats that are like no others."""
    rows: Ints


def templates_of(beats: Beats) -> list[Template]:
    """By label, and the largest first."""
    codes = beats.label.astype("U1", copy=False).view(np.uint32)
    keys = (beats.group.astype(np.int64) + 1) * 256 + codes
    rows = np.argsort(keys, kind="stable")
    parts = np.split(rows, np.flatnonzero(np.diff(keys[rows])) + 1) if len(rows) else []
    found = [Template(str(beats.label[p[0]]), int(beats.group[p[0]]), p) for p in parts]
    return sorted(found, key=lambda t: (_ORDER.index(t.label), t.group < 0, -len(t.rows)))


def heir_of(samples: Ints, beats: Beats, templates: list[Template]) -> int | None:
    """Which template now has most of the beats that were at some samples."""
    if not templates:
        return None
    rows, kept = nearest(beats.sample, samples), np.zeros(len(beats), bool)
    kept[rows[beats.sample[rows] == samples]] = True
    shared = [np.count_nonzero(kept[template.rows]) for template in templates]
    return int(np.argmax(shared)) if any(shared) else None


def grouped_alike(one: Beats, other: Beats) -> bool:
    pairs = (one.sample, other.sample), (one.group, other.group), (one.label, other.label)
    return all(np.array_equal(*pair) for pair in pairs)
