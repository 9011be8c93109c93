from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from workstation import (
    Beats,
    Ecg,
    Explanation,
    Finding,
    Floats,
    Focus,
    Ints,
    Kind,
    Rhythm,
    RhythmMethod,
    parameter,
)
from workstation_plugins.quality.rules import FLAT
from workstation_plugins.rhythm.pauses import capture
from workstation_plugins.rhythm.pauses.doubts import Doubt, doubt_of
from workstation_plugins.rhythm.pauses.panels import silence_panels
from workstation_plugins.rhythm.pauses.silence import BEFORE_S, INTO_S, Silence

PAUSE = Kind(name="pause", title="Pause", plural="Pauses", colour="#2f7fd1", gravity=80)
_DOUBT, _REACHES = slice(0, 2), slice(2, 4)
_UNEXAMINED = -1
_NOT_RECORDED = ("gap", "marked by the reviewer")


class Pauses(RhythmMethod):
    """Finds 2 s or more without a beat, and asks the signal whether the heart was still.

    What may be a lead that came off, or beats that were missed, is listed as possible.
    """

    name = "pauses"
    version = "5"
    kinds = (PAUSE,)

    shortest_s: float = parameter(2.0, "The shortest pause", unit="s", low=1.0, high=10.0)
    critical_s: float = parameter(3.0, "A pause this long is critical", unit="s", low=1.0)

    @property
    def margin_s(self) -> float:
        return BEFORE_S + INTO_S + 2

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        """The doubt and its lead at the first steps of each silence, and `capture.reaches_s`."""
        doubts = np.full((len(sample), 2), _UNEXAMINED, np.float32)
        marks = np.append(beats.sample, ecg.sample_count)
        for row in np.flatnonzero(np.diff(marks) >= self.shortest_s * ecg.fs_hz):
            start, stop = marks[row : row + 2].tolist()
            steps = slice(*sample.searchsorted([start, min(stop, start + ecg.samples(INTO_S))]))
            if steps.start < steps.stop:
                silence = Silence.of(ecg, beats.sample, start, stop)
                doubts[steps] = doubt_of(silence, self.shortest_s)
        return np.hstack([doubts, capture.reaches_s(ecg, beats.sample, sample, self.shortest_s)])

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        for start_s, end_s in self._beatless(rhythm):
            for found in self._judged(rhythm, start_s, end_s):
                yield self.describe(rhythm, found)
        for start_s, end_s in capture.uncaptured(rhythm, rhythm.scan[:, _REACHES]):
            found = Finding(kind=PAUSE.name, start_s=start_s, end_s=end_s, doubt=capture.DOUBT)
            yield self.describe(rhythm, found)

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        is_critical = finding.duration_s >= self.critical_s - 1e-9
        return replace(finding, urgency="critical" if is_critical else "abnormal")

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation:
        here = (one for one in self.find(rhythm) if one.start_s <= focus.time_s <= one.end_s)
        if (found := next(here, None)) is None:
            text = f"Here there is no stretch of {self.shortest_s:g} s without a beat."
        elif found.doubt:
            text = f"No beat was found here, but the pause is only possible: {found.doubt}."
        else:
            text = (
                "No beat was found here. A lead stays quiet, with the same baseline and fine noise "
                "as between the beats before, and no readable lead shows a beat."
            )
        return Explanation(
            text, silence_panels(rhythm, focus, found.start_s if found else focus.time_s)
        )

    def _beatless(self, rhythm: Rhythm) -> Iterator[tuple[float, float]]:
        """Between beats and the recording's ends, less VF and what was not recorded."""
        last = round(rhythm.duration_s * rhythm.fs_hz)
        marks = np.concatenate([[0], rhythm.beats.sample, [last]])
        if not len(rows := np.flatnonzero(np.diff(marks) >= self.shortest_s * rhythm.fs_hz)):
            return
        absent = rhythm.unreadable[np.isin(rhythm.unreadable.reason, _NOT_RECORDED)]
        holes = _in_all_leads(rhythm, absent)
        holes += [(one.start_s, one.end_s) for one in rhythm.underlying if one.kind == "vf"]
        holes.sort()
        for row in rows:
            start_s, end_s = (marks[row : row + 2] / rhythm.fs_hz).tolist()
            inside = [hole for hole in holes if hole[0] < end_s and hole[1] > start_s]
            for first_s, last_s in [*inside, (end_s, end_s)]:
                if first_s - start_s >= self.shortest_s - 1e-9:
                    yield start_s, first_s
                start_s = max(start_s, last_s)

    def _judged(self, rhythm: Rhythm, start_s: float, end_s: float) -> Iterator[Finding]:
        found = Finding(kind=PAUSE.name, start_s=start_s, end_s=end_s)
        if not len(rhythm.time_s[rhythm.rows(start_s, start_s)]):
            if len(rhythm.beats) or np.ptp(rhythm.ecg(start_s, start_s + INTO_S).mv, axis=1).any():
                yield replace(found, doubt=_without_onset(rhythm, start_s))
            return
        scanned = rhythm.scan[slice(*rhythm.scan_s.searchsorted([start_s, end_s])), _DOUBT]
        code, lead = max(scanned.astype(int).tolist(), default=(_UNEXAMINED, 0))
        samples = round(start_s * rhythm.fs_hz), round(end_s * rhythm.fs_hz)
        marked = rhythm.unreadable.within(*samples)
        if code == _UNEXAMINED:  # The reviewer made it, by deleting beats.
            code = Doubt.UNREADABLE if _in_all_leads(rhythm, marked) else Doubt.NONE
        if code == Doubt.UNREADABLE and found.duration_s < INTO_S:
            return  # A few beats lost in noise are no sign of a pause.
        if code != Doubt.NONE:
            yield replace(found, doubt=Doubt(code).words(rhythm.lead_names[lead]))
            return
        # A long asystole is marked as a flat line, which is no ground for doubt. Later noise is.
        late = marked.stop > (start_s + INTO_S) * rhythm.fs_hz
        noisy = _in_all_leads(rhythm, marked[late & (marked.reason != FLAT)])
        cut_s = max(noisy[0][0], start_s + INTO_S) if noisy else end_s
        if end_s - cut_s < self.shortest_s:
            yield found
        else:
            yield replace(found, end_s=cut_s)
            yield replace(found, start_s=cut_s, doubt=Doubt.UNREADABLE.words(""))


def _in_all_leads(rhythm: Rhythm, spans: Any) -> list[tuple[float, float]]:
    """The times at which a selection from `Rhythm.unreadable` covers every lead."""
    if not len(spans):
        return []
    starts, stops = spans.covered_in_all(len(rhythm.lead_names))
    return list(zip((starts / rhythm.fs_hz).tolist(), (stops / rhythm.fs_hz).tolist(), strict=True))


def _without_onset(rhythm: Rhythm, start_s: float) -> str:
    if any(one.kind == "vf" and one.end_s == start_s for one in rhythm.underlying):
        return "it follows VF: it may be fine VF, or a shock's artefact"
    return "no beat comes just before it: the leads may be off"
