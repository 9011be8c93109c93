"""Beats, and what is measured on each of them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from workstation.model.arrays import Bools, Columns, Floats, Ints, Texts
from workstation.model.spans import overlaps

LABELS = {
    "N": "normal",
    "S": "supraventricular",
    "V": "ventricular",
    "F": "fusion",
    "Q": "paced or unclassified",
}
Mark = Literal["iso", "j", "st", "t"]
"""The points of a beat that the reviewer can move. The last is the T end."""
SAME_BEAT_S = 0.15
"""Two marks this close are the same beat (ANSI/AAMI EC57)."""
_CLEAR_OF_ST_S, _CLEAR_OF_T_S, _CLEAR_OF_WIDE_T_S = 0.28, 0.6, 0.65
_EARLY_SHARE = 0.8
_LAST_ASCII = 127


def _left_out() -> Any:
    """The default of a column that a method need not give."""
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Beats(Columns):
    sample: Ints
    """Rising. Beside an `Ecg` they count from the start of that piece."""
    label: Texts
    group: Ints
    """Beats of one shape share a number from 0; -1 for a beat in no group."""
    rr_s: Floats
    """Time since the beat before; NaN for the first, and across a span that no lead shows."""
    paced: Bools = field(default_factory=_left_out)
    """A paced beat's label is Q. Left out, no beat is paced."""

    def __post_init__(self) -> None:
        if not np.size(self.paced) or np.shape(self.paced) != np.shape(self.sample):
            object.__setattr__(self, "paced", np.zeros(np.shape(self.sample), bool))

    @property
    def steady(self) -> Bools:
        """Normal beats between normal beats."""
        normal = has_label(self.label, "N")
        steady = normal.copy()
        steady[1:] &= normal[:-1]
        steady[:-1] &= normal[1:]
        return steady

    @property
    def trusted(self) -> Bools:
        """Those that count towards the ST trend. It depends on a beat's two neighbours at most.

        They are conducted from the atria, begin after the T wave before them, and have an ST
        segment that no ectopic beat cuts short. So bigeminy and AF leave some.
        """
        conducted = has_label(self.label, "N") | has_label(self.label, "S")
        trusted, rr_s = conducted.copy(), self.rr_s[1:]
        # A T wave shortens with the interval before its beat, so a fast rate alone does no harm.
        early = (rr_s < _CLEAR_OF_T_S) & (rr_s < _EARLY_SHARE * self.rr_s[:-1])
        trusted[1:] &= ~(conducted[:-1] & early) & (conducted[:-1] | ~(rr_s < _CLEAR_OF_WIDE_T_S))
        trusted[:-1] &= conducted[1:] | ~(rr_s < _CLEAR_OF_ST_S)
        return trusted


def trusted_among(beats: Beats, first: int, stop: int) -> Bools:
    """As `beats.trusted[first:stop]`, without going through all the beats of a day."""
    before = min(first, 1)
    return beats[first - before : stop + 1].trusted[before:][: stop - first]


def has_label(labels: Texts, label: str) -> Bools:
    """`labels == label`, some twenty times faster."""
    return np.equal(np.asarray(labels, "U1").view(np.uint32), ord(label))


def in_commonest_group(group: Floats | Ints) -> Bools:
    """Along the last axis, which NaN may pad. Of two groups as common, the earlier is taken."""
    if not group.size:
        return np.zeros(group.shape, bool)
    alike = np.count_nonzero(group[..., None] == group[..., None, :], axis=-1)
    return np.equal(group, np.take_along_axis(group, alike.argmax(axis=-1, keepdims=True), -1))


def intervals_s(sample: Ints, fs_hz: float, hidden: tuple[Ints, Ints]) -> Floats:
    """`Beats.rr_s`. A `hidden` range may hold unseen beats, so it is never a pause."""
    rr_s = np.full(len(sample), np.nan)
    rr_s[1:] = np.diff(sample) / fs_hz
    if len(hidden[0]):
        rr_s[1:][overlaps(hidden, sample[:-1], sample[1:])] = np.nan
    return rr_s


@dataclass(frozen=True, eq=False)
class Labels(Columns):
    """What the labels stage decides for each beat: see `Beats`."""

    label: Texts
    group: Ints
    paced: Bools = field(default_factory=_left_out)

    def __post_init__(self) -> None:
        if not np.size(self.paced):
            object.__setattr__(self, "paced", np.zeros(np.shape(self.label), bool))


@dataclass(frozen=True, eq=False)
class Waves(Columns):
    """Times from each beat's mark, as (leads, beats), NaN where not found.

    A method that finds one time for all leads may return (beats,).
    """

    iso_s: Floats
    onset_s: Floats
    j_s: Floats
    t_peak_s: Floats
    t_end_s: Floats = field(default_factory=_left_out)

    def __post_init__(self) -> None:
        if not np.size(self.t_end_s):
            object.__setattr__(self, "t_end_s", np.full(np.shape(self.j_s), np.nan, np.float32))


@dataclass(frozen=True, eq=False)
class StLevels(Columns):
    """(leads, beats), NaN where not measured."""

    level_uv: Floats
    """Against the isoelectric point of the same beat."""
    point_s: Floats
    """Where it was read, from the beat's mark. A method may return (beats,)."""


@dataclass(frozen=True, eq=False)
class Shapes(Columns):
    """(leads, beats); empty where no shape was read."""

    utf8: NDArray[np.bytes_]
    """As text, which takes four bytes a letter, they would be a third of a week's analysis."""

    @classmethod
    def of(cls, names: Texts) -> Self:
        letters = np.ascontiguousarray(names).view(np.uint32)
        if not letters.size or letters.max() > _LAST_ASCII:
            return cls(np.char.encode(names).astype(np.bytes_).reshape(names.shape))
        return cls(letters.astype(np.uint8).view(f"S{names.itemsize // 4}"))

    @cached_property
    def name(self) -> Texts:
        """Of a long recording, take the rows that are wanted first."""
        letters = np.ascontiguousarray(self.utf8).view(np.uint8)
        if not letters.size or letters.max() > _LAST_ASCII:
            return np.char.decode(self.utf8).astype(np.str_).reshape(self.utf8.shape)
        return letters.astype(np.uint32).view(f"U{self.utf8.itemsize}")
