"""Anything that the reader should look at, and can accept or reject."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from workstation.model.episodes import Episode, Status

Urgency = Literal["critical", "abnormal", "possible"]
URGENCIES: tuple[Urgency, ...] = get_args(Urgency)


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of finding, described once by the plugin that finds it."""

    name: str
    """As in "v-run". Reviews store it, so it must never change."""
    title: str
    """As in "V run"."""
    plural: str = ""
    """As in "V runs". Left empty, the title serves for several too."""
    colour: str = "#7a7f87"
    gravity: int = 30
    """Of two kinds with the same urgency, the graver comes first: VF has 100 and ST 50."""
    has_beats: bool = True
    """False for a rhythm such as VF: no beat, ST level or other finding is counted inside it."""
    relabels: Mapping[str, str] = field(default_factory=dict)
    """What beats inside it become: AF has {"S": "N"}."""
    beat_label: str = ""
    """For a run of like beats, their label: drawing a V run labels its beats "V"."""

    @property
    def is_underlying(self) -> bool:
        """Whether it changes the beats. Such kinds are found first, and the others see them."""
        return not self.has_beats or bool(self.relabels)


ST = Kind(name="st", title="ST change", plural="ST episodes", colour="#d9822b", gravity=50)


@dataclass(frozen=True, kw_only=True)
class Finding:
    kind: str
    start_s: float
    end_s: float
    peak_s: float = math.nan
    """The moment to show first. Left out, it is the middle, or the onset of a long finding."""
    leads: tuple[int, ...] = ()
    """Left out, it concerns every lead."""
    urgency: Urgency = "abnormal"
    """What it would be if it is true. With a `doubt`, it is "possible" until it is confirmed."""
    doubt: str = ""
    """The likelier harmless cause, or the limit that it falls short of: "likely noise"."""
    confidence: float = math.nan
    """From 0 to 1, to sort by. It is not a probability."""
    severity: float = math.nan
    """Orders the findings of one kind and urgency, the largest first. Left out, the duration."""
    text: str = ""
    """As in "Pause 4.1 s". Left out, it is the kind's title and the duration."""
    values: Mapping[str, float] = field(default_factory=dict)
    """Measurements, with units in their names. `beat_count` and `rate_bpm` are added if absent.

    One that comes and goes within its span says how much of that it fills, as `share_percent`.
    """

    # The workstation fills in the rest.
    urgency_if_true: Urgency = "abnormal"
    status: Status = "detected"
    reason: str = ""
    """Why the reviewer rejected it."""
    note: str = ""
    lapsed: str = ""
    """Why an earlier decision on it no longer holds."""
    episodes: tuple[Episode, ...] = ()
    """An ST finding, lead by lead."""

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def counts(self) -> bool:
        """Whether it is in the totals: not rejected, and not merely possible."""
        return self.status != "rejected" and self.urgency != "possible"

    @property
    def is_reviewed(self) -> bool:
        return self.status != "detected"


def worst_first(findings: Iterable[Finding], kinds: Mapping[str, Kind]) -> tuple[Finding, ...]:
    """The queue's order. Rejected findings come last."""
    return tuple(sorted(findings, key=lambda finding: queue_rank(finding, kinds)))


def queue_rank(finding: Finding, kinds: Mapping[str, Kind]) -> tuple[float | str, ...]:
    return (
        finding.status == "rejected",
        URGENCIES.index(finding.urgency),
        URGENCIES.index(finding.urgency_if_true),
        -kinds[finding.kind].gravity,
        finding.kind,
        -finding.severity,
        finding.start_s,
    )
