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
STRIDES = (1, 2, 4, 8)
"""Each layer along the beats looks this far to either side."""
WEIGHTS_FILE = "models/labels.npz"
Weights = Mapping[str, Floats]


def chances(inputs: Inputs, ruled: Texts) -> Floats:
    """(beats, CLASSES), from the mean score of a few networks that were fitted apart.

    `ruled` are the labels of `templates`. Its rules have a vote, since a network is unsure of a
    ventricular shape that none of its patients had.
    """
    mean = np.mean([scores(each, inputs) for each in _networks()], axis=0)
    return scipy.special.softmax(
        mean - _HANDICAP + _RULES_VOTE * (ruled[:, None] == CLASSES), axis=1
    )


def scores(weights: Weights, inputs: Inputs) -> Floats:
    """Every lead goes through the same layers, so neither their number nor their order matters."""

    def layer(name: str, values: Floats) -> Floats:
        out = values @ weights[f"{name}.weight"]
        out += weights[f"{name}.bias"]
        return out

    def rectified(values: Floats) -> Floats:
        return np.maximum(values, 0, out=values)

    leads = [
        rectified(layer("lead_out", rectified(layer("lead_in", values))))
        for values in inputs.of_leads.swapaxes(0, 1)
    ]
    mean = np.einsum("lbv,bl->bv", leads, inputs.lead_shares)
    state = layer("join", np.hstack([mean, np.max(leads, axis=0), inputs.of_beats]))
    for n, stride in enumerate(STRIDES):
        padded = np.pad(np.maximum(state, 0), ((stride, stride), (0, 0)))
        beside = np.hstack([padded[: -2 * stride], padded[stride:-stride], padded[2 * stride :]])
        state += layer(f"along.{n}", beside)
    return layer("out", rectified(state))


@cache
def _networks() -> list[Weights]:
    with np.load(resource(WEIGHTS_FILE)) as file:
        stacked = {name: file[name].astype(np.float32) for name in file}
    count = len(stacked["out.bias"])
    return [{name: values[n] for name, values in stacked.items()} for n in range(count)]
