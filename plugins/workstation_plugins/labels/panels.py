"""A beat beside the patient's usual one, in shape and in time, for "Why?"."""

import numpy as np

from workstation import Curve, Panel
from workstation_plugins.labels.features import TIMES_S
from workstation_plugins.labels.survey import Survey

PACED = "Paced, since beats of its shape are wide and follow a spike at a fixed distance"
_BEATS_DRAWN = 12


def comparison(survey: Survey, beat: int) -> str:
    signs = survey.signs
    return (
        f"It is {signs.blunter[beat]:.1f} times as broad as the nearest usual beat, and comes at "
        f"{signs.timing[beat]:.0%} of the usual interval."
    )


def shape_panels(survey: Survey, beat: int) -> list[Panel]:
    forms, own_mv = survey.forms, survey.features[beat : beat + 1].trace_mv[0]
    traces = {"This beat": own_mv, "Nearest usual beat": forms.trace_mv[survey.signs.nearest[beat]]}
    if forms.group[beat] >= 0:
        traces["Beats of its shape"] = forms.trace_mv[forms.group[beat]]
    return [
        Panel(
            f"Shape, lead {lead + 1} of {len(own_mv)} compared",
            tuple(Curve(name, 1000 * TIMES_S, mv[lead]) for name, mv in traces.items()),
            "mV",
            "ms from the beat",
        )
        for lead in range(len(own_mv))
    ]


def timing_panel(survey: Survey, beat: int) -> Panel:
    rows = np.arange(max(beat - _BEATS_DRAWN, 0), min(beat + _BEATS_DRAWN + 1, len(survey.rr_s)))
    offsets, rr_ms = (rows - beat).astype(float), 1000 * survey.rr_s[rows]
    intervals = (
        Curve("RR", offsets, np.where(survey.timed[rows], rr_ms, np.nan), "points"),
        Curve("Usual", offsets, rr_ms / survey.signs.timing[rows], "dashed"),
    )
    return Panel("Timing", intervals, "ms", "beats from this one")
