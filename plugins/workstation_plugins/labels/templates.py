from workstation import Beats, Ecg, Explanation, Floats, Labels, LabelsMethod
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.judgement import Judgement
from workstation_plugins.labels.labelling import labelled, survey_with
from workstation_plugins.labels.panels import PACED, comparison, shape_panels, timing_panel

_VERDICTS = {
    "N": "Normal",
    "S": "Supraventricular, since it has a conducted shape and breaks in early",
    "V": "Ventricular",
    "F": "Fusion, since it follows a P wave and lies between the usual and a ventricular shape",
    "Q": "Unclassified, since it is like no other beat",
}


class Templates(LabelsMethod):
    """Groups beats by shape, and labels them from shape and timing.

    The patient is their own reference: a beat is ventricular by how far it departs from their
    conducted beats, so a standing bundle branch block is normal.
    """

    name = "templates"
    version = "11"

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        return Features.of(ecg, beats.sample).values

    def label(self, beats: Beats, features: Floats) -> Labels:
        return labelled(beats, features, lambda survey: Judgement.of(survey).label)

    def explain(self, beats: Beats, features: Floats, beat: int) -> Explanation:
        survey, beat = survey_with(beats, features, beat)
        judgement = Judgement.of(survey)
        verdict = PACED if survey.paced[beat] else _VERDICTS[judgement.label[beat]]
        terms = {name: values[beat] for name, values in survey.signs.ventricular(survey.forms)}
        listed = ", ".join(f"{name} {value:+.1f}" for name, value in terms.items())
        return Explanation(
            f"{verdict}. {comparison(survey, beat)} The signs of a ventricular origin add up to "
            f"{sum(terms.values()):+.1f} ({listed}); a ventricular beat needs more than 0 and a "
            "shape of its own: in every lead, if it is on time and that shape is rare.",
            (*shape_panels(survey, beat), timing_panel(survey, beat)),
        )
