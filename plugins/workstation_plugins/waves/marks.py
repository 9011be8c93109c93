"""What the waves methods share."""

import numpy as np

from workstation import Curve, Floats, Panel, Waves
from workstation_plugins.waves.windows import OFFSET_S

FROM_MARK = "ms from the beat's mark"
_NAMES = {
    "iso_s": "ISO",
    "onset_s": "QRS onset",
    "j_s": "J",
    "t_peak_s": "T peak",
    "t_end_s": "T end",
}


def no_waves() -> Waves:
    return Waves(*np.empty((4, 0)))


def beat_panel(title: str, mv: Floats, marks: Waves, lead: int) -> Panel:
    """One whole beat against its isoelectric level, with the marks that it has in this lead."""
    marks_s = {name: s[lead] if s.ndim > 1 else s for name, s in marks.arrays().items()}
    mv = mv - np.interp(np.nan_to_num(marks_s["iso_s"], nan=OFFSET_S[0]), OFFSET_S, mv)
    points = (
        Curve(_NAMES[name], 1000 * time_s, np.interp(time_s, OFFSET_S, mv), "points")
        for name, time_s in marks_s.items()
        if np.isfinite(time_s).all()
    )
    return Panel(title, (Curve(title, 1000 * OFFSET_S, mv), *points), "mV", FROM_MARK)
