"""The groups that the reader is shown: one label, and shapes that would be corrected together."""

import numpy as np

from workstation import Bools, Ints, Labels, Texts
from workstation_plugins.labels.forms import KIN, Forms

_CONDUCTED_KIN = 2 * KIN


def in_families(forms: Forms, label: Texts, paced: Bools) -> Labels:
    """Groups are numbered by size. Paced beats share none with the unclassified."""
    group, found = np.full(len(label), -1), 0
    kinds = np.where(paced, "P", label)
    for kind in np.unique(kinds):
        rows = np.flatnonzero((kinds == kind) & (forms.group >= 0))
        reach = _CONDUCTED_KIN if kind in "NS" else KIN
        families = _families(forms.apart < reach, forms.group[rows])
        group[rows], found = found + families, found + families.max(initial=-1) + 1
    rank = np.argsort(np.argsort(-np.bincount(group[group >= 0]), kind="stable"))
    return Labels(label, np.append(rank, -1)[group], paced)


def _families(near: Bools, group: Ints) -> Ints:
    """For each beat a number from 0. The largest group takes those near it, then the next does."""
    count = np.bincount(group, minlength=len(near))
    head = np.full(len(near), -1)
    for n in np.argsort(-count, kind="stable"):
        if head[n] < 0:
            head[near[n] & (head < 0)] = head[n] = n
    return np.unique(head[group], return_inverse=True)[1]
