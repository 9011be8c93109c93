"""From a path to a recording: imported into the cache once, and found there afterwards."""

from dataclasses import astuple, dataclass
from datetime import datetime, time
from functools import partial
from itertools import compress, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from workstation.cache import store
from workstation.cache.pyramid import binned
from workstation.cache.signals import (
    STORED_FROM_S,
    HeldSignal,
    HeldWriter,
    SignalWriter,
    StoredSignal,
    clipped,
)
from workstation.hookspecs import Reader
from workstation.model.arrays import Floats, Ints
from workstation.model.recording import Lead, Recording, Signal
from workstation.model.source import Note, Patient
from workstation.model.spans import GAP, Spans
from workstation.progress import Progress, unreported
from workstation.recording.answers import with_answers
from workstation.recording.fingerprint import Fingerprint, digest_of_files
from workstation.recording.leads import ImportOptions, Selection, select
from workstation.recording.sources import named_errors, open_source, reader_for
from workstation.threads import PIECE_VALUES, in_order, together

__all__ = ["ImportOptions", "open_recording", "preview_recording"]

_AS_THE_FILE_SAYS = ImportOptions()


def open_recording(
    path: Path | str, options: ImportOptions = _AS_THE_FILE_SAYS, progress: Progress = unreported
) -> Recording:
    """What `options` leave open is taken from the answers given in the window, if any."""
    path = Path(path).absolute()
    with named_errors(path):
        reader, options = reader_for(path), with_answers(path, options)
        key = _key(path, reader, options)
        if recording := _cached(key):
            return recording
        selection = select(open_source(reader, path, options.fs_hz), options)
        if selection.sample_count / selection.fs_hz < STORED_FROM_S:
            return _held(selection, progress)
        return _imported(key, selection, progress)


def preview_recording(path: Path | str, options: ImportOptions = _AS_THE_FILE_SAYS) -> Recording:
    """At once: the imported recording if there is one, or else one that reads the file itself."""
    path = Path(path).absolute()
    with named_errors(path):
        reader, options = reader_for(path), with_answers(path, options)
        if recording := _cached(_key(path, reader, options)):
            return recording
        selection = select(open_source(reader, path, options.fs_hz), options)
    return _recording(_facts(selection), "", Spans.none(), _SourceSignal(selection))


def _key(path: Path, reader: Reader, options: ImportOptions) -> str:
    return store.key_of(str(path), reader.name, reader.version, astuple(options))


def _cached(key: str) -> Recording | None:
    if not (stored := store.load(key)):
        return None
    gaps, facts = stored
    if any(facts.get(name) != now for name, now in _state_of(facts["files"]).items()):
        return None
    signal = StoredSignal(store.path_of(facts["signal"]), facts["sample_count"])
    if not signal.path.exists():
        return None
    return _recording(facts, facts["fingerprint"], Spans(**gaps), signal)


def _imported(key: str, selection: Selection, progress: Progress) -> Recording:
    facts = _facts(selection)
    # A changed file gets a new name, so a window that is open on the old one never mixes the two.
    facts["signal"] = store.key_of(key, facts["stamps"], facts["files_digest"])
    with store.writing(facts["signal"]) as file:
        writer = SignalWriter(file, len(selection.leads), selection.sample_count)
        facts["fingerprint"], gaps = _copied(selection, writer, progress)
    signal = StoredSignal(store.path_of(facts["signal"]), selection.sample_count, is_new=True)
    facts["flat_origin"] = _flat_origin(selection, signal, facts)
    store.save(key, gaps.arrays(), facts)
    return _recording(facts, facts["fingerprint"], gaps, signal)


def _held(selection: Selection, progress: Progress) -> Recording:
    facts, writer = _facts(selection), HeldWriter(len(selection.leads), selection.sample_count)
    fingerprint, gaps = _copied(selection, writer, progress)
    signal = HeldSignal(writer.mv)
    facts["flat_origin"] = _flat_origin(selection, signal, facts)
    return _recording(facts, fingerprint, gaps, signal)


def _copied(
    selection: Selection, writer: SignalWriter | HeldWriter, progress: Progress
) -> tuple[str, Spans]:
    """Writes the leads, and gives the fingerprint and the gaps."""
    source = selection.source
    recorded = [not channel.is_derived for channel in source.channels]
    per_frame = [channel.samples_per_frame for channel in source.channels]
    fingerprint = Fingerprint(sum(recorded), selection.frame_rate_hz)
    step = max(PIECE_VALUES // sum(per_frame), 1)
    ranges = list(pairwise([*range(0, source.frame_count, step), source.frame_count]))
    pieces = in_order(
        lambda frames: _piece(selection, *frames), ranges, "Reading the file", progress
    )
    gaps = [Spans.none()]
    for (first, last), (piece, own_gaps) in zip(ranges, pieces, strict=True):
        gaps += own_gaps
        if piece is None:
            fingerprint.update_with_gap([(last - first) * n for n in compress(per_frame, recorded)])
            writer.skip((last - first) * selection.samples_per_frame)
        else:
            channels, mv = piece
            hashing = partial(fingerprint.update, list(compress(channels, recorded)))
            together(hashing, partial(writer.append, mv), mv.size)
    return fingerprint.hexdigest(), Spans.joined(gaps).merged()


def _piece(
    selection: Selection, first: int, last: int
) -> tuple[tuple[list[Floats], Floats] | None, list[Spans]]:
    """What `Selection.read` gives for some frames, and the gaps in it."""
    start, stop = first * selection.samples_per_frame, last * selection.samples_per_frame
    if (piece := selection.read(first, last)) is None:
        bounds = np.array([start]), np.array([stop])
        return None, [Spans.of(lead, *bounds, GAP) for lead in range(len(selection.leads))]
    mv = piece[1]
    return piece, [Spans.from_mask(np.isnan(mv), start, GAP)] if np.isnan(mv.max()) else []


def _flat_origin(selection: Selection, signal: Signal, facts: dict[str, Any]) -> str:
    """What tells a flat recording from the next patient's, since its samples cannot; else empty.

    Where the file names nobody, there are only its path and date.
    """
    source, (_, low_mv, high_mv) = selection.source, signal.envelope(0, selection.sample_count, 1)
    if (np.fmin.reduce(low_mv, axis=1) < np.fmax.reduce(high_mv, axis=1)).any():
        return ""
    if source.patient.name or source.patient.identifier:
        return facts["files_digest"]
    sizes_and_dates = [stamp[:2] for stamp in facts["stamps"]]
    return store.key_of(facts["files_digest"], str(source.files[0].resolve()), sizes_and_dates)


def _facts(selection: Selection) -> dict[str, Any]:
    source = selection.source
    files = [str(path.absolute()) for path in source.files]
    return {
        "files": files,
        **_state_of(files),
        "leads": [vars(lead) for lead in selection.leads],
        "fs_hz": float(selection.fs_hz),
        "sample_count": int(selection.sample_count),
        "started": source.started.isoformat() if source.started is not None else "",
        "patient": vars(source.patient),
        "warnings": selection.warnings,
        "notes": [vars(note) for note in source.notes],
    }


def _recording(facts: dict[str, Any], fingerprint: str, gaps: Spans, signal: Signal) -> Recording:
    started = facts["started"]
    return Recording(
        path=Path(facts["files"][0]),
        files=tuple(map(Path, facts["files"])),
        fingerprint=fingerprint,
        leads=tuple(Lead(**lead) for lead in facts["leads"]),
        fs_hz=facts["fs_hz"],
        sample_count=facts["sample_count"],
        started=(datetime if "T" in started else time).fromisoformat(started) if started else None,
        patient=Patient(**facts["patient"]),
        warnings=tuple(facts["warnings"]),
        gaps=gaps,
        signal=signal,
        notes=tuple(Note(**note) for note in facts["notes"]),
        files_digest=facts["files_digest"],
        flat_origin=facts.get("flat_origin", ""),
    )


def _state_of(files: list[str]) -> dict[str, Any]:
    """Changes with any of the files.

    A copy can keep the size and mtime, and on Windows and memory cards the ctime as well.
    """
    stamps = []
    for file in files:
        try:
            status = Path(file).stat()
            stamps.append([status.st_size, status.st_mtime_ns, status.st_ctime_ns])
        except OSError:
            stamps.append([])
    return {"stamps": stamps, "files_digest": digest_of_files(map(Path, files))}


@dataclass(frozen=True)
class _SourceSignal:
    """A `Signal` with no pyramid: a range too long to read at once is drawn as empty."""

    selection: Selection

    def read(self, start: int, stop: int) -> Floats:
        start, stop = clipped(start, stop, self.selection.sample_count)
        per_frame = self.selection.samples_per_frame
        frames = start // per_frame, -(-stop // per_frame)
        if start == stop or not (piece := self.selection.read(*frames)):
            return np.full((len(self.selection.leads), stop - start), np.nan, np.float32)
        return piece[1][:, start % per_frame :][:, : stop - start]

    def envelope(self, start: int, stop: int, columns: int) -> tuple[Ints, Floats, Floats]:
        start, stop = clipped(start, stop, self.selection.sample_count)
        lead_count = len(self.selection.leads)
        size = max((stop - start) // max(columns, 1), 1)
        first = np.arange(start, stop, size)
        if (stop - start) * lead_count > PIECE_VALUES:
            unread = np.full((lead_count, len(first)), np.nan, np.float32)
            return first, unread, unread
        mv = self.read(start, stop)
        low, high = binned(np.broadcast_to(mv, (2, *mv.shape)), size)
        return first, low, high
