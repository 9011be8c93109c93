"""What the reader of an exercise test must know before trusting its figures."""

from collections.abc import Iterator

import numpy as np

from workstation import wording
from workstation.model.summary import WIDE_QRS_S
from workstation.stress import changes
from workstation.stress.measurements import Measurements
from workstation.stress.table import blood_pressure

_PACED_SHARE = 0.2


def cautions(measured: Measurements) -> Iterator[str]:
    yield from st_cautions(measured)
    yield from _about_the_times(measured)


def st_cautions(measured: Measurements) -> Iterator[str]:
    rows, names = measured.rows, np.array(measured.lead_names)
    if wide := [row for row in rows if round(row.reading.qrs_s, 3) >= WIDE_QRS_S]:
        width = wording.milliseconds(wide[0].reading.qrs_s)
        yield f"The QRS is {width} wide ({wide[0].phase.name}): ST is unreliable from 120 ms."
    if paced := [row for row in rows if row.reading.unclassified_share >= _PACED_SHARE]:
        yield f"Beats are paced or unclassified ({paced[0].phase.name}): ST is unreliable."
    if (depressed := measured.rest.reading.st_uv <= -changes.SIGNIFICANT_UV).any():
        leads = ", ".join(names[depressed])
        yield f"ST is depressed by 1 mm or more at rest in {leads}: a change is less specific."
    for row in (measured.rest, measured.peak):
        if (unread := np.isnan(row.reading.st_uv)).any():
            leads = "any lead" if unread.all() else ", ".join(names[unread])
            yield f"ST cannot be read at {row.phase.name.lower()} in {leads}."
    if (noisy := changes.noisy(measured).any(axis=0)).any():
        leads = ", ".join(names[noisy])
        yield f"ST is noisy in {leads}: a figure with a “?” may be off by 0.5 mm or more."
    if (late := changes.late_elevation(measured)).any():
        leads = ", ".join(names[late])
        yield f"The table's elevation in {leads} is not counted: it gains under 1 mm at J + 20 ms."
    if between := changes.change_between_rows(measured):
        yield between.sentence


def _about_the_times(measured: Measurements) -> Iterator[str]:
    test = measured.test
    protocol_s = sum(stage.duration_s for stage in test.protocol.stages)
    if test.peak_s - test.start_s > protocol_s:
        yield f"Exercise outlasts the protocol's {wording.duration(protocol_s)}: check the times."
    for typed in test.observations:
        if measured.row(typed.row) is None:
            text = ", ".join(filter(None, (blood_pressure(typed), typed.symptoms)))
            yield f"Typed in for {typed.row}, which these times leave out: {text}"
