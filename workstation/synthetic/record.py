"""A synthetic recording as a WFDB record, with its truth as annotations."""

from collections.abc import Iterator, Sequence
from datetime import time
from pathlib import Path

import numpy as np

from workstation.model.arrays import Floats, Ints
from workstation.synthetic.scenario import Arrhythmia, AtrialFibrillation, Block
from workstation.synthetic.synthesis import Synthetic

_SYNTHETIC = "SYNTHETIC: made by ECG Workstation's synthesiser. No person was recorded."
_GAP = -32768
_FLAC_HZ = 96_000
"""WFDB puts this into every FLAC file, and the true rate into the header."""
_Mark = tuple[float, str, str]
"""An annotation's time, symbol and text."""


def write_wfdb(
    made: Synthetic,
    path: Path,
    *,
    comments: Sequence[str] = (),
    started: time | None = None,
    step_uv: float = 1.0,
    compressed: bool = False,
) -> Path:
    """Write `path` as .hea, .dat and .atr, and return the header.

    Episodes are annotated as in the European ST-T Database, axis shifts as in the Long-Term ST
    Database, and arrhythmias as in MIT-BIH. `step_uv` is the resolution, and a compressed record
    holds FLAC.
    """
    counts = _counts(made.mv, step_uv)
    if compressed:
        import soundfile

        soundfile.write(path.with_suffix(".dat"), counts.T, _FLAC_HZ, "PCM_16", format="FLAC")
    else:
        path.with_suffix(".dat").write_bytes(counts.T.tobytes())
    storage = f"{path.stem}.dat {516 if compressed else 16} {1000 / step_uv}(0)/mV 16 0"
    lines = [
        f"{path.stem} {len(counts)} {made.fs_hz:.12g} {counts.shape[1]} {started or ''}".rstrip(),
        *(
            f"{storage} {lead[0]} {lead.sum() % 65_536} 0 {name}"
            for lead, name in zip(counts, made.lead_names, strict=True)
        ),
        *(f"# {comment}" for comment in (*comments, _SYNTHETIC)),
    ]
    path.with_suffix(".hea").write_text("".join(f"{line}\n" for line in lines), "utf-8")
    if marks := sorted(_marks(made), key=lambda mark: mark[0]):
        import wfdb

        times_s, symbols, texts = zip(*marks, strict=True)
        samples = np.clip(np.rint(np.array(times_s) * made.fs_hz), 0, made.mv.shape[1] - 1)
        wfdb.wrann(
            path.stem,
            "atr",
            samples.astype(np.int64),
            symbol=list(symbols),
            aux_note=list(texts),
            write_dir=str(path.parent),
        )
    return path.with_suffix(".hea")


def _counts(mv: Floats, step_uv: float) -> Ints:
    """(leads, samples) of 16 bits. wfdb would take ten times as long to write them."""
    counts = np.rint(mv.astype(np.float64) * (1000 / step_uv))
    if (np.abs(counts) >= -_GAP).any():
        raise ValueError(f"The signal does not fit into 16 bits at steps of {step_uv:g} µV")
    return np.nan_to_num(counts, nan=_GAP).astype("<i2")


def _marks(made: Synthetic) -> Iterator[_Mark]:
    for time_s, label in zip(made.beat_times_s.tolist(), made.beats.label.tolist(), strict=True):
        yield time_s, label, ""
    for episode in made.episodes:
        times_s = episode.start_s, episode.peak_s, episode.end_s
        notes = _episode_notes(episode.lead, episode.peak_uv)
        for time_s, text in zip(times_s, notes, strict=True):
            yield time_s, "s", text
    for shift in made.shifts:
        yield shift.time_s, "s", f"sst{shift.lead}"
    if made.arrhythmias and all(span.start_s > 0 for span in made.arrhythmias):
        yield 0.0, "+", "(N"
    for span in made.arrhythmias:
        yield span.start_s, "+", _rhythm_note(span)
        if all(other.start_s != span.end_s for other in made.arrhythmias):
            yield span.end_s, "+", "(N"


def _rhythm_note(span: Arrhythmia) -> str:
    if isinstance(span, AtrialFibrillation):
        return "(AFIB" if span.irregularity else "(AFL"
    if isinstance(span, Block):
        return "(BII" if span.conducted else "(B3"
    return "(VFL"


def _episode_notes(lead: int, size_uv: float) -> tuple[str, str, str]:
    change = f"ST{lead}{'-' if size_uv < 0 else '+'}"
    return f"({change}", f"A{change}{abs(size_uv):.0f}", f"{change})"
