"""The same heart as another recorder would have seen it: other leads, rate, gain and noise."""

from dataclasses import replace

import numpy as np
import scipy
from numpy.random import Generator

from training.labels.records import Record
from workstation import Floats

_RATES_HZ = (128, 128, 200, 250, 360, 500)


def excerpt(record: Record, duration_s: float, random: Generator) -> Record:
    """Half of them are centred on an ectopic beat, since those are few."""
    ectopic_s = record.time_s[np.isin(record.label, ("S", "V"))]
    around_ectopic = len(ectopic_s) and random.random() < 0.5
    middle_s = random.choice(ectopic_s) if around_ectopic else random.uniform(0, record.duration_s)
    start_s = middle_s - duration_s * random.uniform(0.1, 0.9)
    start = int(np.clip(start_s, 0, max(record.duration_s - duration_s, 0)) * record.fs_hz)
    start_s, mv = start / record.fs_hz, record.mv[:, start : start + int(duration_s * record.fs_hz)]
    inside = (record.time_s >= start_s) & (record.time_s < start_s + duration_s)
    return replace(
        record,
        mv=mv,
        time_s=record.time_s[inside] - start_s,
        label=record.label[inside],
        unscored_s=tuple((a - start_s, b - start_s) for a, b in record.unscored_s),
    )


def varied(record: Record, noise: Record, random: Generator) -> Record:
    record = _resampled(record, random.choice(_RATES_HZ), random.uniform(0.87, 1.15))
    mv = _other_leads(record.mv, random)
    if random.random() < 0.15:
        # Some recorders keep little above 20 Hz.
        mv = scipy.ndimage.gaussian_filter1d(mv, random.uniform(0.004, 0.01) * record.fs_hz)
    if random.random() < 0.6:
        mv = mv + _noise_mv(mv, record.fs_hz, noise, random)
    record = replace(record, mv=mv.astype(np.float32))
    return _with_calibration(record, random) if random.random() < 0.08 else record


def _with_calibration(record: Record, random: Generator) -> Record:
    """Many recordings open with square pulses, which are no beats."""
    end_s = min(random.uniform(5, 40), record.duration_s / 4)
    time_s = np.arange(int(end_s * record.fs_hz)) / record.fs_hz
    square = scipy.signal.square(2 * np.pi * time_s, random.choice((0.1, 0.2, 0.5, 0.5)))
    sagging = scipy.signal.butter(1, random.uniform(0.03, 0.3), "high", fs=record.fs_hz)
    square = scipy.ndimage.gaussian_filter1d(square, random.uniform(0.002, 0.008) * record.fs_hz)
    mv = record.mv.copy()
    mv[:, : len(time_s)] = scipy.signal.lfilter(*sagging, square) * random.uniform(0.3, 0.8)
    mv[:, : len(time_s)] += random.normal(0, 0.008, (len(mv), len(time_s)))
    kept = record.time_s > end_s
    return replace(record, mv=mv, time_s=record.time_s[kept], label=record.label[kept])


def _resampled(record: Record, fs_hz: float, stretch: float) -> Record:
    """The heart is slowed by about `stretch` too, which widens every wave."""
    up, down = round(40 * stretch * fs_hz / record.fs_hz), 40
    stretch = up / down * record.fs_hz / fs_hz
    return replace(
        record,
        mv=scipy.signal.resample_poly(record.mv, up, down, axis=1, padtype="edge"),
        fs_hz=float(fs_hz),
        time_s=record.time_s * stretch,
        unscored_s=tuple((a * stretch, b * stretch) for a, b in record.unscored_s),
    )


def _other_leads(mv: Floats, random: Generator) -> Floats:
    """One or two leads. A mixture of two leads is a lead in another direction."""
    count = 1 if random.random() < 0.3 else 2
    mixing = np.eye(len(mv))[random.permutation(len(mv))[:count]]
    if random.random() < 0.6:
        mixing += random.normal(0, 0.5, mixing.shape)
    gain = random.choice((-1, 1), (len(mixing), 1)) * random.lognormal(0, 0.35, (len(mixing), 1))
    return (gain * mixing).astype(np.float32) @ mv


def _noise_mv(mv: Floats, fs_hz: float, noise: Record, random: Generator) -> Floats:
    """Bursts of real electrode motion and of muscle noise, mostly in one lead at a time."""
    time_s = np.arange(mv.shape[1]) / fs_hz

    def bursts() -> Floats:
        knots_s = np.arange(0, time_s[-1] + 8, random.uniform(0.5, 8))
        is_on = random.random(len(knots_s)) < random.uniform(0.03, 0.3)
        return np.interp(time_s, knots_s, is_on * random.uniform(0.2, 1, len(knots_s)))

    together, added = bursts(), []
    for lead in mv:
        size_mv = np.quantile(np.abs(lead[int(0.04 * fs_hz) :] - lead[: -int(0.04 * fs_hz)]), 0.98)
        at = (random.uniform(0, noise.duration_s) + time_s * random.uniform(0.7, 2)) * noise.fs_hz
        motion = random.choice(noise.mv)[at.astype(int) % noise.mv.shape[1]]
        motion = motion * (together if random.random() < 0.4 else bursts())
        muscle = scipy.ndimage.gaussian_filter1d(random.normal(size=len(lead)), 0.003 * fs_hz)
        muscle *= (0.1 + bursts()) / muscle.std()
        added.append(size_mv * (random.uniform(0, 0.9) * motion + random.uniform(0, 0.25) * muscle))
    return np.array(added)
