"""The signal around beats. They lie all over the file, so they are read between frames."""

import numpy as np
from PyQt6.QtCore import QElapsedTimer, QObject, pyqtSignal

from workstation.errors import WorkstationError
from workstation.gui.session import Session
from workstation.gui.timers import timer
from workstation.model.arrays import Floats, Ints, known_median

_Reach = tuple[float, float]
"""Seconds before and after a beat."""
_Wanted = tuple[str, int, tuple[int, ...], _Reach]

_MOST_KEPT = 1000
_MS_AT_A_TIME = 30
_MOST_HZ = 250


class Snippets(QObject):
    arrived = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._kept: dict[_Wanted, Floats] = {}
        self._waiting: dict[_Wanted, None] = {}
        self._idle = timer(self, self._read_some)

    def now(self, rows: Ints, reach_s: _Reach) -> Floats:
        """(beats, samples) of the cursor's lead, each about its own median."""
        return self._read(self._wanted(rows, reach_s))

    def soon(self, rows: Ints, reach_s: _Reach) -> Floats | None:
        """None until it has `arrived`."""
        if (wanted := self._wanted(rows, reach_s)) not in self._kept:
            self._waiting[wanted] = None
            self._idle.start(0)
        return self._kept.get(wanted)

    def _wanted(self, rows: Ints, reach_s: _Reach) -> _Wanted:
        analysis = self._session.analysis
        assert analysis
        samples = tuple(analysis.beats.sample[rows].tolist())
        return analysis.automatic.key, self._session.cursor.lead, samples, reach_s

    def _read_some(self) -> None:
        """What is left is asked for again by the next frame, if it is still in view."""
        waiting, self._waiting, clock = self._waiting, {}, QElapsedTimer()
        clock.start()
        for wanted in waiting:
            self._read(wanted)
            if clock.hasExpired(_MS_AT_A_TIME):
                break
        self.arrived.emit()

    def _read(self, wanted: _Wanted) -> Floats:
        if wanted in self._kept:
            return self._kept[wanted]
        analysis, (_, lead, samples, reach_s) = self._session.analysis, wanted
        assert analysis
        fs_hz = analysis.recording.fs_hz
        before, after = (round(time_s * fs_hz) for time_s in reach_s)
        beats_mv = np.full((len(samples), before + after), np.nan, np.float32)
        try:
            for mv, sample in zip(beats_mv, samples, strict=True):
                part = analysis.filtered.read(sample - before, sample + after)[lead]
                mv[max(before - sample, 0) :][: len(part)] = part
        except WorkstationError as error:
            self._session.fail(error)
        beats_mv = beats_mv[:, :: max(int(fs_hz // _MOST_HZ), 1)]
        if len(self._kept) >= _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        self._kept[wanted] = beats_mv - known_median(beats_mv)[:, None]
        return self._kept[wanted]
