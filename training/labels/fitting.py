"""The network of `workstation_plugins.labels.learned.network` in torch, and how it is fitted."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import torch
from torch import Tensor, nn

from training.labels.examples import Example
from workstation import Bools, Floats
from workstation_plugins.labels.learned.inputs import InputSource
from workstation_plugins.labels.learned.lead_inputs import LEAD_TOPICS
from workstation_plugins.labels.learned.network import CLASSES, POOLED_WIDTH, STRIDES, WIDTH
from workstation_plugins.labels.survey import Survey

_STRETCH_BEATS, _STRETCHES, _STEPS = 32, 32, 1400
_RATE, _DECAY, _INPUT_NOISE, _DROPOUT = 4e-3, 0.1, 0.25, 0.1
_CLASS_WEIGHTS = (1.0, 1.2, 1.5, 1.0, 1.0)
_GAP = max(STRIDES)


@dataclass(frozen=True, eq=False)
class Table:
    """Every example end to end, with empty rows between them. A single lead is given twice."""

    of_leads: Floats
    lead_shares: Floats
    of_beats: Floats
    right: Floats
    """(rows, CLASSES), all 0 in the empty rows."""
    chance: Floats
    """How often a stretch is centred on each row."""
    is_outline: Bools
    """Which of a lead's values are samples of the trace itself."""

    @classmethod
    def of(cls, examples: Sequence[Example]) -> Self:
        # Each patient's beats of a class share a weight, so that no one patient defines a class.
        counts: Counter[tuple[str, int]] = Counter()
        for each in examples:
            counts.update((each.name, n) for n in each.right.argmax(axis=1).tolist())
        parts = []
        for each in examples:
            inputs = InputSource.of(Survey.of(each.features, each.rr_s)).inputs(slice(None))
            copies = 2 // inputs.of_leads.shape[1]
            count = np.array([counts[each.name, n] for n in range(len(CLASSES))])
            columns = (
                inputs.of_leads.repeat(copies, axis=1),
                inputs.lead_shares.repeat(copies, axis=1) / copies,
                inputs.of_beats,
                each.right,
                (count[each.right.argmax(axis=1)] + 30) ** -0.6,
            )
            parts.append([np.pad(c, [(0, _GAP)] + [(0, 0)] * (c.ndim - 1)) for c in columns])
        of_leads, shares, of_beats, right, chance = (
            np.concatenate(each, dtype=np.float32) for each in zip(*parts, strict=True)
        )
        is_outline = np.char.endswith(LEAD_TOPICS, "outline")
        return cls(of_leads, shares, of_beats, right, chance, is_outline)


class Network(nn.Module):
    def __init__(self, lead_values: int, beat_values: int) -> None:
        super().__init__()
        self.lead_in = nn.Linear(lead_values, WIDTH)
        self.lead_out = nn.Linear(WIDTH, POOLED_WIDTH)
        self.join = nn.Linear(2 * POOLED_WIDTH + beat_values, WIDTH)
        self.along = nn.ModuleList(nn.Linear(3 * WIDTH, WIDTH) for _ in STRIDES)
        self.out = nn.Linear(WIDTH, len(CLASSES))

    def forward(self, of_leads: Tensor, shares: Tensor, of_beats: Tensor, real: Tensor) -> Tensor:
        leads = self.lead_out(self.lead_in(of_leads).relu()).relu()
        mean, most = (leads * shares[..., None]).sum(2), torch.maximum(*leads.unbind(2))
        state = self.join(torch.cat([mean, most, of_beats], 2))
        for layer, stride in zip(self.along, STRIDES, strict=True):
            kept = real[..., None] * (torch.rand(len(state), 1, WIDTH) > _DROPOUT) / (1 - _DROPOUT)
            padded = nn.functional.pad(state.relu() * kept, (0, 0, stride, stride))
            beside = [padded[:, : -2 * stride], padded[:, stride:-stride], padded[:, 2 * stride :]]
            state = state + layer(torch.cat(beside, 2))
        return self.out(state.relu())


def fitted(
    table: Table, seed: int, *, sees_outline: bool, steps: int = _STEPS
) -> dict[str, Floats]:
    """The weights, as the numpy network takes them.

    The outline of a beat tells more, but also lets a network learn its patients by heart.
    """
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    some = random.choice(np.flatnonzero(table.chance), 50_000)
    lead_mean, lead_sd = table.of_leads[some].mean((0, 1)), table.of_leads[some].std((0, 1)) + 0.05
    beat_mean, beat_sd = table.of_beats[some].mean(0), table.of_beats[some].std(0) + 0.05
    lead_sd[table.is_outline & (not sees_outline)] = np.inf
    network = Network(len(lead_mean), len(beat_mean))
    optimiser = torch.optim.AdamW(network.parameters(), _RATE, weight_decay=_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _RATE, steps, pct_start=0.1)
    class_weights = torch.tensor(_CLASS_WEIGHTS)

    def disturbed(values: Floats, mean: Floats, sd: Floats) -> Tensor:
        """The same offset along a stretch, as another patient would have."""
        offset = _INPUT_NOISE * torch.randn(len(values), 1, *values.shape[2:])
        return torch.from_numpy((values - mean) / sd) + offset

    chance = table.chance / table.chance.sum(dtype=float)
    for middles in random.choice(len(chance), (steps, _STRETCHES, 1), p=chance):
        rows = (middles + np.arange(_STRETCH_BEATS) - _STRETCH_BEATS // 2) % len(chance)
        right = torch.from_numpy(table.right[rows])
        scores = network(
            disturbed(table.of_leads[rows], lead_mean, lead_sd),
            torch.from_numpy(table.lead_shares[rows]),
            disturbed(table.of_beats[rows], beat_mean, beat_sd),
            right.amax(2),
        )
        surprise = -((scores.softmax(2) * right).sum(2) + 1e-4).log()
        loss = (surprise * (right * class_weights).amax(2)).mean()
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        schedule.step()

    weights = {name: values.numpy().T.copy() for name, values in network.state_dict().items()}
    for layer, mean, sd in (("lead_in", lead_mean, lead_sd), ("join", beat_mean, beat_sd)):
        # The scaling of the inputs becomes part of the layers that take them.
        taking = weights[f"{layer}.weight"][-len(sd) :]
        taking /= sd[:, None]
        weights[f"{layer}.bias"] -= mean @ taking
    return weights
