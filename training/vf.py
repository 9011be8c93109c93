"""Fits the network that tells ventricular tachycardia and fibrillation from all else.

    ECG_DATA=FOLDER python -m training.vf

It takes about four minutes of one core, and never reads the locked quarter of the patients.
"""

from itertools import pairwise

import numpy as np
import torch
from torch import nn

from training.vf_examples import SOMEWHERE, Examples, Patient, development_patients
from workstation import Floats, resource
from workstation_plugins.rhythm.vf import network

CHANNELS = (2, 16, 24, 32, 32, 32, 32, 3)
WIDTHS = (7, 5, 5, 5, 5, 5, 1)
BATCHES, BATCH = 3000, 32
MISLABELLED = 0.02
"""Marked fibrillation includes shocks and chest compressions. This bounds what they cost."""
EDGE_STEPS = 2


def fitted(cohort: list[Patient], batches: int = BATCHES) -> dict[str, Floats]:
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    examples, layers = Examples(cohort, np.random.default_rng(0)), _layers()
    optimiser = torch.optim.AdamW(layers.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=batches)
    for _ in range(batches):
        mv, truth = examples.batch(BATCH)
        logits = layers(torch.from_numpy(network.inputs(mv)).swapaxes(1, 2)).swapaxes(1, 2)
        optimiser.zero_grad()
        _loss(logits.softmax(dim=2), torch.from_numpy(truth)).backward()
        optimiser.step()
        schedule.step()
    return _weights(layers.eval())


def _layers() -> nn.Sequential:
    layers: list[nn.Module] = []
    for (ins, outs), width, stride in zip(pairwise(CHANNELS), WIDTHS, network.STRIDES, strict=True):
        layers += [nn.Conv1d(ins, outs, width, stride, width // 2), nn.BatchNorm1d(outs), nn.ReLU()]
    return nn.Sequential(*layers[:-1])


def _loss(shares: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
    right = (shares * (truth[..., None] >> torch.arange(3) & 1)).sum(dim=2)
    by_step = -(right[:, EDGE_STEPS:-EDGE_STEPS] + MISLABELLED).log().mean(dim=1)
    in_alarm = truth & SOMEWHERE > 0
    likeliest = ((1 - shares[..., network.OTHER]) * in_alarm).topk(3).values.mean(dim=1)
    return (by_step - 0.3 * (likeliest + MISLABELLED).log() * in_alarm.any(dim=1)).mean()


def _weights(layers: nn.Sequential) -> dict[str, Floats]:
    """With each normalisation folded into the convolution before it."""
    arrays = {}
    for n, (convolution, normalisation) in enumerate(zip(layers[::3], layers[1::3], strict=True)):
        fused = nn.utils.fuse_conv_bn_eval(convolution, normalisation)
        arrays[f"weights_{n}"] = fused.weight.detach().permute(2, 1, 0).contiguous().numpy()
        arrays[f"bias_{n}"] = fused.bias.detach().numpy()
    return arrays


def main() -> None:
    weights = fitted(list(development_patients()))
    np.savez_compressed(resource(network.WEIGHTS), allow_pickle=False, **weights)


if __name__ == "__main__":
    main()
