"""Known ST episodes, drift and changes of posture, added to real recordings."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy
import wfdb

from workstation import Analysis, Episode, Trend, known_median

SIZES_UV = (-130, 130, -200, 200)
_EVERY_S = 900.0
_RAMP_S, _PLATEAU_S = (10.0, 120.0), (60.0, 240.0)
_RISE_S, _FLAT_S, _FALL_S = 0.02, 0.08, 0.12
"""The change sets in just before J, stays through the ST segment, and fades under the T wave."""


def planted(analysis: Analysis, folder: Path) -> tuple[Path, tuple[Episode, ...]]:
    """A copy of the recording with an episode in each quarter of an hour, lead after lead."""
    recording = analysis.recording
    fs_hz, beat_s = recording.fs_hz, analysis.beat_times_s
    mv = recording.signal.read(0, recording.sample_count).astype(np.float64)
    time_s = np.arange(mv.shape[1]) / fs_hz
    random = np.random.default_rng([*recording.name.encode()])
    episodes = []
    for n in range(int(recording.duration_s // _EVERY_S)):
        lead, size_uv = n % len(mv), float(random.choice(SIZES_UV))
        rise_s, fall_s = random.uniform(*_RAMP_S, 2)
        onset_s = n * _EVERY_S + random.uniform(200, 400)
        knots_s = onset_s + np.cumsum([0, rise_s, random.uniform(*_PLATEAU_S), fall_s])
        inside = (knots_s[0] < beat_s) & (beat_s < knots_s[-1])
        j_s = analysis.waves.j_s[lead, inside]
        for at_s in beat_s[inside] + np.where(np.isnan(j_s), known_median(j_s), j_s):
            shape_s = at_s + np.array([-_RISE_S, 0, _FLAT_S, _FLAT_S + _FALL_S])
            part = slice(*time_s.searchsorted(shape_s[[0, -1]]))
            size_mv = np.interp(at_s, knots_s, (0, size_uv, size_uv, 0)) / 1000
            mv[lead, part] += np.interp(time_s[part], shape_s, (0, size_mv, size_mv, 0))
        start_s, end_s = knots_s[[0, -1]] + np.array([rise_s, -fall_s]) * 50 / abs(size_uv)
        peak_s = knots_s[1:3].mean()
        episodes.append(
            Episode(lead=lead, start_s=start_s, peak_s=peak_s, end_s=end_s, peak_uv=size_uv)
        )
    names, count = [lead.name for lead in recording.leads], len(mv)
    wfdb.wrsamp(
        "planted", fs_hz, ["mV"] * count, names, mv.T, fmt=["16"] * count, write_dir=str(folder)
    )
    return folder / "planted.hea", tuple(episodes)


def disturbed(trend: Trend, random: np.random.Generator) -> Trend:
    """With slow drift added, and four postures that are each kept for 3 min to 2 h."""
    st_uv = np.append(0, random.normal(0, 85, 3))
    # The QRS changes by 1 to 6 times the ST level, either way, but by no more than half.
    ratios = random.choice((-1, 1), 4) * scipy.stats.loguniform.rvs(
        1, 6, size=4, random_state=random
    )
    height_uv = np.nanmedian(np.abs(trend.stack.uv).max(axis=1))
    gains = 1 + np.clip(ratios * st_uv / height_uv, -0.5, 0.5)
    times_s, postures = [0.0], [0]
    while times_s[-1] < trend.time_s[-1]:
        turn_s = times_s[-1] + scipy.stats.loguniform.rvs(180, 7200, random_state=random)
        times_s += [turn_s, turn_s + random.uniform(3, 30)]
        postures += [postures[-1], (postures[-1] + int(random.integers(1, 4))) % 4]
    cycles = trend.time_s / (3600 * random.uniform(4, 10)) + random.random()
    added_uv = np.interp(trend.time_s, times_s, st_uv[postures]) + 50 * np.sin(2 * np.pi * cycles)
    gain = np.interp(trend.stack.time_s, times_s, gains[postures])
    stack = replace(trend.stack, uv=trend.stack.uv * gain)
    return replace(trend, st_uv=trend.st_uv + added_uv, stack=stack)
