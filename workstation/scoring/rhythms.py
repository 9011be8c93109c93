"""Findings of any kind against the rhythm notes of a WFDB annotation file."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

import numpy as np

from workstation.model.arrays import Floats
from workstation.model.findings import Finding
from workstation.registry import registry
from workstation.scoring.episodes import EpisodeScore
from workstation.scoring.marks import Mark, flutter_spans

_NOTES = {
    "af": "AFIB AFL", "vf": "VF VFIB VFL", "v-run": "VT IVR VER", "s-run": "SVTA",
    "block": "BII B3", "paced": "P", "pause": "ASYS", "brady": "SBR", "conduction": "PREX",
    "bigeminy": "B", "trigeminy": "T",
}  # fmt: skip
_KINDS = {note: kind for kind, notes in _NOTES.items() for note in notes.split()}
"""Any other note is taken for a kind's own name, in capitals."""
_NORMAL = ("N", "NSR")
_ALWAYS_NOTED = ("af", "vf", "v-run", "s-run", "block", "paced")
"""Annotators always note these. Other kinds, such as pauses, are often left without a note."""
_LEAST_OVERLAP_S = 1e-3


def noted_rhythms(marks: Sequence[Mark], duration_s: float) -> list[Finding] | None:
    """In order of time. None if the file has no rhythm note. A note holds until the next."""
    notes = [mark for mark in marks if mark.symbol == "+" and mark.note.startswith("(")]
    spans = {"vf": flutter_spans(marks, duration_s)}
    if not notes and not spans["vf"]:
        return None
    for mark, after in pairwise([*notes, Mark(duration_s, "+", 0, "")]):
        if (name := mark.note[1:].partition("\0")[0].strip()) not in _NORMAL:
            spans.setdefault(_KINDS.get(name, name.lower()), []).append((mark.time_s, after.time_s))
    found = (
        Finding(kind=kind, start_s=start_s, end_s=end_s)
        for kind, own in spans.items()
        for start_s, end_s in _merged(own).tolist()
    )
    return sorted(found, key=lambda one: one.start_s)


def scored_kinds(noted: Sequence[Finding] | None) -> list[str]:
    """Those that the notes can judge, and that an installed method looks for."""
    if noted is None:
        return []
    methods = registry().methods("rhythm").values()
    installed = {kind.name: kind.gravity for method in methods for kind in method.kinds}
    judged = installed.keys() & {*_ALWAYS_NOTED, *(one.kind for one in noted)}
    return sorted(judged, key=lambda name: (-installed[name], name))


def score_rhythms(
    reference: Iterable[Finding],
    test: Iterable[Finding],
    kinds: Collection[str],
    *,
    start_s: float = 0.0,
) -> dict[str, EpisodeScore]:
    """By kind. An episode is matched by any overlap, as EC57 has it for AF and VF."""
    sides = [[one for one in side if one.counts] for side in (reference, test)]

    def spans_s(side: list[Finding], kind: str) -> Floats:
        own = [(max(one.start_s, start_s), one.end_s) for one in side if one.kind == kind]
        return np.array([span for span in own if span[0] < span[1]]).reshape(-1, 2)

    return {kind: _score(*(spans_s(side, kind) for side in sides)) for kind in kinds}


def _score(expected_s: Floats, given_s: Floats) -> EpisodeScore:
    reference_s, test_s = _merged(expected_s.tolist()), _merged(given_s.tolist())
    found = int((_covered_s(expected_s, test_s) > _LEAST_OVERLAP_S).sum())
    true = int((_covered_s(given_s, reference_s) > _LEAST_OVERLAP_S).sum())
    return EpisodeScore(
        found=found,
        missed=len(expected_s) - found,
        true=true,
        false=len(given_s) - true,
        reference_s=float(np.diff(reference_s).sum()),
        test_s=float(np.diff(test_s).sum()),
        overlap_s=float(_covered_s(reference_s, test_s).sum()),
    )


def _covered_s(spans_s: Floats, separate_s: Floats) -> Floats:
    """For each span, how much of it the separate ones cover."""
    if not len(separate_s):
        return np.zeros(len(spans_s))
    so_far_s = np.cumsum(np.column_stack([np.zeros(len(separate_s)), np.diff(separate_s)]))
    return np.diff(np.interp(spans_s, separate_s.ravel(), so_far_s)).ravel()


def _merged(spans_s: Iterable[Sequence[float]]) -> Floats:
    """(spans, 2). Those that touch become one: flutter that turns into AF is one episode."""
    merged: list[list[float]] = []
    for start_s, end_s in sorted(map(tuple, spans_s)):
        if merged and start_s <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end_s)
        elif start_s < end_s:
            merged.append([start_s, end_s])
    return np.array(merged).reshape(-1, 2)
