"""The groups that the reader is shown: one label, and shapes that would be corrected together."""

import numpy as np

from workstation import Bools, Ints, Labels, Texts
from workstation_plugins.labels.forms import KIN, Forms

_CONDUCTED_KIN = 2 * KIN
_KINDS = "FNPQSV"
"""The labels, and P for a paced beat."""


def in_families(forms: Forms, label: Texts, paced: Bools) -> Labels:
    """Groups are numbered by size. Paced beats share none with the unclassified."""
    kind = np.searchsorted([*_KINDS], np.where(paced, "P", label))
    # A table with a row for each kind and a column for each form. The first is for lone beats.
    columns = len(forms.count) + 1
    cell = kind * columns + forms.group + 1
    counts = np.bincount(cell, minlength=len(_KINDS) * columns).reshape(-1, columns)
    counts[:, 0] = 0
    family = np.zeros(counts.shape, int)
    for row in np.flatnonzero(counts.any(axis=1)):
        reach = _CONDUCTED_KIN if _KINDS[row] in "NS" else KIN
        family[row, 1:] = row * columns + _heads(forms.apart < reach, counts[row, 1:])
    sizes = np.bincount(family.ravel(), counts.ravel())
    rank = by_size(sizes)[family]
    rank[:, 0] = -1
    return Labels(label, rank.ravel()[cell], paced)


def by_size(sizes: Ints) -> Ints:
    """The number of each group, when the largest is 0."""
    return np.argsort(np.argsort(-sizes, kind="stable"))


def _heads(near: Bools, count: Ints) -> Ints:
    """For each form, the one that takes it: the largest takes those near it, then the next does."""
    head = np.full(len(near), -1)
    for n in np.argsort(-count, kind="stable"):
        if head[n] < 0:
            head[near[n] & (head < 0)] = head[n] = n
    return head
