"""A conclusion for the reader to accept or edit. The window reads this without matplotlib."""

from collections.abc import Iterator

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.presentation import findings, moments


def drafted(analysis: Analysis) -> str:
    """It states the confirmed findings, and calls nothing normal while others await review."""
    if not len(analysis.beats) and not analysis.findings:
        return "No beats were found, so the recording cannot be interpreted."
    return " ".join(
        filter(None, [*_findings(analysis), *_beats(analysis), moments.symptoms(analysis)])
    )


def _findings(analysis: Analysis) -> Iterator[str]:
    counted = findings.counted(analysis)
    for alike in findings.by_kind(one for one in counted if one.is_reviewed).values():
        yield findings.described(analysis, alike)
    if waiting := [one for one in counted if not one.is_reviewed]:
        yield f"Found by the analysis and not confirmed: {findings.amounts(analysis, waiting)}."
    if doubtful := findings.possibly_critical(analysis):
        yield f"In doubt, and critical if true: {findings.amounts(analysis, doubtful)}."
    if analysis.recording.is_resting:
        length = wording.duration(analysis.recording.duration_s)
        yield f"No definite rhythm finding in these {length}." * (not counted and not doubtful)
        yield "The program does not judge the ST levels or the shape of the QRS."
    elif not counted and not doubtful:
        analysable = wording.duration(analysis.summary.analysable_s)
        yield f"No definite abnormal finding in the {analysable} that could be analysed."
    if analysis.summary.episode_count is None and not analysis.recording.is_resting:
        yield "ST could not be assessed."
    if off := analysis.automatic.switched_off:
        yield f"Not looked for: {', '.join(off)}."


def _beats(analysis: Analysis) -> Iterator[str]:
    summary = analysis.summary
    if summary.mean_rate_bpm is None:
        return
    extremes = [wording.number(bpm) for bpm in (summary.min_rate_bpm, summary.max_rate_bpm)]
    spread = " ({} to {})".format(*extremes) * (extremes[0] != extremes[1])
    yield f"The mean heart rate was {wording.rate(summary.mean_rate_bpm)}{spread},"
    ventricular, supraventricular = (summary.label_counts[label] for label in "VS")
    share = f" ({wording.percent(ventricular, summary.beat_count)})" * bool(ventricular)
    yield (
        f"with {wording.counted(ventricular, 'ventricular beat')}{share} and "
        f"{wording.counted(supraventricular, 'supraventricular beat')}."
    )
