"""Turning the cursor and the selection into corrections of beats."""

import numpy as np

from workstation.gui.session import Session
from workstation.model.arrays import Ints, known_median
from workstation.model.beats import SAME_BEAT_S
from workstation.model.recording import Recording
from workstation.review import corrections as c
from workstation.review.judgements import relabelling

_SNAP_REACH_S = 0.12
_PEAK_REACH_S = 0.05
_NUDGE_S = 0.004


def selected_beats(session: Session) -> Ints:
    """Those in the selection, or else the one at the cursor."""
    if session.analysis and (span_s := session.cursor.span_s):
        times_s = session.analysis.beat_times_s
        return np.arange(times_s.searchsorted(span_s[0]), times_s.searchsorted(span_s[1], "right"))
    return np.array([] if session.beat is None else [session.beat], np.int64)


def snapped_to_qrs(recording: Recording, time_s: float) -> float:
    """The tallest deflection beside the steepest slope near a time: a T wave is not steep."""
    start = recording.sample_at(time_s - _SNAP_REACH_S)
    mv = recording.signal.read(start, recording.sample_at(time_s + _SNAP_REACH_S) + 1)
    mv = np.nan_to_num(mv - known_median(mv)[:, None])
    lag = max(round(0.01 * recording.fs_hz), 1)
    if mv.shape[1] <= lag or not mv.any():
        return min(time_s, (recording.sample_count - 1) / recording.fs_hz)
    steepest = int(np.square(mv[:, lag:] - mv[:, :-lag]).sum(axis=0).argmax()) + lag // 2
    reach = round(_PEAK_REACH_S * recording.fs_hz)
    first = max(steepest - reach, 0)
    peak = int(np.square(mv[:, first : steepest + reach + 1]).sum(axis=0).argmax())
    return (start + first + peak) / recording.fs_hz


class BeatEditor:
    def __init__(self, session: Session) -> None:
        self._session = session

    def relabel(self, label: str) -> None:
        self._relabel(selected_beats(self._session), label)

    def relabel_template(self, label: str) -> None:
        analysis, beat = self._session.analysis, self._session.beat
        rows = np.array([] if beat is None else [beat], np.int64)
        if analysis and beat is not None and (group := analysis.beats.group[beat]) >= 0:
            beats = analysis.beats
            rows = np.flatnonzero((beats.group == group) & (beats.label == beats.label[beat]))
        self._relabel(rows, label)

    def delete(self) -> None:
        if times_s := self._times_s(selected_beats(self._session)):
            self._session.correct(c.DeleteBeats(times_s=times_s))

    def add(self) -> None:
        session = self._session
        time_s = snapped_to_qrs(session.recording, session.cursor.time_s)
        if self._is_free(time_s) and session.correct(c.AddBeat(time_s=time_s)):
            session.cursor.move(time_s)

    def nudge(self, steps: int) -> None:
        session, fs_hz = self._session, self._session.recording.fs_hz
        if session.analysis and (beat := session.beat) is not None:
            samples = steps * max(round(_NUDGE_S * fs_hz), 1)
            self.move(beat, float(session.analysis.beats.sample[beat] + samples) / fs_hz)

    def move(self, beat: int, to_s: float) -> None:
        session, recording = self._session, self._session.recording
        assert session.analysis
        to_s = min(recording.sample_at(to_s), recording.sample_count - 1) / recording.fs_hz
        from_s, label = session.analysis.beat_times_s[beat], session.analysis.beats.label[beat]
        moved = c.MoveBeat(from_s=float(from_s), to_s=to_s, label=str(label))
        if to_s != from_s and self._is_free(to_s, but_for=beat) and session.correct(moved):
            session.cursor.move(to_s)

    def _relabel(self, rows: Ints, label: str) -> None:
        if self._times_s(rows) and (analysis := self._session.analysis):
            self._session.correct(*relabelling(analysis, rows, label))

    def _is_free(self, time_s: float, but_for: int = -1) -> bool:
        """Whether a beat can go there. If not, it says why."""
        session = self._session
        if not session.analysis:
            session.say("Beats can be corrected once the analysis is done.")
            return False
        near = np.flatnonzero(np.abs(session.analysis.beat_times_s - time_s) <= SAME_BEAT_S)
        if (near != but_for).any():
            session.say("There is a beat there already.")
            return False
        return True

    def _times_s(self, rows: Ints) -> tuple[float, ...]:
        if not self._session.analysis or not len(rows):
            self._session.say("There is no beat at the cursor.")
            return ()
        return tuple(self._session.analysis.beat_times_s[rows].tolist())
