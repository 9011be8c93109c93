"""What the network made of a beat, and which signs moved it."""

from dataclasses import replace

import numpy as np

from workstation import Bools, Curve, Explanation, Floats, Panel, Texts
from workstation_plugins.labels.learned.beat_inputs import BEAT_TOPICS
from workstation_plugins.labels.learned.inputs import Inputs
from workstation_plugins.labels.learned.lead_inputs import LEAD_TOPICS
from workstation_plugins.labels.learned.network import CLASSES, chances
from workstation_plugins.labels.learned.verdict import MARGIN_BEATS, Verdict, chances_of
from workstation_plugins.labels.panels import PACED, comparison, shape_panels, timing_panel

_NAMES = {
    "N": "Normal",
    "S": "Supraventricular",
    "V": "Ventricular",
    "F": "Fusion",
    "Q": "Unclassified",
}
_TOPICS = ("shape", "timing", "P wave")
_BEATS_DRAWN = 12


def explanation(verdict: Verdict, beat: int) -> Explanation:
    survey = verdict.source.survey
    rows = slice(max(beat - _BEATS_DRAWN, 0), beat + _BEATS_DRAWN + 1)
    found, at = chances_of(verdict.source, rows), beat - rows.start
    panels = (*shape_panels(survey, beat), timing_panel(survey, beat), _scores_panel(found, at))
    return Explanation(_grounds(verdict, beat, found[at]), panels)


def _grounds(verdict: Verdict, beat: int, found: Floats) -> str:
    survey, label = verdict.source.survey, verdict.label[beat]
    if survey.paced[beat]:
        return f"{PACED}."
    if survey.flat[beat]:
        return "Unclassified, since the line is flat here."
    scores = ", ".join(
        f"{_NAMES[CLASSES[n]].lower()} {found[n]:.0%}" for n in np.argsort(-found)[:2]
    )
    text = f"{_NAMES[label]}. {comparison(survey, beat)} The network scores it {scores}."
    if CLASSES[found.argmax()] == "V" != label:
        return f"{text} That is too unsure for a beat that would make a slow ventricular run."
    if CLASSES[found.argmax()] != label:
        return f"{text} It is part of a fast, regular run that began suddenly with S beats."
    return text if label == "N" else text + _weighed(verdict, beat, int(found.argmax()))


def _weighed(verdict: Verdict, beat: int, best: int) -> str:
    """The score again, with each kind of sign in turn made that of the normal beats nearby."""
    rows = slice(max(beat - MARGIN_BEATS, 0), beat + MARGIN_BEATS + 1)
    inputs, normal = verdict.source.inputs(rows), verdict.label[rows] == "N"
    if not normal.any():
        return ""
    at = beat - rows.start, best
    ruled = verdict.source.ruled[rows]
    without = {
        topic: chances(_made_normal(inputs, topic, normal), np.where(topic == "shape", "N", ruled))
        for topic in _TOPICS
    }
    listed = ", ".join(f"{found[at]:.0%} with their {topic}" for topic, found in without.items())
    return f" Made like the normal beats nearby, it would score {listed}."


def _made_normal(inputs: Inputs, topic: str, normal: Bools) -> Inputs:
    def changed(values: Floats, topics: Texts) -> Floats:
        return np.where(
            np.char.startswith(topics, topic), np.median(values[normal], axis=0), values
        )

    return replace(
        inputs,
        of_leads=changed(inputs.of_leads, LEAD_TOPICS),
        of_beats=changed(inputs.of_beats, BEAT_TOPICS),
    )


def _scores_panel(found: Floats, at: int) -> Panel:
    curves = tuple(
        Curve(_NAMES[label], np.arange(len(found), dtype=float) - at, 100 * found[:, n])
        for n, label in enumerate(CLASSES)
        if label != "N"
    )
    return Panel("The network's scores", curves, "%", "beats from this one")
