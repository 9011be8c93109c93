"""Median beats whose isoelectric point is known, and harder copies of them.

The point is taken from the beat as it was recorded, in all its leads, where the flattest moment
just before the QRS onset is a safe choice. Then one lead is kept, and made harder.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from benchmarks.data import patients, scratch_home
from workstation import Beats, Ecg, Floats, analyze
from workstation_plugins.waves import bounds
from workstation_plugins.waves.averaging import BLOCK_S, median_beats
from workstation_plugins.waves.qrs import J_SHARE, ONSET_SHARE
from workstation_plugins.waves.windows import NEAR_QRS_S, OFFSET_S, STEP_S, smoothed

DATABASES = ("mitdb", "svdb", "nsrdb", "qtdb", "ludb", "stdb", "ltst")
PRE_EXCITED = "230"
"""The one record with real delta waves. It is kept to check the planted ones against."""
_BLOCKS = {"ludb": 1, "stdb": 14, "ltst": 14}
_MOST_LEADS = 3
_FEWEST_BEATS = 4
_SMALLEST_QRS_MV = 0.15


@dataclass(frozen=True, eq=False)
class Example:
    mv: Floats
    """One lead at `OFFSET_S`, against its true isoelectric level."""
    iso_s: float
    onset_s: float
    j_s: float
    rr_s: float
    change: str = "as recorded"
    is_lossy: bool = False


def examples(*, locked: bool) -> list[Example]:
    """Of every fourth record, or of all the others."""
    found: list[Example] = []
    for database in DATABASES:
        for header in patients(database, locked=locked):
            if header.stem != PRE_EXCITED:
                with scratch_home():
                    analysis = analyze(header)
                    mv = analysis.filtered.read(0, analysis.recording.sample_count)
                ecg = Ecg.from_array(np.nan_to_num(mv), analysis.recording.fs_hz)
                usable = ~analysis.unreadable.mask(len(mv), 0, ecg.sample_count)
                found += examples_of(database, replace(ecg, usable=usable), analysis.beats)
    return found


def examples_of(database: str, ecg: Ecg, beats: Beats) -> Iterator[Example]:
    random = np.random.default_rng(len(beats))
    for plain in _recorded(ecg, beats, _BLOCKS.get(database, 4), random):
        changed = [plain, _at_low_voltage(plain, random)]
        if plain.j_s - plain.onset_s < 0.11:
            changed.append(_pre_excited(plain, random))
        for example in changed:
            noisy = _noisy(example, random)
            yield replace(noisy, is_lossy=database == "ltst")
            if database != "ltst":
                yield _lossy(noisy)


def flattest_before_onset_s(activity: bounds.Activity, onset: bounds.Bound) -> Floats:
    """10 to 40 ms before it, and of equally flat moments the one nearest the QRS."""
    before_s = np.nan_to_num(onset.time_s)[:, None] - NEAR_QRS_S
    allowed = np.clip(np.minimum(before_s - 0.01, 0.04 - before_s) / STEP_S + 0.5, 0, 1)
    stir = scipy.ndimage.uniform_filter1d(activity.mv_per_s, 3) / onset.threshold[:, None]
    return bounds.soft_best(-6 * stir - before_s / 0.01, allowed, NEAR_QRS_S)


def level_mv(mv: Floats, at_s: float | Floats) -> Floats:
    """The mean over 20 ms, as ST is read."""
    return np.asarray(np.interp(at_s, OFFSET_S, scipy.ndimage.uniform_filter1d(mv, 5)))


def _recorded(
    ecg: Ecg, beats: Beats, block_count: int, random: np.random.Generator
) -> Iterator[Example]:
    """From blocks spread over the range of rates, more densely over the fast ones."""
    block = (ecg.time_s(beats.sample) // BLOCK_S).astype(np.int64)
    fastest_first = np.argsort(-np.bincount(block), kind="stable")
    ranks = np.linspace(0.15, 0.95, block_count) ** 2 * len(fastest_first)
    for chosen in np.unique(fastest_first[ranks.astype(np.int64)]):
        start, stop = (round(n * BLOCK_S * ecg.fs_hz) for n in (chosen, chosen + 1))
        piece = replace(ecg, mv=ecg.mv[:, start:stop], usable=ecg.usable[:, start:stop])
        if not piece.usable.all() or not (inside := beats[block == chosen]):
            continue
        medians = median_beats(piece, replace(inside, sample=inside.sample - start))
        activity = bounds.Activity.of(medians.mv)
        onset = bounds.bound(activity, bounds.ONSET, ONSET_SHARE)
        j_s = bounds.bound(activity, bounds.J, J_SHARE).time_s
        iso_s = flattest_before_onset_s(activity, onset)
        sound = (np.bincount(medians.index) >= _FEWEST_BEATS) & np.isfinite(onset.time_s + j_s)
        for n in np.flatnonzero(sound):
            for mv in random.permutation(medians.mv[n])[:_MOST_LEADS]:
                marks_s = iso_s[n], onset.time_s[n], j_s[n], medians.last_rr_s[n]
                example = Example(mv - level_mv(mv, iso_s[n]), *marks_s)
                if np.ptp(_qrs_mv(example)) > _SMALLEST_QRS_MV:
                    yield example


def _qrs_mv(example: Example) -> Floats:
    return np.where((example.onset_s < OFFSET_S) & (example.j_s > OFFSET_S), example.mv, 0)


def _at_low_voltage(example: Example, random: np.random.Generator) -> Example:
    """The QRS shrinks to a seventh of its height or more, while the P wave stays."""
    gain = np.where(example.iso_s < OFFSET_S, random.uniform(0.15, 0.4), 1)
    return replace(example, mv=gain * example.mv, change="low voltage")


def _pre_excited(example: Example, random: np.random.Generator) -> Example:
    """A delta wave leads into the main wave of the QRS, and the P wave ends just before it."""
    qrs_mv = _qrs_mv(example)
    main = np.argmax(np.abs(qrs_mv) > 0.7 * np.abs(qrs_mv).max())
    length_s = random.uniform(0.02, 0.05)
    onset_s, iso_s = example.onset_s - length_s, example.onset_s - length_s - 0.01
    moved_s = np.minimum(OFFSET_S + length_s - random.uniform(0.02, 0.04), example.iso_s)
    p_mv = np.interp(moved_s, OFFSET_S, example.mv) * np.clip((iso_s - OFFSET_S) / 0.02 + 1, 0, 1)
    main_s = max(OFFSET_S[main], example.onset_s + 0.012)
    corners_s = [onset_s, example.onset_s + 0.01, main_s, main_s + 0.03]
    delta = smoothed(np.interp(OFFSET_S, corners_s, [0, 0.8, 1, 0]), STEP_S)
    delta_mv = np.sign(qrs_mv[main]) * np.ptp(qrs_mv) * random.uniform(0.1, 0.35) * delta
    mv = np.where(example.onset_s > OFFSET_S, p_mv, example.mv) + delta_mv
    return replace(
        example, mv=mv - level_mv(mv, iso_s), iso_s=iso_s, onset_s=onset_s, change="delta wave"
    )


def _noisy(example: Example, random: np.random.Generator) -> Example:
    noise_mv = smoothed(random.normal(0, random.uniform(0, 0.015), len(OFFSET_S)), STEP_S)
    wander_mv = random.normal(0, 0.1) * (OFFSET_S - example.iso_s)
    return replace(example, mv=example.mv + noise_mv + wander_mv)


def _lossy(example: Example) -> Example:
    """Averaged to 50 Hz and resampled, which leaves a ripple on both sides of the QRS."""
    kernel = np.convolve(scipy.signal.firwin(101, 0.2, window=("kaiser", 5.0)), np.ones(5) / 5)
    mv = scipy.ndimage.convolve1d(example.mv, kernel, mode="nearest")
    return replace(example, mv=mv, is_lossy=True)
