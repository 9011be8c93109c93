"""The fitted networks, run on numpy. `training/labels` fits them."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints, Texts, resource
from workstation_native import Kernels
from workstation_plugins.labels.learned.inputs import Inputs

_C = Kernels(__file__)

CLASSES = np.array([*"NSVFQ"])
_RULES_VOTE = np.array([0, 0, 1.75, 3, 0], np.float32)
_HANDICAP = np.array([0, 0.3, 0, 0, 0], np.float32)
"""Fitting shows S beats far more often than they occur."""
_SURE_LEAD = 4.0
"""A class whose score is this far ahead is some fifty times as likely as the next."""
STRIDES = (1, 2, 4, 8)
"""Each layer along the beats looks this far to either side."""
WEIGHTS_FILE = "models/labels.npz"
WIDTH, POOLED_WIDTH = 32, 16
"""Of the layers, and of what each lead gives. The C is written for these."""


@dataclass(frozen=True, eq=False)
class Networks:
    """Their weights, along the first axis. The layers that the C runs end in a row of biases."""

    lead_in: Floats
    lead_bias: Floats
    lead_out: Floats
    from_leads: Floats
    from_beat: Floats
    along: Floats
    out: Floats
    out_bias: Floats

    @classmethod
    def of(cls, weights: dict[str, Floats]) -> Self:
        """From the layers as they are stored."""

        def biased(name: str, rows: int | None = None) -> Floats:
            return np.hstack(
                [weights[f"{name}.weight"][:, :rows], weights[f"{name}.bias"][:, None]]
            )

        return cls(
            lead_in=weights["lead_in.weight"],
            lead_bias=weights["lead_in.bias"],
            lead_out=biased("lead_out"),
            from_leads=biased("join", 2 * POOLED_WIDTH),
            from_beat=weights["join.weight"][:, 2 * POOLED_WIDTH :],
            along=np.stack([biased(f"along.{n}") for n in range(len(STRIDES))], axis=1),
            out=weights["out.weight"],
            out_bias=weights["out.bias"][:, None],
        )

    def scores(self, inputs: Inputs, wanted: Bools) -> Floats:
        """(networks, wanted beats, CLASSES)

        Every lead goes through the same layers, so neither their number nor their order matters.
        """
        depths = _depths(wanted)
        if len(seen := np.flatnonzero(depths >= 0)) < len(wanted):
            inputs, depths, wanted = inputs[seen], depths[seen], wanted[seen]
        shares = inputs.lead_shares
        hidden = inputs.of_leads.reshape(shares.size, -1) @ self.lead_in
        state = inputs.of_beats @ self.from_beat
        _C.join_leads(hidden, self.lead_bias, shares, self.lead_out, self.from_leads, state)
        _C.join_beats(self.along, STRIDES, depths, state)
        return np.maximum(state.compress(wanted, axis=1), 0) @ self.out + self.out_bias


def chances(inputs: Inputs, ruled: Texts) -> Floats:
    """(beats, CLASSES), from the mean score of a few networks that were fitted apart.

    `ruled` are the labels of `templates`. Its rules have a vote, since a network is unsure of a
    ventricular shape that none of its patients had.
    """
    first, others = _networks()
    votes = _RULES_VOTE * (ruled[:, None] == CLASSES) - _HANDICAP
    found = first.scores(inputs, np.ones(len(ruled), bool))[0]
    # Most beats are plain, so the other networks are asked only where the first has any doubt.
    ordered = np.sort(found + votes)
    doubtful = ordered[:, -1] - ordered[:, -2] < _SURE_LEAD
    if doubtful.any():
        more = others.scores(inputs, doubtful)
        found[doubtful] = (found[doubtful] + more.sum(axis=0)) / (1 + len(more))
    odds = np.exp((found + votes).T - ordered[:, -1], order="C", dtype=float)
    return (odds / odds.sum(axis=0)).T


def _depths(wanted: Bools) -> Ints:
    """How many of the layers along the beats each must go through; -1 if it has no say at all."""
    needed, depths = wanted.copy(), wanted.astype(int) - 1
    for stride in reversed(STRIDES):
        later = needed.copy()
        needed[stride:] |= later[:-stride]
        needed[:-stride] |= later[stride:]
        depths += needed
    return depths


@cache
def _networks() -> tuple[Networks, Networks]:
    """The first, and the others."""
    with np.load(resource(WEIGHTS_FILE)) as file:
        weights = {name: file[name].astype(np.float32) for name in file}
    first, others = ({n: w[some] for n, w in weights.items()} for some in np.s_[:1, 1:])
    return Networks.of(first), Networks.of(others)
