"""What the marks of a WFDB annotation file say about ST changes and unreadable stretches.

European ST-T writes an episode as `(ST0-`, `AST0-200`, `ST0-)` on `s` marks, and an axis shift
the same in lower case on `"` marks. Long-Term ST writes `(st0-60`, `ast0-200`, `st0-49)` on `s`
marks, with `rtst` for a rate-related episode, `sst0` or `sccst0` for a shift, and `(urd0` to
`urd0)` for an unreadable stretch. The first number is the file's channel; sizes are in µV.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workstation.model.episodes import AxisShift, Episode

_NOTE = re.compile(
    r"(?:(?P<opens>\()|(?P<peaks>[Aa]))?(?P<kind>ST|st|rtst|urd)(?P<channel>\d+)"
    r"(?P<size>[+-]\d+)?[+-]*(?P<closes>\))?"
)
_STEP = re.compile(r"s(?:cc)?st(?P<channel>\d+)")
_ALL_UNREADABLE = (-1, 0xFF)
_UNREADABLE_BITS = {0: 0x10, 1: 0x20, 2: 0x40}


class Mark(NamedTuple):
    time_s: float
    symbol: str
    subtype: int
    note: str


class Stretch(NamedTuple):
    lead: int | None
    """None for all leads."""
    start_s: float
    end_s: float


@dataclass
class _MarkedSpan:
    """From an opening mark to its closing one. Either may lie outside the file."""

    channel: int
    start_s: float | None = None
    end_s: float | None = None
    peak_s: float = math.nan
    peak_uv: float = math.nan

    def stretch(self, duration_s: float) -> Stretch:
        end_s = duration_s if self.end_s is None else self.end_s
        return Stretch(self.channel, self.start_s or 0.0, end_s)


def marks_st(marks: Iterable[Mark]) -> bool:
    """Whether the annotators marked ST or T changes at all."""
    return any(
        mark.symbol in ("s", "T") or (mark.symbol == '"' and _NOTE.match(mark.note))
        for mark in marks
    )


def st_episodes(marks: Sequence[Mark], duration_s: float) -> Iterator[Episode]:
    for kind in ("ST", "st", "rtst"):
        for span in _marked_spans(marks, "s", kind):
            # A European episode lacks its onset only in an excerpt, which it then starts with.
            # In a whole Long-Term record, nothing says when such an episode began.
            if kind == "ST" or span.start_s is not None:
                _, start_s, end_s = span.stretch(duration_s)
                yield Episode(
                    lead=span.channel,
                    start_s=start_s,
                    peak_s=span.peak_s,
                    end_s=end_s,
                    peak_uv=span.peak_uv,
                    rate_related=kind == "rtst",
                )


def axis_shifts(marks: Sequence[Mark]) -> Iterator[AxisShift]:
    """A European shift is a span: it gives a step at its start and one back at its end."""
    for span in _marked_spans(marks, '"', "st"):
        for time_s, sign in ((span.start_s, 1), (span.end_s, -1)):
            if time_s is not None:
                yield AxisShift(lead=span.channel, time_s=time_s, step_uv=sign * span.peak_uv)
    for mark in marks:
        if mark.symbol == "s" and (step := _STEP.match(mark.note)):
            yield AxisShift(lead=int(step["channel"]), time_s=mark.time_s, step_uv=math.nan)


def unreadable_stretches(marks: Sequence[Mark], duration_s: float) -> Iterator[Stretch]:
    yield from (span.stretch(duration_s) for span in _marked_spans(marks, "s", "urd"))
    changes = [mark for mark in marks if mark.symbol == "~"]
    ends_s = [mark.time_s for mark in changes[1:]] + [duration_s]
    for mark, end_s in zip(changes, ends_s, strict=False):
        if mark.subtype in _ALL_UNREADABLE:
            yield Stretch(None, mark.time_s, end_s)
        else:
            for channel, bit in _UNREADABLE_BITS.items():
                if mark.subtype & bit:
                    yield Stretch(channel, mark.time_s, end_s)


def flutter_spans(marks: Iterable[Mark], duration_s: float) -> list[tuple[float, float]]:
    spans: list[tuple[float, float]] = []
    for mark in marks:
        is_open = bool(spans) and spans[-1][1] == duration_s
        if mark.symbol == "[" and not is_open:
            spans.append((mark.time_s, duration_s))
        elif mark.symbol == "]" and (is_open or not spans):
            spans.append((spans.pop()[0] if spans else 0.0, mark.time_s))
    return spans


def _marked_spans(marks: Iterable[Mark], symbol: str, kind: str) -> list[_MarkedSpan]:
    by_channel: defaultdict[int, list[_MarkedSpan]] = defaultdict(list)
    for mark in marks:
        note = _NOTE.match(mark.note) if mark.symbol == symbol else None
        if note is None or note["kind"] != kind:
            continue
        channel = int(note["channel"])
        spans = by_channel[channel]
        if not spans:
            spans.append(_MarkedSpan(channel, mark.time_s if note["opens"] else None))
        elif note["opens"]:
            if spans[-1].end_s is None:
                spans[-1].end_s = mark.time_s
            spans.append(_MarkedSpan(channel, mark.time_s))
        span = spans[-1]
        if span.end_s is not None:
            continue  # a stray mark between two spans
        if note["peaks"] and note["size"] and not abs(span.peak_uv) >= abs(int(note["size"])):
            span.peak_s, span.peak_uv = mark.time_s, float(note["size"])
        if note["closes"]:
            span.end_s = mark.time_s
    return [span for spans in by_channel.values() for span in spans]
