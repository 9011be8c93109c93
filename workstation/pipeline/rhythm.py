"""What the workstation adds to a rhythm method's findings, and what they do to the beats."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from workstation import wording
from workstation.model.arrays import Bools, Floats, Ints
from workstation.model.beats import Beats, has_label
from workstation.model.findings import Finding, Kind
from workstation.model.spans import is_mostly_inside, overlaps
from workstation.model.trend import Trend

# A finding up to this long fits on a strip. A longer one is shown from just before its onset.
_STRIP_S = 8.0
_AFTER_ONSET_S = 3.0


def completed(finding: Finding, kind: Kind, time_s: Floats, lead_count: int) -> Finding:
    """With everything that its method may leave out. `time_s` is that of each beat."""
    start_s, end_s, duration_s = finding.start_s, finding.end_s, finding.duration_s
    inside_s = time_s[slice(*time_s.searchsorted([start_s - 1e-6, end_s + 1e-6]))]
    values: dict[str, float] = {}
    if kind.has_beats and len(inside_s) > 1:
        rate_bpm = 60 * (len(inside_s) - 1) / float(inside_s[-1] - inside_s[0])
        values = {"beat_count": len(inside_s), "rate_bpm": rate_bpm}
    shown_s = start_s + (duration_s / 2 if duration_s <= _STRIP_S else _AFTER_ONSET_S)
    return replace(
        finding,
        peak_s=shown_s if math.isnan(finding.peak_s) else finding.peak_s,
        leads=finding.leads or tuple(range(lead_count)),
        doubt=finding.doubt or "in doubt" * (finding.urgency == "possible"),
        urgency="possible" if finding.doubt else finding.urgency,
        urgency_if_true="critical" if finding.urgency == "critical" else "abnormal",
        severity=duration_s if math.isnan(finding.severity) else finding.severity,
        text=finding.text or f"{kind.title} {wording.duration(duration_s)}",
        values=values | dict(finding.values),
    )


def underlying(findings: Iterable[Finding], kinds: Mapping[str, Kind]) -> list[Finding]:
    return [one for one in findings if one.counts and kinds[one.kind].is_underlying]


def beatless(findings: Iterable[Finding], kinds: Mapping[str, Kind]) -> list[Finding]:
    return [one for one in findings if one.counts and not kinds[one.kind].has_beats]


def beats_under(
    findings: Sequence[Finding], kinds: Mapping[str, Kind], beats: Beats, fs_hz: float, fixed: Bools
) -> tuple[Beats, Bools]:
    """The beats as underlying rhythms leave them, and what is left of `fixed`.

    The beats that `fixed` marks were labelled by the reviewer, and keep their label.
    """
    if not (findings := underlying(findings, kinds)):
        return beats, fixed
    label, rr_s, kept = beats.label.copy(), beats.rr_s.copy(), np.ones(len(beats), bool)
    for finding in findings:
        first, last = round(finding.start_s * fs_hz), round(finding.end_s * fs_hz)
        rows = slice(*beats.sample.searchsorted([first, last + 1]))
        if not kinds[finding.kind].has_beats:
            kept[rows] = False
            rr_s[rows.stop : rows.stop + 1] = np.nan
        for old, new in kinds[finding.kind].relabels.items():
            label[rows][has_label(label[rows], old) & ~fixed[rows]] = new
    changed = replace(beats, label=label, rr_s=rr_s, paced=beats.paced & has_label(label, "Q"))
    return (changed, fixed) if kept.all() else (changed[kept], fixed[kept])


def trend_outside(trend: Trend, hiding: Sequence[Finding]) -> Trend:
    """Without the points that lie in a rhythm that has no beats."""
    if not hiding:
        return trend
    inside = overlaps(_union_ms(hiding), *[np.rint(1000 * trend.time_s).astype(np.int64)] * 2)
    return replace(
        trend,
        rate_bpm=np.where(inside, np.nan, trend.rate_bpm),
        st_uv=np.where(inside, np.nan, trend.st_uv),
        error_uv=np.where(inside, np.nan, trend.error_uv),
    )


def is_hidden(finding: Finding, hiding: Sequence[Finding]) -> bool:
    """Whether most of it lies in some other findings."""
    start_s, end_s = finding.start_s, finding.end_s
    near = [other for other in hiding if other.start_s < end_s and other.end_s > start_s]
    return is_mostly_inside(finding, near)


def _union_ms(findings: Iterable[Finding]) -> tuple[Ints, Ints]:
    bounds_s = np.array(sorted((finding.start_s, finding.end_s) for finding in findings))
    starts, stops = np.rint(1000 * bounds_s).astype(np.int64).T
    return starts, np.maximum.accumulate(stops)
