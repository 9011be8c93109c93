"""The bedside rule for the ST shape."""

import numpy as np

from workstation import Bools, Curve, Explanation, Floats, Ints, Panel, parameter
from workstation_plugins.shape.segment_method import SegmentMethod
from workstation_plugins.shape.segments import CLEAR_OF_QRS, PHASE, Segments

_NAMES = ["downsloping", "horizontal", "upsloping", "concave", "convex"]
_FROM_S, _TO_S = 0.01, 0.08
_LATEST_PHASE = 0.5
"""At fast rates the T wave begins before J + 80 ms."""


class StSlope(SegmentMethod):
    """Names a depressed ST segment by its slope, and a raised one by its curvature.

    The slope is that of the least-squares line from 10 to 80 ms after the J point, but no further
    than halfway to the T peak. The curvature is judged against the line from the segment's start
    to the T peak, and a straight elevation counts as convex, as it does at the bedside.
    """

    name = "st-slope"
    version = "3"

    flat_mv_s: float = parameter(
        0.5, "A slope within this of zero is horizontal", unit="mV/s", low=0, high=5
    )

    def name_each(self, segments: Segments) -> tuple[list[str], Ints]:
        slope_mv_s = _slope_mv_s(segments)
        by_slope = np.digitize(slope_mv_s, [-self.flat_mv_s, self.flat_mv_s])
        by_curvature = _NAMES.index("concave") + ~segments.sags
        return _NAMES, np.where(segments.is_raised, by_curvature, by_slope)

    def explain_row(self, segments: Segments, row: int) -> Explanation:
        name = _NAMES[self.name_each(segments)[1][row]]
        ms, uv = segments.after_j_ms(row), segments.uv[row]
        if segments.is_raised[row]:
            side = "below" if segments.sags[row] else "on or above"
            grounds = f"is raised and runs {side} the line from its start to the T peak"
            ends = [CLEAR_OF_QRS, -1]
            line = Curve("line to the T peak", ms[ends], uv[ends], "dashed")
        else:
            slope_mv_s, used = _slope_mv_s(segments)[row], _sloped_part(segments)[row]
            grounds = f"is not raised and slopes by {slope_mv_s:+.1f} mV/s"
            line_uv = uv[used].mean() + slope_mv_s * (ms[used] - ms[used].mean())
            line = Curve("slope", ms[used], line_uv, "dashed")
        panel = Panel("ST segment", (Curve("averaged segment", ms, uv), line))
        return Explanation(f"The ST segment {grounds}: {name}.", (panel,))


def _sloped_part(segments: Segments) -> Bools:
    after_j_s = np.outer(segments.span_s, PHASE)
    return (after_j_s >= _FROM_S) & (after_j_s <= _TO_S) & (PHASE <= _LATEST_PHASE)


def _slope_mv_s(segments: Segments) -> Floats:
    used = _sloped_part(segments)
    centred = used * (PHASE - (used @ PHASE / used.sum(axis=1))[:, None])
    per_phase_uv = (centred * segments.uv).sum(axis=1) / (centred**2).sum(axis=1)
    return per_phase_uv / (1000 * segments.span_s)
