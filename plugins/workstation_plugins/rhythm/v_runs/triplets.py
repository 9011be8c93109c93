"""Whether three V beats in a row are a heart's, or an artefact's. A small fitted model judges."""

import json
from functools import cache

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints, known_median, resource
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.smooth import smoothed

WEIGHTS = "models/v-runs.json"
PRIOR = "prior"
CONTEXT_S = 8.0
_PAUSE_S = 2.0
_SHAPE_S = np.arange(-0.12, 0.2, 0.016)
_SHIFTS_S = np.array([0, -0.032, -0.016, 0.016, 0.032])
THREE = np.arange(-1, 2)
_NEIGHBOURS = np.arange(-4, 4)


def links(beats: Beats) -> Bools:
    """For each interval, whether it joins two V beats. A pause or an unreadable span does not."""
    v = beats.label == "V"
    return v[:-1] & v[1:] & (beats.rr_s[1:] < _PAUSE_S)


def middles(beats: Beats) -> Ints:
    """The rows of the V beats that lie between two others."""
    linked = links(beats)
    return 1 + np.flatnonzero(linked[:-1] & linked[1:])


def features(ecg: Ecg, beats: Beats, rows: Ints) -> dict[str, Floats]:
    """For the triplets around these rows. Of the leads, the lowest and the highest are kept."""
    smooth, sample = smoothed(ecg), beats.sample + ecg.start
    three = sample[rows[:, None] + THREE]
    own = _shapes(smooth.signal, three)
    shifted = _shapes(smooth.signal, three[..., None] + _SHIFTS_S * ecg.fs_hz)

    others = np.concatenate([[-np.inf], sample[beats.label != "V"], [np.inf]])
    around = others.take(others.searchsorted(sample[rows])[:, None] + _NEIGHBOURS, mode="clip")
    near = np.abs(around - sample[rows, None]) < CONTEXT_S * ecg.fs_hz
    theirs = np.where(near[..., None], _shapes(smooth.signal, np.where(near, around, 0)), np.nan)
    usual = known_median(theirs, axis=2)

    fine = np.diff(own, 2)
    usual_likeness = _likeness(usual[:, :, None, None], shifted).max(axis=3)
    by_lead = {
        "likeness to each other": _likeness(own[:, :, 1:2, None], shifted[:, :, ::2])
        .max(axis=3)
        .mean(axis=2),
        "likeness to the usual beat": usual_likeness.mean(axis=2),
        "likeness of the nearest": usual_likeness.max(axis=2),
        "likeness of the usual beats": known_median(_likeness(usual[:, :, None], theirs)),
        "size against the usual beat": np.log(_size(own).mean(axis=2) / _size(usual)),
        "spread of size": np.log(_size(own)).std(axis=2),
        "width": np.log(_size(own) / _size(np.diff(own))).mean(axis=2),
        "roughness": np.log(_size(fine) / _size(np.diff(own))).mean(axis=2),
        "step of the baseline": (
            np.abs(own[..., -1] - own[..., 0]) / (np.ptp(own, axis=3) + 0.002)
        ).mean(axis=2),
        "readable": smooth.usable[:, three - ecg.start].mean(axis=2),
    }
    rr_s = np.diff(three) / ecg.fs_hz
    found = {
        "shorter interval": np.log(rr_s.min(axis=1)),
        "change of interval": np.abs(np.diff(np.log(rr_s))[:, 0]),
        "other beats nearby": near.mean(axis=1),
    }
    for name, values in by_lead.items():
        found |= {f"{name}, lowest": values.min(axis=0), f"{name}, highest": values.max(axis=0)}
    return {name: np.where(np.isnan(values), 0, values) for name, values in found.items()}


def votes(found: dict[str, Floats]) -> dict[str, Floats]:
    """What each feature adds to the log odds that the triplet is real, and the odds to start."""
    model = _model()
    weighed = {name: model[name][1] * (values - model[name][0]) for name, values in found.items()}
    return weighed | {PRIOR: np.full_like(found["shorter interval"], model[PRIOR][1])}


@cache
def _model() -> dict[str, list[float]]:
    """Each feature's mean and weight."""
    return json.loads(resource(WEIGHTS).read_text())


def _shapes(signal: Series, sample: Floats | Ints) -> Floats:
    mv = signal.at(sample[..., None] + _SHAPE_S * signal.ecg_fs_hz)
    return mv - mv.mean(axis=-1, keepdims=True)


def _size(waves: Floats) -> Floats:
    return np.sqrt((waves**2).mean(axis=-1)) + 0.002


def _likeness(one: Floats, other: Floats) -> Floats:
    """1 for equal waves, and less as they differ in shape or in size."""
    return 2 * (one * other).mean(axis=-1) / (_size(one) ** 2 + _size(other) ** 2)
