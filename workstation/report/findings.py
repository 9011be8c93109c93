"""The main findings, in sentences. They state what was measured and draw no conclusion."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.events import PAUSE_S
from workstation.model.spans import time_inside_s
from workstation.report import diary, stress
from workstation.report.rhythm import longest_first
from workstation.report.timeline import moment

_POORLY_MEASURED = 0.8
_NEARLY_ALL = 0.9


def main_findings(analysis: Analysis) -> list[str]:
    if not len(analysis.beats):
        return ["No beats were found, so nothing was measured."]
    kinds = stress.headline, _st, _st_limits, _rhythm, _symptoms
    return [finding for kind in kinds for finding in kind(analysis)]


def _st(analysis: Analysis) -> Iterator[str]:
    summary = analysis.summary
    standing = [episode for episode in analysis.episodes if episode.status != "rejected"]
    for direction in dict.fromkeys(map(wording.direction, sorted(standing, key=size_uv)[::-1])):
        yield _episodes(analysis, [e for e in standing if wording.direction(e) == direction])
    if standing and analysis.write_up.exercise:
        yield (
            "An episode's size is the whole change from the reference level. The ST response "
            "leaves out the fall from a resting elevation to the PR level, so it can be smaller."
        )
    if summary.episode_count == 0:
        measured = wording.duration(max(summary.st_measured_s))
        rejected = f" The reviewer rejected {summary.rejected_count}." * bool(
            summary.rejected_count
        )
        yield f"No ST episode in the {measured} for which ST was measured.{rejected}"
    if aside := analysis.set_aside:
        largest = max(aside, key=size_uv)
        lead = analysis.recording.lead_names[largest.lead]
        yield (
            f"Not counted: {wording.counted(len(aside), 'ST deviation')} that the analysis took "
            "for noise, posture, conduction or drift. Largest: "
            f"{wording.millimetres(largest.peak_uv)} in {lead} "
            f"at {moment(analysis.recording, largest.peak_s)}."
        )


def _episodes(analysis: Analysis, episodes: list[Episode]) -> str:
    recording, largest = analysis.recording, max(episodes, key=size_uv)
    leads = wording.listed([recording.lead_names[n] for n in sorted({e.lead for e in episodes})])
    statuses = Counter(wording.STATUSES[episode.status].lower() for episode in episodes)
    counts = [f"{count} {status}" for status, count in statuses.most_common()]
    review = ", ".join(counts if len(statuses) > 1 else statuses)
    total_s = time_inside_s(episodes)
    overlap = sum(episode.duration_s for episode in episodes) > total_s + 1
    text = (
        f"{wording.direction(largest)} in {leads}: {wording.counted(len(episodes), 'episode')} "
        f"({'counted lead by lead; ' * overlap}{review}), {wording.duration(total_s)} in all."
    )
    if wording.is_known(largest.peak_uv):
        details = [
            f"{wording.millimetres(largest.peak_uv)} in {recording.lead_names[largest.lead]} "
            f"at {moment(recording, largest.peak_s)}",
            wording.rate(largest.peak_rate_bpm) if wording.is_known(largest.peak_rate_bpm) else "",
            _shape(largest),
        ]
        text += (
            f" {'Largest' if len(episodes) > 1 else 'Peak'}: {', '.join(filter(None, details))}."
        )
    if following := sum(episode.rate_related for episode in episodes):
        text += f" {following} may be rate-related."
    return text


def _shape(episode: Episode) -> str:
    shares = episode.shape_shares
    is_commonest = shares.get(episode.shape) == max(shares.values(), default=0)
    mixed = is_commonest and shares[episode.shape] < _NEARLY_ALL
    return "mainly " * mixed + wording.shape(episode.shape)


def size_uv(episode: Episode) -> float:
    """For ranking: 0 when it was not measured."""
    return abs(np.nan_to_num(episode.peak_uv))


def _st_limits(analysis: Analysis) -> Iterator[str]:
    """Where the absence of episodes means little."""
    recording, summary = analysis.recording, analysis.summary
    uncalibrated = [lead.name for lead in recording.leads if not lead.calibrated]
    patchy = [
        f"{lead.name} ({wording.percent(measured_s, recording.duration_s)})"
        for lead, measured_s in zip(recording.leads, summary.st_measured_s, strict=True)
        if lead.calibrated and measured_s < _POORLY_MEASURED * recording.duration_s
    ]
    if uncalibrated:
        yield f"ST was not measured in {', '.join(uncalibrated)}: the signal is not calibrated."
    if patchy and any(summary.st_measured_s):
        yield f"ST could be measured for only part of the time in {', '.join(patchy)}."


def _rhythm(analysis: Analysis) -> list[str]:
    def longest(kind: str, noun: str, none: str) -> str:
        events = longest_first(analysis, kind)
        if not events:
            return none
        first = f"{wording.event(events[0])} at {moment(analysis.recording, events[0].start_s)}"
        others = f", the longest of {wording.counted(len(events), noun)}" * (len(events) > 1)
        return f"{first}{others}."

    pauses = longest("pause", "pause", f"No pause of {PAUSE_S:g} s or more.")
    runs = longest("v-run", "run", "No ventricular run.")
    eventful = analysis.summary.pause_count or analysis.summary.v_run_count
    return [runs, pauses] if eventful else [f"{runs} {pauses}"]


def _symptoms(analysis: Analysis) -> Iterator[str]:
    symptoms = [note for note in analysis.write_up.notes if note.kind == "symptom"]
    if symptoms:
        near = sum(bool(diary.episodes_near(analysis, note)) for note in symptoms)
        during = f", {near or 'none'} within {wording.duration(diary.NEAR_S)} of an ST episode"
        known = analysis.summary.episode_count is not None
        yield f"{wording.counted(len(symptoms), 'symptom')} in the diary{during * known}."
