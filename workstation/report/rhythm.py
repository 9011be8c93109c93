"""Pauses, ventricular runs, and the fastest and slowest rate, each with its ECG."""

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.events import Event
from workstation.report.flow import Flow
from workstation.report.strip import add_strip
from workstation.report.table import Column, add_table
from workstation.report.timeline import moment

_MOST_LISTED = 20
_MOST_SHOWN = 2
_ONSET_TO_CENTRE_S = 2.5


def add_rhythm(flow: Flow, analysis: Analysis) -> None:
    if not analysis.events:
        return
    recording = analysis.recording
    flow.section("Rhythm", needs_mm=90)
    runs, pauses = longest_first(analysis, "v-run"), longest_first(analysis, "pause")
    _add_list(flow, analysis, "Ventricular runs", runs)
    _add_list(flow, analysis, "Pauses", pauses)
    fastest_run = sorted(runs, key=lambda run: run.rate_bpm)[-1:]
    rates = [*longest_first(analysis, "fastest"), *longest_first(analysis, "slowest")]
    for event in dict.fromkeys([*runs[:_MOST_SHOWN], *fastest_run, *pauses[:_MOST_SHOWN], *rates]):
        # A pause or a run that outlasts the strip is shown from its onset.
        centre_s = min((event.start_s + event.end_s) / 2, time_of(event) + _ONSET_TO_CENTRE_S)
        title = f"{wording.event(event)}, at {moment(recording, time_of(event))}"
        add_strip(flow, analysis, centre_s, title)


def _add_list(flow: Flow, analysis: Analysis, title: str, events: list[Event]) -> None:
    """Only when there are more than get a strip. The events come longest first."""
    if len(events) > _MOST_SHOWN:
        listed = sorted(events[:_MOST_LISTED], key=lambda event: event.start_s)
        some = f": the {len(listed)} longest of {len(events):,}" * (len(listed) < len(events))
        flow.heading(title + some)
        rows = [(moment(analysis.recording, e.start_s), wording.event(e)) for e in listed]
        add_table(flow, [Column("Time", 1), Column("Event", 6)], rows)


def longest_first(analysis: Analysis, kind: str) -> list[Event]:
    events = (event for event in analysis.events if event.kind == kind)
    return sorted(events, key=lambda event: (-event.beat_count, -event.duration_s))


def time_of(event: Event) -> float:
    """When a pause or a run starts; the middle of the span that a rate is measured over."""
    is_rate = event.kind in ("fastest", "slowest")
    return (event.start_s + event.end_s) / 2 if is_rate else event.start_s
