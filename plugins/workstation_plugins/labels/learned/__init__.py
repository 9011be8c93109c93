"""The default labeller."""

from workstation import Beats, Ecg, Explanation, Floats, Labels, LabelsMethod
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.labelling import labelled, survey_with
from workstation_plugins.labels.learned.explaining import explanation
from workstation_plugins.labels.learned.verdict import Verdict


class Learned(LabelsMethod):
    """Labels beats by a small network that weighs shape, timing and P wave.

    It sees each beat beside the patient's own usual beat of the moment, with the beats around it
    and the others of its shape.
    """

    name = "learned"
    version = "8"

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        return Features.of(ecg, beats.sample).values

    def label(self, beats: Beats, features: Floats) -> Labels:
        return labelled(beats, features, lambda survey: Verdict.of(survey).label)

    def explain(self, beats: Beats, features: Floats, beat: int) -> Explanation:
        survey, row = survey_with(beats, features, beat)
        return explanation(Verdict.of(survey), row)
