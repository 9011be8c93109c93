"""A conclusion for the reader to accept or edit. The window reads this without matplotlib."""

from collections.abc import Iterator, Sequence

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.presentation import findings, moments
from workstation.stress.conclusion import concluded
from workstation.stress.findings import findings as exercise_findings
from workstation.stress.measurements import measure


def drafted(analysis: Analysis) -> str:
    """It states the confirmed findings, and calls nothing normal while others await review."""
    if not len(analysis.beats) and not analysis.findings:
        return "No beats were found, so the recording cannot be interpreted."
    test = analysis.write_up.exercise
    exercise = concluded(measure(analysis, test)) if test else ()
    sentences = [*exercise, *_findings(analysis), _beats(analysis), moments.symptoms(analysis)]
    return " ".join(filter(None, sentences))


def _findings(analysis: Analysis) -> Iterator[str]:
    counted, doubtful = findings.counted(analysis), findings.possibly_critical(analysis)
    for alike in findings.by_kind(one for one in counted if one.is_reviewed).values():
        if not _is_the_st_response(analysis, alike):
            yield findings.narrated(analysis, alike)
            if alike[0].episodes and analysis.write_up.exercise:
                yield "Its size is the whole change from the resting level."
    if waiting := [one for one in counted if not one.is_reviewed]:
        yield f"Found by the analysis and not confirmed: {findings.amounts(analysis, waiting)}."
    if doubtful:
        yield f"In doubt, and critical if true: {findings.amounts(analysis, doubtful)}."
    if not counted and not doubtful:
        yield _nothing_found(analysis)
    if analysis.recording.is_resting:
        yield "The program does not judge the ST levels or the shape of the QRS."
    elif analysis.summary.episode_count is None:
        yield "ST could not be assessed."
    if off := analysis.automatic.switched_off:
        yield f"Not looked for: {', '.join(off)}."


def _is_the_st_response(analysis: Analysis, alike: Sequence[Finding]) -> bool:
    """Whether this ST episode is the exercise test's own result, and so is reported with it."""
    (first, *others), test = alike, analysis.write_up.exercise
    if others or not test or not first.episodes or first.urgency == "critical":
        return False
    response = exercise_findings(measure(analysis, test))["ST response"]
    is_same_way = wording.direction(first.episodes[0]).removeprefix("ST ") in response.detail
    return response.abnormal and is_same_way and test.start_s <= first.peak_s <= test.end_s


def _nothing_found(analysis: Analysis) -> str:
    if analysis.write_up.exercise:  # The test may be abnormal without any finding.
        return "There was no definite rhythm finding."
    if analysis.recording.is_resting:
        length = wording.duration(analysis.recording.duration_s)
        return f"No definite rhythm finding in these {length}."
    analysable = wording.duration(analysis.summary.analysable_s)
    return f"No definite abnormal finding in the {analysable} that could be analysed."


def _beats(analysis: Analysis) -> str:
    summary = analysis.summary
    if summary.mean_rate_bpm is None:
        return ""

    def count(label: str, name: str) -> str:
        number = summary.label_counts[label]
        share = wording.percent(number, summary.beat_count)
        return (
            f"{wording.counted(number, f'{name} beat')} ({share})" if number else f"no {name} beats"
        )

    ectopy = f"{count('V', 'ventricular')} and {count('S', 'supraventricular')}"
    if analysis.write_up.exercise:
        return f"The recording has {ectopy}."
    extremes = [wording.number(bpm) for bpm in (summary.min_rate_bpm, summary.max_rate_bpm)]
    spread = " ({} to {})".format(*extremes) * (extremes[0] != extremes[1])
    return f"The mean heart rate was {wording.rate(summary.mean_rate_bpm)}{spread}, with {ectopy}."
