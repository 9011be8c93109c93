"""Batches of beats to fit on, varied in rate, lead, noise and wrong V labels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from training.af.cases import AF_NOTES, UNSCORED_NOTES, Case, is_noted
from workstation import Bools, Floats
from workstation.model.arrays import Columns
from workstation_plugins.rhythm import af
from workstation_plugins.rhythm.af import intervals, network

SHARES = {
    "ltafdb": 0.22, "afdb": 0.06, "cinc2017": 0.34, "mitdb": 0.16, "vfdb": 0.02, "svdb": 0.07,
    "nsrdb": 0.03, "synthetic": 0.1,
}  # fmt: skip
PARTLY_NOTED = ("svdb", "vfdb")
"""These hold stretches of AF that have no note."""
LENGTH = 96
_APART = 8
"""Empty places after each row of a batch, so that no feature reaches into the next row."""
_REGULAR = 0.03
_NOISE_SHARE = 0.05
"""The RMS of added noise, against the size of a lead."""


@dataclass(frozen=True, eq=False)
class Example(Columns):
    rr_s: Floats
    conducted: Bools
    p_wave: Floats
    """(features, beats); no features where there is no signal."""
    is_af: Floats
    """NaN where it is not known."""


def examples_of(case: Case, random: np.random.Generator) -> Iterator[Example]:
    """With all leads, with each alone, and with noise added."""
    if len(case.beats) < af.method.FEWEST_INTERVALS:
        return
    time_s = case.beats.sample / case.fs_hz
    is_af = is_noted(case.notes, AF_NOTES, time_s).astype(float)
    is_af[is_noted(case.notes, UNSCORED_NOTES, time_s)] = np.nan
    conducted = intervals.is_conducted(case.beats)
    if (ecg := case.ecg) is None:
        # Flutter or pacing can make AF regular, which the intervals alone cannot show.
        change = np.nan_to_num(np.abs(np.diff(np.log(case.beats.rr_s + 1e-3), prepend=0)))
        is_af[(is_af == 1) & (scipy.ndimage.median_filter(change, 15) < _REGULAR)] = np.nan
        yield Example(case.beats.rr_s, conducted, np.empty((0, len(time_s))), is_af)
        return
    size_mv = np.percentile(np.ptp(ecg.around(case.beats.sample[:200], 0.05, 0.05), axis=2), 50, 1)
    noise = random.standard_normal(ecg.mv.shape, np.float32) * np.sqrt(ecg.fs_hz / 250)
    noise *= random.uniform(0.3, 1) * _NOISE_SHARE * size_mv[:, None]
    variants = [ecg, replace(ecg, mv=ecg.mv + noise)]
    if ecg.lead_count > 1:
        variants += [replace(ecg, mv=ecg.mv[[n]], usable=ecg.usable[[n]]) for n in (0, 1)]
    for variant in variants:
        features = network.features_of(replace(case, ecg=variant).rhythm(af.AtrialFibrillation()))
        yield Example(case.beats.rr_s, conducted, features[intervals.FEATURE_COUNT :], is_af)


def batch(
    examples: Mapping[str, Sequence[Example]], size: int, random: np.random.Generator
) -> tuple[Floats, Bools, Floats, Bools]:
    """(rows, places, features); which places hold a beat; the truth; the partly noted rows."""
    shape = size, LENGTH + _APART
    rr_s, is_af = np.full(shape, np.nan), np.full(shape, np.nan, np.float32)
    conducted, present = np.ones(shape, bool), np.zeros(shape, bool)
    features = np.zeros((network.FEATURE_COUNT, *shape), np.float32)
    databases = random.choice(list(SHARES), size, p=list(SHARES.values()))
    for row, database in enumerate(databases):
        part = _excerpt(examples[database], random)
        if len(part.p_wave) and random.random() < 0.2:
            # Few of the recordings with signals show a change of rhythm.
            part = Example.joined([part[:60], _excerpt(examples["cinc2017"], random)])[:LENGTH]
        filled = slice(len(part))
        rr_s[row, filled], conducted[row, filled] = part.rr_s, part.conducted
        is_af[row, filled], present[row, filled] = part.is_af, True
        features[intervals.FEATURE_COUNT :][: len(part.p_wave), row, filled] = part.p_wave

    rr_s *= random.lognormal(0.03, 0.16, (size, 1))
    rr_s += random.normal(0, 1, shape) * random.uniform(0, 0.005, (size, 1))
    conducted |= random.random((size, 1)) < 0.15
    conducted &= random.random(shape) > 0.1 * random.random((size, 1)) ** 4
    found = intervals.interval_features(rr_s.ravel(), conducted.ravel())
    features[: len(found)] = found.reshape(-1, *shape)
    features[len(found) :] *= conducted
    return (
        np.moveaxis(features * present, 0, -1)[:, :LENGTH],
        present[:, :LENGTH],
        is_af[:, :LENGTH],
        np.isin(databases, PARTLY_NOTED),
    )


def _excerpt(examples: Sequence[Example], random: np.random.Generator) -> Example:
    example = examples[int(random.integers(len(examples)))]
    length = LENGTH if random.random() < 0.8 else int(random.integers(9, 50))
    if len(example) <= length:
        return example
    starts = random.integers(len(example) - length, size=random.integers(1, 4))
    # Of a few places, the least regular is the likeliest to be a hard one.
    start = max(starts, key=lambda at: np.nansum(np.abs(np.diff(example.rr_s[at : at + length]))))
    return example[start : start + length]
