"""An exercise test in the sentences of a conclusion."""

from collections.abc import Iterator

from workstation import wording
from workstation.stress.cautions import st_cautions
from workstation.stress.findings import ExerciseFinding, findings
from workstation.stress.measurements import Measurements

_ANGINA = (
    "There was no angina.",
    "There was angina, which did not limit the test.",
    "Angina stopped the test.",
)


def concluded(measured: Measurements) -> Iterator[str]:
    """The effort, the ST response, and whatever else is abnormal."""
    test, found = measured.test, findings(measured)
    if test.proposed:
        yield "The exercise test is not judged: its protocol and times have not been accepted."
        return
    yield _effort(measured)
    yield _st_response(found["ST response"])
    if any(st_cautions(measured)):
        yield "The ST response comes with cautions, which the report lists."
    if test.angina_index is not None:
        yield _ANGINA[test.angina_index]
    if said := symptoms(measured):
        yield f"Symptoms: {said}."
    if (pressure := found["Blood pressure"]).abnormal:
        yield f"The blood pressure was {pressure.detail}"
    if (recovery := found["Rate recovery"]).abnormal:
        yield f"The rate recovered slowly, by {recovery.value} in the first minute."
    if (index := found["ST/HR index"]).abnormal:
        yield f"The ST/HR index was abnormal, at {index.value}."
    if duke := found["Duke score"].value:
        yield f"The Duke score was {duke}."


def symptoms(measured: Measurements) -> str:
    """As in "chest pain (peak); dizzy (recovery 1)"."""
    return "; ".join(
        f"{row.observation.symptoms} ({row.phase.name.lower()})"
        for row in measured.rows
        if row.observation.symptoms
    )


def _effort(measured: Measurements) -> str:
    test, peak = measured.test, measured.peak
    length, mets = (
        wording.duration(test.peak_s - test.start_s),
        wording.number(peak.phase.mets, decimals=1),
    )
    text = f"The patient exercised for {length} ({test.protocol.name}, about {mets} METs)"
    if wording.is_known(peak.reading.rate_bpm):
        text += f", to {wording.rate(peak.reading.rate_bpm)}"
    if wording.is_known(percent := measured.percent_of_maximum(peak)):
        text += f" ({percent:.0f}% of the predicted maximum)"
    return text + f", and stopped for {test.stopped_for}" * bool(test.stopped_for) + "."


def _st_response(response: ExerciseFinding) -> str:
    if not response.value:
        return f"The ST response could not be judged. {response.detail}"
    if response.value.startswith("No "):
        return response.detail
    return f"The ST response was {response.value.lower()}. {response.detail}"
