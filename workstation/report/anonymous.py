"""An analysis with nothing left in it that says who the patient is.

It is made before any page is laid out, so no page can print what it should not.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.notes import WriteUp
from workstation.model.parameters import Value
from workstation.model.recording import Lead, Recording
from workstation.model.source import Patient

LEFT_OUT = "(left out)"
_LEAD_NAME = re.compile(r"(?i)(E[CK]G|lead)?[ _-]?((ML|D)?I{1,3}|aV[RLF]|[XYZ]|[A-Z]{0,3}\d\d?R?)?")
_RARE_AGE_YEARS = 90
"""From here on an age alone can identify someone."""


def anonymised(analysis: Analysis) -> Analysis:
    """All typed text goes, as no program can tell whether it names somebody."""
    recording = _recording(analysis.recording)
    names = zip(analysis.recording.lead_names, recording.lead_names, strict=True)
    unnamed = partial(_with_leads_renamed, {old: new for old, new in names if old != new})
    return replace(
        analysis,
        recording=recording,
        write_up=_write_up(analysis.write_up),
        findings=tuple(_finding(finding, unnamed) for finding in analysis.findings),
        episodes=tuple(map(_episode, analysis.episodes)),
        set_aside=tuple(map(_episode, analysis.set_aside)),
        measurements=tuple(
            replace(one, title=unnamed(one.title), caution=unnamed(one.caution))
            for one in analysis.measurements
        ),
        methods=tuple(
            replace(run, parameters={name: _value(v) for name, v in run.parameters.items()})
            for run in analysis.methods
        ),
    )


def _finding(finding: Finding, unnamed: Callable[[str], str]) -> Finding:
    return replace(
        finding,
        text=unnamed(finding.text),
        doubt=unnamed(finding.doubt),
        reason="",
        note=_hidden(finding.note),
        lapsed=finding.lapsed and "The finding has changed since.",
        episodes=tuple(map(_episode, finding.episodes)),
    )


def _episode(episode: Episode) -> Episode:
    return replace(episode, reason="", note=_hidden(episode.note))


def _with_leads_renamed(names: Mapping[str, str], text: str) -> str:
    """A method's own words may name a lead."""
    if not names:
        return text
    any_name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)(?:{any_name})(?!\w)", lambda found: names[found[0]], text)


def _recording(recording: Recording) -> Recording:
    started = recording.started
    # A reader's warning may quote a file's name, a date, or any other line of a header.
    warning = "The file was read with warnings, which an anonymous report leaves out."
    return replace(
        recording,
        path=Path("Anonymous"),
        files=(),
        notes=(),
        leads=tuple(map(_lead, recording.leads)),
        fingerprint=LEFT_OUT,
        started=started.time() if isinstance(started, datetime) else started,
        patient=_patient(recording.patient),
        warnings=(warning,) if recording.warnings else (),
    )


def _lead(lead: Lead) -> Lead:
    """A table's column can be headed with anything, the patient's name too."""
    usual = _LEAD_NAME.fullmatch(lead.name)
    return lead if usual else replace(lead, name=f"ECG {lead.channel + 1}")


def _patient(patient: Patient) -> Patient:
    common = patient.age_years is not None and patient.age_years < _RARE_AGE_YEARS
    return Patient(age_years=patient.age_years if common else None, sex=patient.sex)


def _write_up(write_up: WriteUp) -> WriteUp:
    exercise = write_up.exercise
    if exercise:
        observations = (replace(o, symptoms=_hidden(o.symptoms)) for o in exercise.observations)
        exercise = replace(
            exercise, observations=tuple(observations), stopped_for=_hidden(exercise.stopped_for)
        )
    return WriteUp(
        patient=_patient(write_up.patient),
        notes=tuple(replace(note, text=_hidden(note.text)) for note in write_up.notes),
        conclusion=_hidden(write_up.conclusion),
        exercise=exercise,
        signature=write_up.signature,
    )


def _hidden(text: str) -> str:
    return text and LEFT_OUT


def _value(value: Value) -> Value:
    names_a_file = isinstance(value, str) and re.search(r"[/\\]|\.[A-Za-z]", value)
    return LEFT_OUT if names_a_file else value
