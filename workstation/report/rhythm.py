"""Pauses, ventricular runs, and the fastest and slowest rate, each with its ECG."""

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.events import Event
from workstation.report.flow import Flow
from workstation.report.strip import add_strip
from workstation.report.table import Column, add_table
from workstation.report.timeline import moment

_MOST_LISTED = 20
_MOST_SHOWN = 3
_ONSET_TO_CENTRE_S = 2.5


def add_rhythm(flow: Flow, analysis: Analysis) -> None:
    if not analysis.events:
        return
    recording = analysis.recording
    flow.section("Rhythm", needs_mm=90)
    shown = [event for event in analysis.events if event.kind in ("fastest", "slowest")]
    for kind, title in (("pause", "Pauses"), ("v-run", "Ventricular runs")):
        events = longest_first(analysis, kind)
        shown += events[:_MOST_SHOWN]
        if len(events) > _MOST_SHOWN:
            listed = sorted(events[:_MOST_LISTED], key=lambda event: event.start_s)
            some = f": the {len(listed)} longest of {len(events):,}" * (len(listed) < len(events))
            flow.heading(title + some)
            rows = [(moment(recording, event.start_s), wording.event(event)) for event in listed]
            add_table(flow, [Column("Time", 1), Column("Event", 6)], rows)
    for event in shown:
        # A pause or a run that outlasts the strip is shown from its onset.
        centre_s = min((event.start_s + event.end_s) / 2, time_of(event) + _ONSET_TO_CENTRE_S)
        title = f"{wording.event(event)}, at {moment(recording, time_of(event))}"
        add_strip(flow, analysis, centre_s, title)


def longest_first(analysis: Analysis, kind: str) -> list[Event]:
    events = (event for event in analysis.events if event.kind == kind)
    return sorted(events, key=lambda event: (-event.beat_count, -event.duration_s))


def time_of(event: Event) -> float:
    """When a pause or a run starts; the middle of the span that a rate is measured over."""
    is_rate = event.kind in ("fastest", "slowest")
    return (event.start_s + event.end_s) / 2 if is_rate else event.start_s
