"""What the rhythm methods take from the signal. Each piece is read once for them all."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from workstation.model.arrays import Floats, Ints
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.pipeline.calls import Calls
from workstation.pipeline.pieces import Feed, Piece, beats_in
from workstation.pipeline.stages import STAGES
from workstation.progress import Progress
from workstation.threads import in_order


def scanned(
    calls: Calls,
    feed: Feed,
    pieces: Sequence[Piece],
    beats: Beats,
    samples: Mapping[str, Ints],
    progress: Progress,
) -> Iterator[tuple[str, Floats]]:
    """Each slot of `samples`, with one row for each of its samples."""
    widest_s = max(map(calls.margin_s, calls.pipeline.rhythm_methods))

    def scan(slot: str, piece: Piece, ecg: Ecg) -> Floats:
        at = samples[slot][piece.rows(samples[slot])] - ecg.start
        inside = beats_in(ecg, beats)[1]
        if piece.is_gap:
            middle = np.array([ecg.sample_count // 2])
            return calls.scan(slot, ecg, inside, middle).repeat(len(at), axis=0)
        return calls.scan(slot, ecg, inside, at)

    def scan_all(piece: Piece) -> list[Floats]:
        ecg = feed.around(piece, widest_s)
        return [scan(slot, piece, ecg) for slot in samples]

    values = feed.most_values(pieces, widest_s)
    by_piece = list(in_order(scan_all, pieces, STAGES["rhythm"].step, progress, values))
    for slot in samples:
        # Each slot's parts are let go as they are joined.
        parts = [of_piece.pop(0) for of_piece in by_piece]
        with calls.blamed(slot):
            joined = np.concatenate([part for part in parts if len(part)] or parts)
        yield slot, joined
