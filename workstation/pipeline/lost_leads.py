"""A detector may read only one lead. Losing that lead must not look like a pause."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workstation.model.arrays import Ints
from workstation.model.events import PAUSE_S
from workstation.pipeline.calls import Calls
from workstation.pipeline.pieces import Feed, Piece

# A mark this close to a span's end may be the step there, and to a beat, that beat again.
_NEAR_S = 0.25


def with_beats_from_other_leads(
    sample: Ints, calls: Calls, feed: Feed, pieces: Sequence[Piece]
) -> Ints:
    """Asks again, with a sound lead standing in, where a whole unreadable span has no beat."""
    recording = feed.recording
    near = round(_NEAR_S * recording.fs_hz)
    for lead in range(len(recording.leads)):
        starts, stops = feed.unreadable.covered(lead)
        middles = (starts + stops) // 2
        marks = np.concatenate([[-near], sample, [recording.sample_count + near]])
        after = np.searchsorted(sample, np.minimum(starts + near, middles)) + 1
        silent = marks[after] >= np.maximum(stops - near, middles)
        silent &= marks[after] - marks[after - 1] >= PAUSE_S * recording.fs_hz
        found = [sample]
        for row in np.unique(after[silent]):
            start, stop = int(marks[row - 1] + near), int(marks[row] - near)
            parts = (replace(p, start=max(p.start, start), stop=min(p.stop, stop)) for p in pieces)
            with_signal = (p for p in parts if p.start < p.stop and not p.is_gap)
            found += [_detected(calls, feed, p, lead) for p in with_signal]
        sample = np.sort(np.concatenate(found))
    return sample


def _detected(calls: Calls, feed: Feed, piece: Piece, lost: int) -> Ints:
    leads = np.arange(len(feed.recording.leads))
    unreadable = feed.unreadable.mask(len(leads), piece.start, piece.stop)
    best = int(unreadable.sum(axis=1).argmin())
    if not (unreadable[lost] & ~unreadable[best]).any():
        return np.empty(0, np.int64)
    # The leads keep their number and order, since a method may be set to read one of them.
    rows = np.where(unreadable.any(axis=1), best, leads)
    ecg = feed.around(piece, calls.margin_s("qrs"))
    sample = calls.detect(replace(ecg, mv=ecg.mv[rows], usable=ecg.usable[rows])) + ecg.start
    sample = sample[piece.rows(sample)]
    return sample[~unreadable[best, sample - piece.start]]
