"""The header, and then each data record: its samples and its share of the annotations."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workstation import Analysis, Exporter
from workstation_plugins.exporters.edf.annotations import AnnotationSignal
from workstation_plugins.exporters.edf.header import header
from workstation_plugins.exporters.edf.layout import Layout

_VALUES_AT_ONCE = 2**20
_LARGEST_RECORD_BYTES = 61_440


class EdfPlus(Exporter):
    """The ECG leads as recorded, with the beats, episodes and notes as annotations, in EDF+.

    EDF has no missing value: a gap is written as zeros, under an annotation that says so.
    """

    name = "edf"
    suffix = ".edf"

    def write(self, analysis: Analysis, path: Path) -> None:
        layout, annotations = _fitted(analysis)
        at_once = _VALUES_AT_ONCE // (layout.record_samples * len(layout.step)) + 1
        with path.open("wb") as file:
            file.write(header(analysis, layout, annotations.record_bytes))
            for first in range(0, layout.record_count, at_once):
                span = first, min(first + at_once, layout.record_count)
                records = np.hstack([_samples(analysis, layout, *span), annotations.records(*span)])
                file.write(records.astype("<i2").tobytes())


def _fitted(analysis: Analysis) -> tuple[Layout, AnnotationSignal]:
    """Shortens the records until samples and annotations together are of a size that EDF allows."""
    room = _LARGEST_RECORD_BYTES
    while True:
        layout = Layout.of(analysis, room)
        annotations = AnnotationSignal(analysis, layout)
        sample_bytes = 2 * layout.record_samples * len(layout.step)
        fits = sample_bytes + annotations.record_bytes <= _LARGEST_RECORD_BYTES
        if fits or layout.record_samples == 1:
            return layout, annotations
        room = sample_bytes // 2


def _samples(analysis: Analysis, layout: Layout, first: int, stop: int) -> NDArray[np.int16]:
    """(records, each lead's samples in turn). Zeros fill up the last record."""
    size, lead_count = layout.record_samples, len(layout.step)
    mv = analysis.recording.signal.read(first * size, stop * size)
    digital = np.zeros((lead_count, (stop - first) * size), np.int16)
    steps = mv / (layout.step * layout.mv_per_unit)[:, None]
    np.copyto(digital[:, : mv.shape[1]], np.rint(steps), "unsafe", where=~np.isnan(mv))
    return digital.reshape(lead_count, -1, size).swapaxes(0, 1).reshape(stop - first, -1)
