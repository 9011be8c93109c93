"""The stages up to the filtered signal. Each is computed when first asked for, and cached."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict, astuple
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from workstation.cache import store
from workstation.cache.signals import SignalWriter, StoredSignal
from workstation.errors import ConfigError, reason_for
from workstation.hookspecs import StageMethod
from workstation.model.analysis import MethodRun
from workstation.model.arrays import Floats, Ints
from workstation.model.beats import Beats, intervals_s
from workstation.model.ecg import Ecg
from workstation.model.parameters import parameters_of
from workstation.model.recording import Recording, Signal
from workstation.model.spans import Spans, overlaps
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.pipeline.lost_leads import with_beats_from_other_leads
from workstation.pipeline.pieces import Feed, Piece, beats_in, cut
from workstation.progress import Progress, unreported
from workstation.threads import in_order

Answer = TypeVar("Answer")

_STEPS = {
    "quality": "Checking the signal",
    "qrs": "Finding beats",
    "labels": "Labelling beats",
    "baseline": "Removing baseline wander",
    "denoise": "Removing noise",
}


class Runner:
    def __init__(
        self,
        recording: Recording,
        pipeline: Pipeline,
        progress: Progress = unreported,
        *,
        stage_starts_s: tuple[float, ...] = (),
        given_back: Sequence[tuple[int, int, int]] = (),
        piece_s: float | None = None,
    ) -> None:
        """`given_back` is the lead, start and stop of each span that is readable after all."""
        self.recording = recording
        self.progress = progress
        self.calls = Calls(pipeline)
        self.pieces = cut(recording, piece_s)
        self._stage_starts_s = stage_starts_s
        self._given_back = given_back
        self._run_times_s: dict[str, float] = {}
        self.keys = self._keys(pipeline)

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
    def beats(self) -> Beats:
        unlabelled = self.unlabelled_beats()
        labels = self.cached(
            "labels", lambda: self.calls.label(self.unlabelled_beats(), self.features()).arrays()
        )
        return Beats(sample=unlabelled.sample, rr_s=unlabelled.rr_s, **labels)

    @cached_property
    def levelled(self) -> Signal:
        beats = self.beats
        return self._signal("baseline", lambda ecg: self.calls.level(ecg, beats_in(ecg, beats)[1]))

    @cached_property
    def filtered(self) -> Signal:
        return self._signal("denoise", self.calls.clean)

    def feed(self, stage: str) -> Feed:
        """The signal that a stage's method is given."""
        signal = self.recording.signal
        if stage not in ("quality", "qrs", "labels", "baseline"):
            signal = self.levelled if stage == "denoise" else self.filtered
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

    def cached(self, stage: str, compute: Callable[[], store.Arrays]) -> store.Arrays:
        if (arrays := self.load(stage)) is None:
            self.save(stage, arrays := compute())
        return arrays

    def load(self, stage: str) -> store.Arrays | None:
        if not (stored := store.load(self.keys[stage])):
            return None
        arrays, facts = stored
        self._run_times_s[stage] = facts["run_time_s"]
        return arrays

    def save(self, stage: str, arrays: store.Arrays) -> None:
        store.save(self.keys[stage], arrays, {"run_time_s": self._timed(stage)})

    def method_runs(self) -> tuple[MethodRun, ...]:
        return tuple(
            MethodRun(
                stage=stage,
                name=method.name,
                version=method.version,
                citation=method.citation,
                parameters=asdict(method),
                run_time_s=self._run_times_s.get(stage, self.calls.run_time_s(stage)),
            )
            for stage, method in self.calls.pipeline.methods.items()
        )

    def _timed(self, stage: str) -> float:
        return self._run_times_s.setdefault(stage, self.calls.run_time_s(stage))

    def _keys(self, pipeline: Pipeline) -> dict[str, str]:
        leads = [astuple(lead) for lead in self.recording.leads]
        key = store.key_of(self.recording.fingerprint, leads, self._stage_starts_s)
        keys: dict[str, str] = {}
        for stage, method in pipeline.methods.items():
            upstream = keys["st"] if stage == "shape" else key
            given_back = self._given_back if stage == "qrs" else []
            key = keys[stage] = store.key_of(upstream, stage, _identity(stage, method), given_back)
        return keys | {"stack": store.key_of(keys["waves"], "stack"), "all": store.key_of(keys)}

    def _each(self, stage: str, work: Callable[[Piece, Ecg], Answer]) -> Iterator[Answer]:
        feed, margin_s = self.feed(stage), self.calls.margin_s(stage)
        return in_order(
            lambda piece: work(piece, feed.around(piece, margin_s)),
            self.pieces,
            _STEPS[stage],
            self.progress,
        )

    def _assessed(self) -> Spans:
        def assess(piece: Piece, ecg: Ecg) -> Spans:
            kept = piece.kept(ecg)
            masks = self.calls.assess(ecg).items()
            found = (
                Spans.from_mask(mask[:, kept] & ecg.usable[:, kept], piece.start, reason)
                for reason, mask in masks
                if mask.any()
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
        before = self.feed(stage).signal
        if (stored := self.load(stage)) is None:
            changed = self._write_signal(stage, filtered, before)
        else:
            changed = bool(stored["changed"])
        path = store.path_of(self.keys[stage])
        return StoredSignal(path, self.recording.sample_count) if changed else before

    def _write_signal(self, stage: str, filtered: Callable[[Ecg], Floats], before: Signal) -> bool:
        recording = self.recording

        def work(piece: Piece, ecg: Ecg) -> Floats | None:
            if (mv := filtered(ecg)) is ecg.mv:
                return None
            mv = mv[:, piece.kept(ecg)]
            if len(gaps := recording.gaps.within(piece.start, piece.stop)):
                mv = np.where(gaps.mask(len(mv), piece.start, piece.stop), np.nan, mv)
            return np.ascontiguousarray(mv)

        with ExitStack() as stack:
            writer, unwritten = None, []
            for piece, mv in zip(self.pieces, self._each(stage, work), strict=True):
                unwritten.append((piece, mv))
                if writer is None and mv is not None:
                    file = stack.enter_context(store.writing(self.keys[stage]))
                    writer = SignalWriter(file, len(recording.leads), recording.sample_count)
                while writer and unwritten:
                    piece, mv = unwritten.pop(0)
                    writer.append(before.read(piece.start, piece.stop) if mv is None else mv)
            if writer:
                store.put(file, {"changed": np.array(True)}, {"run_time_s": self._timed(stage)})
            else:
                self.save(stage, {"changed": np.array(False)})
        return writer is not None


def _identity(stage: str, method: StageMethod) -> list[object]:
    """A file counts by its content, so a key means the same on every machine."""
    values = {}
    for name, parameter in parameters_of(method).items():
        value = values[name] = getattr(method, name)
        if parameter.is_file and value:
            try:
                values[name] = hashlib.sha256(Path(value).read_bytes()).hexdigest()
            except OSError as error:
                reason = reason_for(error)
                raise ConfigError(f"{stage}.{name}: cannot read {value}: {reason}") from error
    return [method.name, method.version, values]
