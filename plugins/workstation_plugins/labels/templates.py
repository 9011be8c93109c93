import numpy as np

from workstation import Beats, Curve, Ecg, Explanation, Floats, Labels, LabelsMethod, Panel
from workstation_plugins.labels.features import TIMES_S, Features
from workstation_plugins.labels.judgement import Judgement

_BEATS_DRAWN = 12
_VERDICTS = {
    "N": "Normal",
    "S": "Supraventricular, since it has a conducted shape and breaks in early",
    "V": "Ventricular",
    "F": "Fusion, since it follows a P wave and lies between the usual and a ventricular shape",
    "Q": "Unclassified, since it is like no other beat",
}
_PACED = "Paced, since beats of its shape are wide and follow a spike"


class Templates(LabelsMethod):
    """Groups beats by shape, and labels them from shape and timing.

    The patient is their own reference: a beat is ventricular by how far it departs from their
    conducted beats, so a standing bundle branch block is normal.
    """

    name = "templates"
    version = "4"

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        return Features.of(ecg, beats.sample).values

    def label(self, beats: Beats, features: Floats) -> Labels:
        if not len(beats):
            return Labels(beats.label, beats.group)
        return Judgement.of(Features(features), beats.rr_s).labels()

    def explain(self, beats: Beats, features: Floats, beat: int) -> Explanation:
        judgement = Judgement.of(Features(features), beats.rr_s)
        forms, time_ms = judgement.forms, 1000 * TIMES_S
        traces = [
            ("This beat", Features(features[[beat]]).trace_mv[0]),
            ("Nearest usual beat", forms.trace_mv[judgement.signs.nearest[beat]]),
        ]
        if forms.group[beat] >= 0:
            traces.append(("Beats of its shape", forms.trace_mv[forms.group[beat]]))
        shapes = (
            Panel(
                f"Shape, lead {lead + 1} of {features.shape[1]} compared",
                tuple(Curve(name, time_ms, mv[lead]) for name, mv in traces),
                "mV",
                "ms from the beat",
            )
            for lead in range(features.shape[1])
        )
        rows = np.arange(max(beat - _BEATS_DRAWN, 0), min(beat + _BEATS_DRAWN + 1, len(beats)))
        offsets, rr_ms = (rows - beat).astype(float), 1000 * beats.rr_s[rows]
        intervals = (
            Curve("RR", offsets, rr_ms, "points"),
            Curve("Usual", offsets, rr_ms / judgement.signs.timing[rows], "dashed"),
        )
        timing = Panel("Timing", intervals, "ms", "beats from this one")
        return Explanation(_grounds(judgement, beat), (*shapes, timing))


def _grounds(judgement: Judgement, beat: int) -> str:
    signs, label = judgement.signs, judgement.label[beat]
    paced = label == "Q" and judgement.forms.paced[signs.nearest[beat]]
    terms = {name: values[beat] for name, values in judgement.terms.items()}
    listed = ", ".join(f"{name} {value:+.1f}" for name, value in terms.items())
    return (
        f"{_PACED if paced else _VERDICTS[label]}. It is {signs.blunter[beat]:.1f} times as broad "
        f"as the nearest usual beat, and comes at {signs.timing[beat]:.0%} of the usual interval. "
        f"The signs of a ventricular origin add up to {sum(terms.values()):+.1f} ({listed}); a "
        "ventricular beat needs more than 0 and a shape of its own: in every lead, if it is on "
        "time and that shape is rare."
    )
