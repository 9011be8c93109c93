"""Every call to a stage method: timed, its answer checked, and its failures given its name."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from workstation.errors import PluginError, reason_for
from workstation.model.arrays import Bools, Floats, Ints
from workstation.model.beats import LABELS, Beats, Labels, Shapes, StLevels, Waves
from workstation.model.ecg import Ecg
from workstation.model.episodes import AxisShift, Episode, StFindings
from workstation.model.explanation import Curve, Explanation, Panel
from workstation.model.trend import Trend
from workstation.pipeline.config import Pipeline

# No wave lies farther from its beat. A larger figure is in samples, or from the piece's start.
_FARTHEST_WAVE_S = 2.0


class Calls:
    """The methods of a pipeline. What they return from here is of the shape and type promised."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline = pipeline
        self._times_s: dict[str, list[float]] = defaultdict(list)

    def run_time_s(self, stage: str) -> float:
        """Processor time, which other work on the machine does not inflate."""
        return sum(self._times_s[stage])

    @contextmanager
    def blamed(self, stage: str) -> Iterator[None]:
        _load_libraries()
        began_s = time.thread_time()
        try:
            yield
        except (Exception, SystemExit) as error:
            name = self.pipeline.methods[stage].name
            raise PluginError(f"The {stage} method {name} failed: {reason_for(error)}") from error
        self._times_s[stage].append(time.thread_time() - began_s)

    def margin_s(self, *stages: str) -> float:
        total_s = 0.0
        for stage in stages:
            with self.blamed(stage):
                margin_s = float(self.pipeline.methods[stage].margin_s)
                _require(0 <= margin_s < math.inf, "margin_s must be a time of zero or more")
            total_s += margin_s
        return total_s

    def assess(self, ecg: Ecg) -> dict[str, Bools]:
        with self.blamed("quality"):
            masks = {str(k): np.asarray(v) for k, v in self.pipeline.quality.assess(ecg).items()}
            for reason, mask in masks.items():
                _require(mask.dtype == bool, f"the mask {reason!r} must be boolean")
                _shaped(mask, ecg.mv.shape, f"the mask {reason!r}")
            return masks

    def detect(self, ecg: Ecg) -> Ints:
        with self.blamed("qrs"):
            sample = _whole_numbers(self.pipeline.qrs.detect(ecg), "beats")
            _require((np.diff(sample) > 0).all(), "beats must rise")
            _require(((sample >= 0) & (sample < ecg.sample_count)).all(), "a beat is off the piece")
            return sample

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        with self.blamed("labels"):
            features = np.asarray(self.pipeline.labels.describe(ecg, beats))
            _require(features.shape[:1] == (len(beats),), "features must have one row a beat")
            return features

    def label(self, beats: Beats, features: Floats) -> Labels:
        with self.blamed("labels"):
            found = _typed(self.pipeline.labels.label(beats, features), Labels)
            label = _shaped(np.asarray(found.label, np.str_), (len(beats),), "labels")
            _require(np.isin(label, [*LABELS]).all(), f"labels must be of {' '.join(LABELS)}")
            group = _shaped(_whole_numbers(found.group, "groups"), (len(beats),), "groups")
            _require((group >= -1).all(), "groups must count from 0, or be -1")
            paced = _shaped(np.asarray(found.paced, bool), (len(beats),), "paced")
            _require((label[paced] == "Q").all(), "a paced beat must be labelled Q")
            return Labels(label.astype("U1"), group, paced)

    def level(self, ecg: Ecg, beats: Beats) -> Floats:
        """The signal less its baseline; `ecg.mv` itself when that is zero."""
        with self.blamed("baseline"):
            wander_mv = _signal(self.pipeline.baseline.estimate(ecg, beats), ecg)
            return ecg.mv - wander_mv if wander_mv.any() else ecg.mv

    def clean(self, ecg: Ecg) -> Floats:
        with self.blamed("denoise"):
            return _signal(self.pipeline.denoise.clean(ecg), ecg)

    def delineate(self, ecg: Ecg, beats: Beats) -> Waves:
        with self.blamed("waves"):
            found = _typed(self.pipeline.waves.delineate(ecg, beats), Waves).arrays()
            return Waves(**{name: _offsets(s, ecg, beats, name) for name, s in found.items()})

    def measure(self, ecg: Ecg, beats: Beats, waves: Waves) -> StLevels:
        with self.blamed("st"):
            found = _typed(self.pipeline.st.measure(ecg, beats, waves), StLevels)
            level_uv = np.array(found.level_uv, np.float32)
            _shaped(level_uv, (ecg.lead_count, len(beats)), "level_uv")
            _require(not np.isinf(level_uv).any(), "level_uv must be finite or NaN")
            return StLevels(level_uv, _offsets(found.point_s, ecg, beats, "point_s"))

    def classify(self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels) -> Shapes:
        with self.blamed("shape"):
            names = np.asarray(self.pipeline.shape.classify(ecg, beats, waves, st))
            _require(names.dtype.kind == "U" or not names.size, "shapes must be text")
            return Shapes(_shaped(names.astype(np.str_), (ecg.lead_count, len(beats)), "shapes"))

    def find(self, trend: Trend, duration_s: float) -> StFindings:
        with self.blamed("episodes"):
            found = _typed(self.pipeline.episodes.find(trend), StFindings)
            reference_uv = np.asarray(found.reference_uv, np.float32)
            _shaped(reference_uv, trend.st_uv.shape, "reference_uv")
            leads = range(len(trend.st_uv))
            return StFindings(
                reference_uv=reference_uv,
                episodes=tuple(_episode(episode, leads, duration_s) for episode in found.episodes),
                set_aside=tuple(
                    replace(_episode(aside, leads, duration_s), reason=str(aside.reason))
                    for aside in found.set_aside
                ),
                shifts=tuple(_shift(shift, leads) for shift in found.shifts),
                reference_s=found.reference_s and (*map(float, found.reference_s),),
            )

    def explain(self, stage: str, *arguments: object) -> Explanation | None:
        with self.blamed(stage):
            if (found := self.pipeline.methods[stage].explain(*arguments)) is None:
                return None
            return Explanation(
                str(_typed(found, Explanation).text), tuple(map(_panel, found.panels))
            )


@cache
def _load_libraries() -> None:
    """A second's import would be charged to whichever method came first."""
    import scipy.signal  # noqa: F401


def _require(condition: object, rule: str) -> None:
    if not condition:
        raise PluginError(rule)


def _typed(answer: Any, kind: type) -> Any:
    _require(isinstance(answer, kind), f"it must return {kind.__name__}, not {answer!r:.40}")
    return answer


def _shaped(array: Any, shape: tuple[int, ...], what: str) -> Any:
    _require(array.shape == shape, f"{what} must have the shape {shape}, not {array.shape}")
    return array


def _whole_numbers(answer: object, what: str) -> Ints:
    array = np.asarray(answer)
    valid = array.ndim == 1 and (array.dtype.kind in "iu" or not array.size)
    _require(valid, f"{what} must be a list of whole numbers")
    return array.astype(np.int64)


def _signal(answer: object, ecg: Ecg) -> Floats:
    mv = _shaped(np.asarray(answer, np.float32), ecg.mv.shape, "the signal")
    _require(mv is ecg.mv or np.isfinite(mv).all(), "the signal must be finite")
    return mv


def _offsets(answer: object, ecg: Ecg, beats: Beats, what: str) -> Floats:
    offset_s = np.array(answer, np.float32)
    if offset_s.shape == (len(beats),):
        offset_s = np.tile(offset_s, (ecg.lead_count, 1))
    _shaped(offset_s, (ecg.lead_count, len(beats)), what)
    _require(not (abs(offset_s) > _FARTHEST_WAVE_S).any(), f"{what} must be seconds from the beat")
    return offset_s


def _panel(found: Any) -> Panel:
    curves = []
    for curve in _typed(found, Panel).curves:
        x, y = (np.asarray(values, np.float64) for values in (_typed(curve, Curve).x, curve.y))
        _require(
            x.ndim == 1 and x.shape == y.shape, f"the curve {curve.name!r} needs a y for each x"
        )
        _require(curve.style in ("line", "dashed", "points"), f"there is no style {curve.style!r}")
        curves.append(Curve(str(curve.name), x, y, curve.style))
    return Panel(str(found.title), tuple(curves), str(found.y_label), found.x_label)


def _episode(found: Any, leads: range, duration_s: float) -> Episode:
    _require(_typed(found, Episode).lead in leads, f"an episode is in lead {found.lead}")
    in_order = found.start_s <= found.peak_s <= found.end_s and found.start_s < found.end_s
    _require(in_order, "an episode must start, peak and end in that order")
    _require(found.end_s > 0 and found.start_s < duration_s, "an episode is off the recording")
    _require(math.isfinite(found.peak_uv), "an episode's peak_uv must be finite")
    start_s, peak_s, end_s = np.clip([found.start_s, found.peak_s, found.end_s], 0, duration_s)
    return Episode(
        lead=int(found.lead),
        start_s=float(start_s),
        peak_s=float(peak_s),
        end_s=float(end_s),
        peak_uv=float(found.peak_uv),
        confidence=float(found.confidence),
        rate_related=bool(found.rate_related),
    )


def _shift(found: Any, leads: range) -> AxisShift:
    _require(_typed(found, AxisShift).lead in leads, f"an axis shift is in lead {found.lead}")
    _require(math.isfinite(found.time_s), "an axis shift's time_s must be finite")
    time_s, step_uv = float(found.time_s), float(found.step_uv)
    return replace(found, lead=int(found.lead), time_s=time_s, step_uv=step_uv)
