"""The stages that work through the signal. Each is computed when first asked for, and cached."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import msgspec
import numpy as np
from numpy.typing import NDArray

from workstation.cache import store
from workstation.cache.signals import STORED_FROM_S, StoredSignal
from workstation.model.analysis import MethodRun
from workstation.model.arrays import Columns, Floats, Ints
from workstation.model.beats import Beats, intervals_s
from workstation.model.ecg import Ecg
from workstation.model.findings import Finding
from workstation.model.parameters import values_of
from workstation.model.recording import Recording, Signal
from workstation.model.rhythm import Rhythm
from workstation.model.spans import Spans, overlaps
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.pipeline.filtering import filtered_part, held_signal, write_signal
from workstation.pipeline.keys import keys_of
from workstation.pipeline.lost_leads import with_beats_from_other_leads
from workstation.pipeline.pieces import Feed, Piece, beats_in, cut
from workstation.pipeline.rhythm import beats_under, underlying
from workstation.pipeline.scans import scanned
from workstation.pipeline.stages import stage_of
from workstation.progress import Progress, unreported
from workstation.threads import in_order

Answer = TypeVar("Answer")
_Result = tuple[store.Arrays, dict[str, Any]]

_FINDINGS = msgspec.msgpack.Decoder(tuple[Finding, ...])


class Runner:
    def __init__(
        self,
        recording: Recording,
        pipeline: Pipeline,
        progress: Progress = unreported,
        *,
        stage_starts_s: tuple[float, ...] = (),
        given_back: Sequence[tuple[int, int, int]] = (),
        is_corrected: bool = False,
        piece_s: float | None = None,
    ) -> None:
        """`given_back` is the lead, start and stop of each span that is readable after all.

        What follows from corrections is not stored, or each would leave files in the cache.
        """
        self.recording = recording
        self.progress = progress
        self.calls = Calls(pipeline)
        self.pieces = cut(recording, piece_s)
        self._stage_starts_s = stage_starts_s
        self._given_back = given_back
        self._run_times_s: dict[str, float] = {}
        self._later_times_s: dict[str, float] = {}
        self._is_stored = recording.duration_s >= STORED_FROM_S
        self._is_corrected = is_corrected
        self._held: dict[str, _Result] = {}
        self._digests: WeakKeyDictionary[Columns, str] = WeakKeyDictionary()
        self.keys = keys_of(recording, pipeline, stage_starts_s, given_back)

    @cached_property
    def unreadable(self) -> Spans:
        found = Spans(**self.cached("quality", lambda: self._assessed().arrays()))
        for span in self._given_back:
            found = found.without(*span)
        return found.merged() if self._given_back else found

    @cached_property
    def qrs_samples(self) -> Ints:
        return self.cached("qrs", lambda: {"sample": self._detected()})["sample"]

    @cached_property
    def labelled(self) -> Beats:
        def label() -> store.Arrays:
            features = self.features()
            return self.calls.label(self.unlabelled_beats(), features).arrays()

        labels, unlabelled = self.cached("labels", label), self.unlabelled_beats()
        return Beats(sample=self.qrs_samples, rr_s=unlabelled.rr_s, **labels)

    @cached_property
    def beats(self) -> Beats:
        """As the underlying rhythms leave them."""
        beats, kinds = self.labelled, self.calls.pipeline.kinds
        fixed, standing = np.zeros(len(beats), bool), list[Finding]()
        for slot in self.calls.pipeline.underlying_slots:
            found = self.findings(slot, beats, self.unreadable, standing)
            standing += underlying(found, kinds)
            beats, fixed = beats_under(found, kinds, beats, self.recording.fs_hz, fixed)
        return beats

    @cached_property
    def levelled(self) -> Signal:
        beats = self.beats
        return self._signal("baseline", lambda ecg: self.calls.level(ecg, beats_in(ecg, beats)[1]))

    @cached_property
    def filtered(self) -> Signal:
        return self._signal("denoise", self.calls.clean)

    def feed(self, stage: str) -> Feed:
        """The signal that a stage's method is given."""
        name = stage_of(stage).signal
        signal = self.recording.signal if name == "recorded" else getattr(self, name)
        unreadable = self.recording.gaps if stage == "quality" else self.unreadable
        return Feed(self.recording, signal, unreadable, self._stage_starts_s)

    def unlabelled_beats(self) -> Beats:
        sample, count = self.qrs_samples.copy(), len(self.qrs_samples)
        hidden = self.unreadable.covered_in_all(len(self.recording.leads))
        rr_s = intervals_s(sample, self.recording.fs_hz, hidden)
        return Beats(sample, np.full(count, "Q"), np.full(count, -1), rr_s)

    def features(self) -> Floats:
        """What the labels method makes of each beat. It is large, so it is not kept."""
        beats = self.unlabelled_beats()

        def describe(piece: Piece, ecg: Ecg) -> Floats:
            inside = beats_in(ecg, beats)[1]
            return self.calls.describe(ecg, inside)[piece.rows(inside.sample + ecg.start)]

        features, filled = None, 0
        for part in self._each("labels", describe):
            if not filled:
                features = np.empty((len(beats), *part.shape[1:]), part.dtype)
            if features is not None and len(part):
                with self.calls.blamed("labels"):
                    features[filled : filled + len(part)] = part
                filled += len(part)
        assert features is not None
        return features

    def rhythm(
        self, slot: str, beats: Beats, unreadable: Spans, standing: Sequence[Finding]
    ) -> Rhythm:
        """What a rhythm method is given."""
        recording, feed = self.recording, replace(self.feed(slot), unreadable=unreadable)
        sample = self._scan_samples(slot)
        return Rhythm(
            beats=beats.copy(),
            fs_hz=recording.fs_hz,
            duration_s=recording.duration_s,
            lead_names=recording.lead_names,
            unreadable=unreadable,
            ecg=lambda start_s, end_s: feed.between(*map(recording.sample_at, (start_s, end_s))),
            scan=self._scan(slot, len(sample)),
            scan_s=sample / recording.fs_hz,
            underlying=tuple(standing),
        )

    def findings(
        self, slot: str, beats: Beats, unreadable: Spans, standing: Sequence[Finding]
    ) -> tuple[Finding, ...]:
        def find() -> store.Arrays:
            rhythm = self.rhythm(slot, beats, unreadable, standing)
            self.progress(stage_of(slot).step, 0.0)
            return {"packed": packed(self.calls.find_rhythm(slot, rhythm))}

        spans = [(one.kind, one.start_s, one.end_s) for one in standing]
        given = f"{self._digest(beats)} {self._digest(unreadable)} {spans}"
        return _FINDINGS.decode(self.cached_for(slot, given, find)["packed"].data)

    def cached_for(
        self, slot: str, given: str, compute: Callable[[], store.Arrays]
    ) -> store.Arrays:
        """For a result that also depends on the corrections, which `given` stands for."""
        key = store.key_of(self.keys[slot], given)
        if (result := self._kept(key)) is None:
            arrays = compute()
            # A rhythm method has scanned the signal before this call.
            time_s = self._run_times_s.get(slot, 0.0) + self.calls.last_time_s(slot)
            result = arrays, {"run_time_s": time_s}
            self._keep(key, result, on_disk=self._is_stored and not self._is_corrected)
        self._later_times_s[slot] = result[1]["run_time_s"]
        return result[0]

    def cached(self, stage: str, compute: Callable[[], store.Arrays]) -> store.Arrays:
        if (arrays := self.load(stage)) is None:
            self.save(stage, arrays := compute())
        return arrays

    def load(self, stage: str) -> store.Arrays | None:
        if not (stored := self._kept(self.keys[stage])):
            return None
        arrays, facts = stored
        self._run_times_s[stage] = facts["run_time_s"]
        return arrays

    def save(self, stage: str, arrays: store.Arrays) -> None:
        self._keep(self.keys[stage], (arrays, self._finished(stage)), on_disk=self._is_stored)

    def method_runs(self) -> tuple[MethodRun, ...]:
        times_s = self._run_times_s | self._later_times_s
        return tuple(
            MethodRun(
                stage=stage,
                name=method.name,
                version=method.version,
                citation=method.citation,
                parameters=values_of(method),
                run_time_s=times_s.get(stage, 0.0),
            )
            for stage, method in self.calls.pipeline.slots.items()
        )

    def _keep(self, key: str, result: _Result, *, on_disk: bool) -> None:
        """A week's results are large, so what is in the cache is not held as well."""
        if on_disk:
            store.save(key, *result)
        else:
            self._held[key] = result

    def _kept(self, key: str) -> _Result | None:
        return self._held.get(key) or (store.load(key) if self._is_stored else None)

    def _is_kept(self, key: str) -> bool:
        return store.has(key) if self._is_stored else key in self._held

    def _digest(self, table: Columns) -> str:
        if table not in self._digests:
            self._digests[table] = store.key_of(*table.arrays().values())
        return self._digests[table]

    def _finished(self, stage: str) -> dict[str, float]:
        """Notes a stage's run time, and gives the facts to store with its result."""
        return {"run_time_s": self._run_times_s.setdefault(stage, self.calls.run_time_s(stage))}

    def _scan_samples(self, slot: str) -> Ints:
        step = self.calls.pipeline.slots[slot].step_s * self.recording.fs_hz
        return np.arange(step / 2, self.recording.sample_count, step).astype(np.int64)

    def _scan(self, slot: str, row_count: int) -> Floats:
        """A copy of it. The other scans that are missing are made in the same pass."""
        if slot not in (scanning := self.calls.pipeline.scanning_slots):
            return np.empty((row_count, 0), np.float32)
        if (wanted := self.load(slot)) is None:
            missing = [one for one in scanning if one == slot or not self._is_kept(self.keys[one])]
            given = self.calls, self.feed("rhythm"), self.pieces, self.labelled
            samples = {one: self._scan_samples(one) for one in missing}
            for name, scan in scanned(*given, samples, self.progress):
                self.save(name, arrays := {"scan": scan})
                wanted = arrays if name == slot else wanted
        assert wanted is not None
        return wanted["scan"] if self._is_stored else wanted["scan"].copy()

    def _each(self, stage: str, work: Callable[[Piece, Ecg], Answer]) -> Iterator[Answer]:
        feed, margin_s = self.feed(stage), self.calls.margin_s(stage)
        return in_order(
            lambda piece: work(piece, feed.around(piece, margin_s)),
            self.pieces,
            stage_of(stage).step,
            self.progress,
            feed.most_values(self.pieces, margin_s),
        )

    def _assessed(self) -> Spans:
        def assess(piece: Piece, ecg: Ecg) -> Spans:
            kept = piece.kept(ecg)
            masks = self.calls.assess(ecg).items()
            found = (
                Spans.where(mask[lead, kept] & ecg.usable[lead, kept], lead, piece.start, reason)
                for reason, mask in masks
                for lead in np.flatnonzero(mask.any(axis=1)).tolist()
            )
            return Spans.joined([Spans.none(), *found])

        return Spans.joined([self.recording.gaps, *self._each("quality", assess)]).merged()

    def _detected(self) -> Ints:
        def detect(piece: Piece, ecg: Ecg) -> Ints:
            sample = self.calls.detect(ecg) + ecg.start
            return sample[piece.rows(sample)]

        sample = np.concatenate(list(self._each("qrs", detect)))
        sample = with_beats_from_other_leads(sample, self.calls, self.feed("qrs"), self.pieces)
        absent = self.recording.gaps.covered_in_all(len(self.recording.leads))
        return sample[~overlaps(absent, sample, sample + 1)]

    def _signal(self, stage: str, filtered: Callable[[Ecg], Floats]) -> Signal:
        """A method that changes nothing costs no second copy of the signal."""
        work = partial(filtered_part, self.recording.gaps, filtered)
        if not self._is_stored:
            signal = held_signal(self._each(stage, work))
            self._finished(stage)
            return signal
        before, key = self.feed(stage).signal, self.keys[stage]
        if (stored := self.load(stage)) is not None:
            is_changed = bool(stored["changed"])
        else:
            parts, facts = self._each(stage, work), partial(self._finished, stage)
            is_changed = write_signal(key, before, self.pieces, parts, facts)
            if not is_changed:
                self.save(stage, {"changed": np.array(False)})
        if not is_changed:
            return before
        return StoredSignal(store.path_of(key), self.recording.sample_count, before)


def packed(value: object) -> NDArray[np.uint8]:
    """Plain data as an array, for the cache."""
    return np.frombuffer(msgspec.msgpack.encode(value), np.uint8)
