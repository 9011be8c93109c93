"""Fits the network that places the isoelectric point: `python -m training.isoelectric`."""

from collections.abc import Sequence

import numpy as np
import torch

from training.isoelectric_beats import Example, examples, level_mv
from workstation import Floats, resource
from workstation_plugins.waves import bounds
from workstation_plugins.waves.isoelectric import (
    MODEL,
    TRIED_S,
    UNITS,
    level_features,
    place_features,
)
from workstation_plugins.waves.qrs import ONSET_SHARE

STEPS = 2500
BATCH = 128
# A miss of 20 µV costs as much as one of 15 ms.
MISS_MV, MISS_S = 0.02, 0.015


def misses(example: Example) -> Floats:
    """What choosing each of `TRIED_S` would cost."""
    off_mv, off_s = np.abs(level_mv(example.mv, TRIED_S)), np.abs(TRIED_S - example.iso_s)
    return np.minimum(off_mv / MISS_MV, 10) + np.minimum(off_s / MISS_S, 4)


def fitted(beats: Sequence[Example], steps: int = STEPS) -> dict[str, Floats]:
    torch.manual_seed(0)
    mv = np.array([[beat.mv] for beat in beats], np.float32)
    activity = bounds.Activity.of(mv)
    onset_s = bounds.bound(activity, bounds.ONSET, ONSET_SHARE).time_s
    levels = torch.tensor(level_features(mv, activity)[0][:, 0])
    place = torch.tensor(place_features(activity, onset_s, np.array([b.rr_s for b in beats])))
    miss = torch.tensor(np.array([misses(beat) for beat in beats], np.float32))
    wanted = torch.softmax(-1.5 * miss, 1)
    often = torch.tensor([2.0 if beat.change == "as recorded" else 1.0 for beat in beats])

    shapes = {
        "levels": (levels.shape[-1], UNITS),
        "place": (place.shape[-1], UNITS),
        "bias": (UNITS,),
        "cost": (UNITS,),
    }
    model = {name: (0.2 * torch.randn(shape)).requires_grad_() for name, shape in shapes.items()}
    optimiser = torch.optim.AdamW(model.values(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.03, total_steps=steps)
    for rows in torch.multinomial(often, steps * BATCH, replacement=True).reshape(steps, BATCH):
        shape, where = levels[rows] @ model["levels"], place[rows] @ model["place"] + model["bias"]
        cost = (torch.relu(where + shape) + torch.relu(where - shape)) @ model["cost"]
        chance = torch.log_softmax(-cost, 1)
        loss = (0.5 * chance.exp() * miss[rows] - wanted[rows] * chance).sum(1).mean()
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        optimiser.step()
        schedule.step()
    return {name: values.detach().numpy() for name, values in model.items()}


def main() -> None:
    np.savez(resource(MODEL), allow_pickle=False, **fitted(examples(locked=False)))


if __name__ == "__main__":
    main()
