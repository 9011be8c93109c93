import numpy as np
import pytest

from workstation.model.trend import BeatStack, Trend


def drawn_trend(
    duration_s, st_uv=0, *, qrs_uv=1000, late_uv=0, rate_bpm=70, slope_mv_s=0, noise_uv=0, gaps=()
):
    """One lead. Each course is a constant, or (time_s, value) points joined by straight lines.

    `late_uv` is a wave at the end of the QRS, as a bundle branch block has.
    """

    def at(time_s, course):
        return np.interp(time_s, *np.transpose(course if np.ndim(course) else [(0, course)]))

    random = np.random.default_rng(0)
    time_s = np.arange(Trend.STEP_S / 2, duration_s, Trend.STEP_S)
    stack_s = np.arange(BeatStack.STEP_S / 2, duration_s, BeatStack.STEP_S)
    level_uv = at(time_s, st_uv) + random.normal(0, noise_uv, len(time_s))
    offset_ms = 1000 * BeatStack.OFFSET_S[:, None]
    beats_uv = np.exp(-((offset_ms / 15) ** 2)) * at(stack_s, qrs_uv)
    beats_uv += np.exp(-(((offset_ms - 28) / 12) ** 2)) * at(stack_s, late_uv)
    beats_uv += (offset_ms > 50) * (at(stack_s, st_uv) + slope_mv_s * (offset_ms - 120))
    beats_uv += random.normal(0, noise_uv, beats_uv.shape)
    for start_s, end_s in gaps:
        level_uv[(start_s < time_s) & (time_s < end_s)] = np.nan
        beats_uv[:, (start_s < stack_s) & (stack_s < end_s)] = np.nan
    return Trend(
        time_s=time_s,
        rate_bpm=at(time_s, rate_bpm),
        st_uv=level_uv[None],
        error_uv=np.full((1, len(time_s)), float(noise_uv)),
        stack=BeatStack(beats_uv[None]),
    )


def drawn_bump(start_s, end_s, size, ramp_s=90, base=0):
    top = base + size
    return [(start_s, base), (start_s + ramp_s, top), (end_s - ramp_s, top), (end_s, base)]


@pytest.fixture
def trend_of():
    return drawn_trend


@pytest.fixture
def bump():
    return drawn_bump
