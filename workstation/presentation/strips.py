"""Which leads a strip shows."""

from workstation.model.analysis import Analysis
from workstation.model.findings import Finding

_RHYTHM_LEADS = ("II", "V1", "V5")


def finding_leads(analysis: Analysis, finding: Finding, most: int) -> tuple[int, ...]:
    """Its own leads, the worst first. A rhythm is in every lead, so the clearest are taken."""
    if finding.episodes or len(finding.leads) < len(analysis.recording.leads):
        return finding.leads[:most]
    return rhythm_leads(analysis, finding.peak_s, most)


def rhythm_leads(analysis: Analysis, time_s: float, most: int) -> tuple[int, ...]:
    """Those that are readable there, and of them the ones that a rhythm is usually read in."""
    recording = analysis.recording
    if len(recording.leads) <= most:
        return tuple(range(len(recording.leads)))
    near = analysis.unreadable.within(*(recording.sample_at(time_s + s) for s in (-3, 3)))
    best_first = sorted(
        range(len(recording.leads)),
        key=lambda lead: (
            lead in near.lead,
            recording.lead_names[lead].upper().removeprefix("ML") not in _RHYTHM_LEADS,
        ),
    )
    return tuple(sorted(best_first[:most]))
