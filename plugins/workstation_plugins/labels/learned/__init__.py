"""The default labeller."""

from workstation import Beats, Ecg, Explanation, Floats, Labels, LabelsMethod
from workstation_plugins.labels.families import in_families
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.learned.explaining import explanation
from workstation_plugins.labels.learned.verdict import Verdict
from workstation_plugins.labels.survey import Survey


class Learned(LabelsMethod):
    """Labels beats by a small network that weighs shape, timing and P wave.

    It sees each beat beside the patient's own usual beat of the moment, with the beats around it
    and the others of its shape.
    """

    name = "learned"
    version = "6"

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        return Features.of(ecg, beats.sample).values

    def label(self, beats: Beats, features: Floats) -> Labels:
        if not len(beats):
            return Labels(beats.label, beats.group)
        survey = Survey.of(Features(features), beats.rr_s)
        return in_families(survey.forms, Verdict.of(survey).label, survey.paced)

    def explain(self, beats: Beats, features: Floats, beat: int) -> Explanation:
        return explanation(Verdict.of(Survey.of(Features(features), beats.rr_s)), beat)
