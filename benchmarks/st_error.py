"""The ST level against synthetic truth, through the whole pipeline, as the rate climbs."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.data import scratch_home
from workstation import Floats, Trend, analyze
from workstation.model.arrays import nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.synthetic import StEpisode, Synthetic, synthesise, write_wfdb
from workstation_plugins.baseline import ecg_baseline_methods

DURATION_S = 600
RATES_BPM = (60, 90, 120, 150, 180)
WANDER_MV, MUSCLE_UV = 0.5, 50.0
LEVELS_UV = {
    "normal": 0,
    "upsloping": -200,
    "horizontal": -200,
    "downsloping": -200,
    "negative-t": -200,
    "concave": 300,
    "convex": 300,
}
OPTIONS = {
    "waf": {"smooth": True},
    "morphology-pair": {"median": False, "follow_rate": True},
    "highpass": {"zero_phase": True},
}


@dataclass(frozen=True)
class Errors:
    beats_uv: Floats
    trend_uv: Floats
    """(leads, points), NaN where the analysis gave no level."""
    rate_bpm: Floats


def record(
    shape: str, folder: Path, wander_mv: float, muscle_uv: float = 0.0
) -> tuple[Synthetic, Path]:
    """Both leads have the shape throughout."""
    whole = {"start_s": 0, "end_s": DURATION_S, "onset_s": 0, "offset_s": 0}
    leads = () if shape == "normal" else (0, 1)
    made = synthesise(
        DURATION_S,
        seed=list(LEVELS_UV).index(shape),
        rate_bpm=[(0, RATES_BPM[0]), (DURATION_S, RATES_BPM[-1])],
        episodes=[StEpisode(lead=n, shape=shape, peak_uv=LEVELS_UV[shape], **whole) for n in leads],
        wander_mv=wander_mv,
        muscle_uv=muscle_uv,
    )
    return made, write_wfdb(made, folder / f"{shape}_{1000 * wander_mv:g}_{muscle_uv:g}")


def errors(made: Synthetic, header: Path, baseline: str, options: dict[str, bool]) -> Errors:
    settings = {f"baseline.{name}": value for name, value in options.items()}
    found = analyze(header, use={"baseline": baseline}, settings=settings)
    own = nearest(found.beat_times_s, made.beat_times_s)
    seen = np.abs(found.beat_times_s[own] - made.beat_times_s) < SAME_BEAT_S
    near = np.abs(made.beat_times_s[:, None] - found.trend.time_s) < Trend.WINDOW_S / 2
    return Errors(
        np.where(seen, found.st.level_uv[:, own] - made.st.level_uv, np.nan),
        found.trend.st_uv - made.st.level_uv @ near / near.sum(axis=0),
        np.interp(found.trend.time_s, [0, DURATION_S], [RATES_BPM[0], RATES_BPM[-1]]),
    )


def rms(parts: list[Floats]) -> float:
    return float(np.sqrt(np.nanmean(np.hstack(parts) ** 2)))


def default_pipeline(folder: Path) -> None:
    rows = {
        shape: [errors(*record(shape, folder, WANDER_MV, MUSCLE_UV), "spline", {})]
        for shape in LEVELS_UV
    }
    rows["all"] = [found for (found,) in rows.values()]
    bands = [*pairwise(RATES_BPM), (RATES_BPM[0], RATES_BPM[-1])]
    print(
        f"RMS error of the trend in µV: {WANDER_MV} mV of wander, {MUSCLE_UV:g} µV of muscle noise"
    )
    print(f"{'bpm':12}" + "".join(f"{f'{low}-{high}':>9}" for low, high in bands) + "  measured")
    for shape, found in rows.items():
        cells = (
            rms([e.trend_uv[:, (e.rate_bpm >= low) & (e.rate_bpm < high)] for e in found])
            for low, high in bands
        )
        measured = np.isfinite([e.trend_uv for e in found]).mean()
        print(f"{shape:12}" + "".join(f"{uv:9.1f}" for uv in cells) + f"{measured:10.1%}")


def every_baseline(folder: Path) -> None:
    conditions = [
        [record(shape, folder, wander_mv) for shape in LEVELS_UV] for wander_mv in (0.0, WANDER_MV)
    ]
    print(f"\nRMS error in µV over all shapes{'no wander':>21}{f'{WANDER_MV} mV wander':>18}")
    print(f"{'':36}" + f"{'beat':>9}{'trend':>9}" * len(conditions))
    for method in ecg_baseline_methods():
        for options in ({}, *({k: v} for k, v in OPTIONS.get(method.name, {}).items())):
            line = " ".join([method.name, *(f"{k}={v}".lower() for k, v in options.items())])
            line = line.ljust(36)
            for made in conditions:
                found = [errors(*one, method.name, options) for one in made]
                line += f"{rms([e.beats_uv for e in found]):9.1f}"
                line += f"{rms([e.trend_uv for e in found]):9.1f}"
            print(line, flush=True)


if __name__ == "__main__":
    with scratch_home() as home:
        default_pipeline(home)
        every_baseline(home)
