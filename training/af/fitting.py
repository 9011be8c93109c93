"""The network of `workstation_plugins.rhythm.af.network` in torch, and its fitting."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch.nn import functional

from training.af.examples import LENGTH, Example, batch
from workstation import Floats
from workstation_plugins.rhythm.af import network

_STEPS = 1500
_ROWS = 64
_PATTERNS = 16
_WIDTH = 24


class Network(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = torch.nn.Conv1d(network.FEATURE_COUNT, _WIDTH, 3, padding="same")
        self.second = torch.nn.Conv1d(_WIDTH, _PATTERNS, 3, padding="same")
        self.third = torch.nn.Conv1d(_PATTERNS * len(network.STRETCHES), _WIDTH, 1)
        self.last = torch.nn.Conv1d(_WIDTH, 1, 1)
        apart = torch.arange(LENGTH)[:, None] - torch.arange(LENGTH)
        self.stretches = [((apart >= a) & (apart <= b)).float() for a, b in network.STRETCHES]

    def forward(self, features: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        present = present[:, None].float()
        patterns = self.second(self.first(features).relu() * present).relu() * present
        means = [patterns @ each / (present @ each).clamp(min=1) for each in self.stretches]
        return self.last(self.third(torch.cat(means, dim=1)).relu())[:, 0]

    def weights(self) -> dict[str, Floats]:
        return {name: value.numpy().T.copy() for name, value in self.state_dict().items()}


def fit(examples: Mapping[str, Sequence[Example]], steps: int = _STEPS) -> dict[str, Floats]:
    torch.manual_seed(0)
    random = np.random.default_rng(0)
    model = Network()
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.012, total_steps=steps)
    for _ in range(steps):
        features, present, is_af = map(torch.tensor, batch(examples, _ROWS, random))
        known = ~is_af.isnan()
        losses = functional.binary_cross_entropy_with_logits(
            model(features, present), is_af.nan_to_num(), reduction="none"
        )
        # A short strip counts as much as a long excerpt.
        loss = ((losses * known).sum(dim=1) / known.sum(dim=1).clamp(min=20)).mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()

    fitted = model(features, present)[0, present[0]].detach().numpy()
    shipped = network.log_odds(features[0][:, present[0]].numpy(), model.weights())
    np.testing.assert_allclose(shipped, fitted, atol=1e-3)
    return model.weights()
