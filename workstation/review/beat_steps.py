"""The reviewer's edits of beats as a table, one row a beat touched."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from workstation.model.arrays import Floats, Ints, Texts
from workstation.review import corrections as c

BeatEdit = c.RelabelBeats | c.DeleteBeats | c.AddBeat | c.MoveBeat | c.GroupBeats
PLACE, LABEL, DELETE, GROUP = range(4)
"""The actions. Each new template has one of its own, from `GROUP` up."""
_WIDTH = 3


@dataclass
class BeatSteps:
    """A copy shares its rows with the original, and has its own count of them."""

    _count: int = 0
    _next_group: int = GROUP
    _rows: "array[float]" = field(default_factory=lambda: array("d"), compare=False)
    """The time, the action and the label's character code, row after row."""

    def __len__(self) -> int:
        return self._count

    def enter(self, edit: BeatEdit) -> None:
        match edit:
            case c.RelabelBeats():
                self._add(edit.times_s, LABEL, edit.label)
            case c.DeleteBeats():
                self._add(edit.times_s, DELETE)
            case c.AddBeat():
                self._add([edit.time_s], PLACE, edit.label)
            case c.MoveBeat():
                self._add([edit.from_s], DELETE)
                self._add([edit.to_s], PLACE, edit.label)
            case c.GroupBeats():
                self._add(edit.times_s, self._next_group)
                self._next_group += 1

    def columns(self) -> tuple[Floats, Ints, Texts]:
        """The time, the action and the new label."""
        time_s, action, code = self._table().T
        return time_s, action.astype(np.int64), code.astype(np.uint32).view("U1")

    def changed_since(self, earlier: "BeatSteps") -> Floats:
        """The times of the rows that were added or undone."""
        same = min(len(self), len(earlier))
        if self._rows is not earlier._rows:
            differs = self._table()[:same].ravel() != earlier._table()[:same].ravel()
            same = int(differs.argmax()) // _WIDTH if differs.any() else same
        return np.append(self._table(same)[:, 0], earlier._table(same)[:, 0])

    def _table(self, first: int = 0) -> Floats:
        return np.frombuffer(self._rows[first * _WIDTH : self._count * _WIDTH]).reshape(-1, _WIDTH)

    def _add(self, times_s: Sequence[float], action: int, label: str = "Q") -> None:
        if len(self._rows) > self._count * _WIDTH:  # Another copy has gone on from here.
            self._rows = self._rows[: self._count * _WIDTH]
        rows = array("d", (0, action, ord(label))) * len(times_s)
        rows[::_WIDTH] = array("d", times_s)
        self._rows += rows
        self._count += len(times_s)
