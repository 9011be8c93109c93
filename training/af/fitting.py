"""The network of `workstation_plugins.rhythm.af.network` in torch, and its fitting."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch.nn import functional

from training.af.examples import LENGTH, Example, batch
from workstation import Floats
from workstation_plugins.rhythm.af import network

_STEPS = 2400
_ROWS = 64
_PATTERNS = 16
_WIDTH = 24
_WRONG = 0.005
_NOTED_IF_PARTLY = 0.8


class Convolution(torch.nn.Module):
    """On (rows, places, inputs). For so small a network, it is faster than torch's own."""

    def __init__(self, taps: int, inputs: int, outputs: int) -> None:
        super().__init__()
        self.weight = torch.nn.Parameter(
            torch.randn(taps, inputs, outputs) / (taps * inputs) ** 0.5
        )
        self.bias = torch.nn.Parameter(torch.zeros(outputs))

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        if (taps := len(self.weight)) > 1:
            padded = functional.pad(values, (0, 0, taps // 2, taps // 2))
            values = torch.cat([padded[:, n : n + LENGTH] for n in range(taps)], dim=2)
        return functional.linear(values, self.weight.flatten(0, 1).T, self.bias)


class Network(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = Convolution(3, network.FEATURE_COUNT, _WIDTH)
        self.second = Convolution(3, _WIDTH, _PATTERNS)
        self.third = Convolution(1, _PATTERNS * len(network.STRETCHES), _WIDTH)
        self.last = Convolution(1, _WIDTH, 1)
        apart = torch.arange(LENGTH)[:, None] - torch.arange(LENGTH)
        self.stretches = [((apart >= a) & (apart <= b)).float() for a, b in network.STRETCHES]

    def forward(self, features: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        present = present[..., None].float()
        patterns = (self.second(self.first(features).relu() * present).relu() * present).mT
        patterns, present = patterns.contiguous(), present.mT
        means = [patterns @ each / (present @ each).clamp(min=1) for each in self.stretches]
        return self.last(self.third(torch.cat(means, dim=1).mT).relu())[..., 0]

    def weights(self) -> dict[str, Floats]:
        return {name: value.numpy().copy() for name, value in self.state_dict().items()}


def fit(examples: Mapping[str, Sequence[Example]], steps: int = _STEPS) -> dict[str, Floats]:
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    random = np.random.default_rng(0)
    model = Network()
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.012, total_steps=steps)
    for _ in range(steps):
        features, present, is_af, partly_noted = map(torch.tensor, batch(examples, _ROWS, random))
        known = ~is_af.isnan()
        # Some of the truth is wrong, and the network must not bend to it.
        noted = torch.where(partly_noted, _NOTED_IF_PARTLY, 1 - _WRONG)[:, None]
        chance = _WRONG + (noted - _WRONG) * model(features, present).sigmoid()
        losses = functional.binary_cross_entropy(chance, is_af.nan_to_num(), reduction="none")
        # A short strip counts as much as a long excerpt.
        loss = ((losses * known).sum(dim=1) / known.sum(dim=1).clamp(min=20)).mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()

    fitted = model(features, present)[0, present[0]].detach().numpy()
    shipped = network.log_odds(features[0, present[0]].numpy().T, model.weights())
    np.testing.assert_allclose(shipped, fitted, atol=1e-3)
    return model.weights()
