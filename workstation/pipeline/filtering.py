"""Putting a filtered signal together from its pieces, in the cache or in memory."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from workstation.cache import store
from workstation.cache.signals import HeldSignal, SignalWriter
from workstation.model.arrays import Floats
from workstation.model.ecg import Ecg
from workstation.model.recording import Signal
from workstation.model.spans import Spans
from workstation.pipeline.pieces import Piece


@dataclass(frozen=True, eq=False)
class Part:
    mv: Floats
    """NaN in the gaps. It is empty for a piece that is all gap."""
    unfiltered_mv: Floats | None = None
    """None where the filter left the piece as it was."""


def filtered_part(gaps: Spans, filtered: Callable[[Ecg], Floats], piece: Piece, ecg: Ecg) -> Part:
    if piece.is_gap:
        return Part(ecg.mv[:, :0])
    whole_mv, kept = filtered(ecg), piece.kept(ecg)
    mv = whole_mv[:, kept]
    unfiltered_mv = None if whole_mv is ecg.mv else ecg.mv[:, kept]
    if len(gaps := gaps.within(piece.start, piece.stop)):
        mv = np.where(gaps.mask(len(mv), piece.start, piece.stop), np.nan, mv)
    return Part(mv, unfiltered_mv)


def held_signal(parts: Iterable[Part]) -> HeldSignal:
    """Of a recording that is too short to have a piece that is all gap."""
    return HeldSignal(np.concatenate([part.mv for part in parts], axis=1))


def write_signal(
    key: str,
    before: Signal,
    pieces: Sequence[Piece],
    parts: Iterable[Part],
    facts: Callable[[], Mapping[str, float]],
) -> bool:
    """Writes nothing, and gives False, if no piece differs from the signal `before`."""

    def append(writer: SignalWriter, piece: Piece, part: Part | None = None) -> None:
        if piece.is_gap:
            writer.skip(piece.stop - piece.start)
        else:
            part = part or Part(before.read(piece.start, piece.stop))
            writer.append_filtered(part.mv, part.unfiltered_mv)

    with ExitStack() as stack:
        writer = None
        for done, part in enumerate(parts):
            if writer is None and part.unfiltered_mv is not None:
                file = stack.enter_context(store.writing(key))
                writer = SignalWriter(file, len(part.mv), pieces[-1].stop)
                for unchanged in pieces[:done]:
                    append(writer, unchanged)
            if writer:
                append(writer, pieces[done], part)
        if writer:
            store.put(file, {"changed": np.array(True)}, facts())
    return writer is not None
