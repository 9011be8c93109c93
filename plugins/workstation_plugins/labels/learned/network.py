"""The fitted networks, run on numpy. `training/labels` fits them."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import scipy

from workstation import Floats, Texts, resource
from workstation_plugins.labels.learned.inputs import Inputs

CLASSES = np.array([*"NSVFQ"])
_RULES_VOTE = np.array([0, 0, 1.75, 3, 0], np.float32)
_HANDICAP = np.array([0, 0.3, 0, 0, 0], np.float32)
"""Fitting shows S beats far more often than they occur."""
_SURE_LEAD = 4.0
"""A class whose score is this far ahead is some fifty times as likely as the next."""
STRIDES = (1, 2, 4, 8)
"""Each layer along the beats looks this far to either side."""
WEIGHTS_FILE = "models/labels.npz"
Weights = Mapping[str, Floats]


def chances(inputs: Inputs, ruled: Texts) -> Floats:
    """(beats, CLASSES), from the mean score of a few networks that were fitted apart.

    `ruled` are the labels of `templates`. Its rules have a vote, since a network is unsure of a
    ventricular shape that none of its patients had.
    """
    first, *others = _networks()
    votes = _RULES_VOTE * (ruled[:, None] == CLASSES) - _HANDICAP
    found = scores(first, inputs)
    # Most beats are plain, so the other networks are asked only where the first has any doubt.
    ordered = np.sort(found + votes)
    doubtful = ordered[:, -1] - ordered[:, -2] < _SURE_LEAD
    if doubtful.any():
        seen = scipy.ndimage.maximum_filter1d(doubtful, 2 * sum(STRIDES) + 1)
        some = inputs[seen]
        found[doubtful] += np.sum([scores(each, some) for each in others], axis=0)[doubtful[seen]]
        found[doubtful] /= 1 + len(others)
    return scipy.special.softmax(found + votes, axis=1)


def scores(weights: Weights, inputs: Inputs) -> Floats:
    """Every lead goes through the same layers, so neither their number nor their order matters."""

    def layer(name: str, values: Floats) -> Floats:
        """On (..., values, beats)."""
        out = weights[f"{name}.weight"].T @ values
        out += weights[f"{name}.bias"][:, None]
        return out

    def rectified(values: Floats) -> Floats:
        return np.maximum(values, 0, out=values)

    leads = rectified(layer("lead_in", inputs.of_leads.transpose(1, 2, 0)))
    leads = rectified(layer("lead_out", leads))
    mean = (leads * inputs.lead_shares.T[:, None]).sum(axis=0)
    state = layer("join", np.vstack([mean, leads.max(axis=0), inputs.of_beats.T]))
    for n, stride in enumerate(STRIDES):
        before, own, after = beside = np.zeros((3, *state.shape), np.float32)
        np.maximum(state, own, out=own)
        before[:, stride:], after[:, :-stride] = own[:, :-stride], own[:, stride:]
        state += layer(f"along.{n}", beside.reshape(3 * len(state), -1))
    return layer("out", rectified(state)).T


@cache
def _networks() -> list[Weights]:
    with np.load(resource(WEIGHTS_FILE)) as file:
        stacked = {name: file[name].astype(np.float32) for name in file}
    count = len(stacked["out.bias"])
    return [{name: values[n] for name, values in stacked.items()} for n in range(count)]
