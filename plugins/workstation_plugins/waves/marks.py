"""What the waves methods share."""

import numpy as np

from workstation import Curve, Floats, Waves

_NAMES = {"iso_s": "ISO", "onset_s": "QRS onset", "j_s": "J", "t_peak_s": "T peak"}


def no_waves() -> Waves:
    return Waves(*np.empty((4, 0)))


def mark_curves(
    waves: Waves, lead: int, on: Curve, beat_x: Floats | float, x_per_s: float
) -> list[Curve]:
    """The marks of one lead as points on a curve, along whose x axis the beats lie at `beat_x`."""
    curves = []
    for field, time_s in waves.arrays().items():
        x = beat_x + x_per_s * (time_s[lead] if time_s.ndim > 1 else time_s)
        x = x[np.isfinite(x)]
        curves.append(Curve(_NAMES[field], x, np.interp(x, on.x, on.y), "points"))
    return curves
