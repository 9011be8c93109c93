"""What the heart was doing at a moment, such as that of a symptom."""

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.beats import LABELS
from workstation.model.findings import Finding
from workstation.presentation import medians
from workstation.presentation.findings import amount, by_kind

NEAR_S = 120
"""Patients note a time only roughly."""
_BEATS_NEAR_S = 15


def findings_near(analysis: Analysis, time_s: float) -> list[Finding]:
    """The possible ones too: a symptom beside one is a reason to look again."""
    return [
        one
        for one in analysis.findings
        if one.status != "rejected" and one.start_s - NEAR_S <= time_s <= one.end_s + NEAR_S
    ]


def said_near(analysis: Analysis, time_s: float) -> str:
    """As in "Pause 4.1 s (of 3 pauses); AF 2 h 10 min"."""
    return "; ".join(
        wording.finding(alike[0])
        + f" (of {amount(analysis.kinds[kind], len(alike))})" * (len(alike) > 1)
        for kind, alike in by_kind(findings_near(analysis, time_s)).items()
    )


def rhythm_at(analysis: Analysis, time_s: float) -> str:
    """As in "AF, 112 bpm, 3 V beats", with the beats of the half minute around it."""
    during = [
        analysis.kinds[one.kind].title
        for one in analysis.findings
        if one.counts and not one.episodes and one.start_s <= time_s <= one.end_s
    ]
    span_s = time_s - _BEATS_NEAR_S, time_s + _BEATS_NEAR_S
    labels = analysis.beats.label[slice(*np.searchsorted(analysis.beat_times_s, span_s))]
    counts = {label: int(np.count_nonzero(labels == label)) for label in LABELS if label != "N"}
    odd = [wording.counted(count, f"{label} beat") for label, count in counts.items() if count]
    odd += ["no ectopy"] * bool(len(labels) and not odd and not during)
    rate_bpm = analysis.trend.rate_bpm[analysis.trend.point_at(time_s)]
    rate = [wording.rate(rate_bpm)] * wording.is_known(rate_bpm)
    return ", ".join([*dict.fromkeys(during), *rate, *odd]) or wording.NOT_MEASURED


def st_at(analysis: Analysis, time_s: float) -> str:
    """The deviation in the lead where it is largest, as in "−1.2 mm in V5"."""
    leads = range(len(analysis.recording.leads))
    deviation_uv = np.array([medians.deviation_uv(analysis, lead, time_s) for lead in leads])
    if np.isnan(deviation_uv).all():
        return wording.NOT_MEASURED
    lead = int(np.nanargmax(np.abs(deviation_uv)))
    return f"{wording.millimetres(deviation_uv[lead])} in {analysis.recording.lead_names[lead]}"


def symptoms(analysis: Analysis) -> str:
    """As in "The diary has 3 symptoms, 1 within 2 min of a finding." Empty if there is none."""
    times_s = [note.time_s for note in analysis.write_up.notes if note.kind == "symptom"]
    near = sum(any(one.counts for one in findings_near(analysis, at_s)) for at_s in times_s)
    return (
        f"The diary has {wording.counted(len(times_s), 'symptom')}, {near or 'none'} within "
        f"{wording.duration(NEAR_S)} of a finding."
    ) * bool(times_s)
