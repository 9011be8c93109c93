"""A few seconds of one channel, and what the user's answers would make of them."""

from dataclasses import dataclass

import numpy as np

from workstation import wording
from workstation.model.arrays import Floats
from workstation.model.ecg import Ecg
from workstation.model.source import Source
from workstation.pipeline.config import Pipeline

_SHOWN_S = 8.0
_SHOWN_WITHOUT_A_RATE = 2000
_FEWEST_BEATS = 3
_LIKELY_BPM = (35, 200)
_LIKELY_MV = (0.1, 10.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Preview:
    x: Floats
    x_label: str
    y: Floats
    y_label: str
    beats: list[int]
    check: str
    """The length, heart rate and height, by which a wrong answer can be noticed."""


def preview(
    source: Source, channel: int, share: float, frame_rate_hz: float | None, mv: float | None
) -> Preview:
    """`share` is how far into the file to look, and `mv` the size of the channel's unit."""
    per_frame = source.channels[channel].samples_per_frame
    wanted = _SHOWN_S * frame_rate_hz if frame_rate_hz else _SHOWN_WITHOUT_A_RATE / per_frame
    frames = min(int(np.ceil(wanted)), source.frame_count)
    first = round(share * (source.frame_count - frames))
    y = np.asarray(source.read(first, first + frames)[channel], float) * (mv or 1)
    y[np.isinf(y)] = np.nan
    x = first * per_frame + np.arange(len(y), dtype=float)
    known = y[np.isfinite(y)]
    height = float(np.ptp(known)) if len(known) else 0.0
    beats, checks = [], []
    if frame_rate_hz:
        fs_hz = frame_rate_hz * per_frame
        x /= fs_hz
        checks.append(f"It lasts {wording.duration(source.frame_count / frame_rate_hz)}.")
        if height:
            beats = _beats(np.nan_to_num((y - np.median(known)) / height), fs_hz)
        checks.append(_rate_check(x[beats]))
    if mv and height:
        doubt = "" if _LIKELY_MV[0] <= height <= _LIKELY_MV[1] else " (⚠ unlikely for an ECG)"
        checks.append(f"The trace is {wording.number(height, 'mV', decimals=2)} tall{doubt}.")
    return Preview(
        x=x,
        x_label="seconds" if frame_rate_hz else "sample number",
        y=y,
        y_label="mV" if mv else "as in the file",
        beats=beats,
        check="\n".join(checks),
    )


def _beats(scaled: Floats, fs_hz: float) -> list[int]:
    return Pipeline.load().methods["qrs"].detect(Ecg.from_array(scaled, fs_hz)).tolist()


def _rate_check(beat_times_s: Floats) -> str:
    if len(beat_times_s) < _FEWEST_BEATS:
        return "No heartbeat is seen here."
    rate_bpm = float(60 / np.median(np.diff(beat_times_s)))
    doubt = "" if _LIKELY_BPM[0] <= rate_bpm <= _LIKELY_BPM[1] else " (⚠ unusual)"
    return f"The marked beats come at {wording.rate(rate_bpm)}{doubt}."
