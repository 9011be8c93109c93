"""Every call to a stage method: timed, its answer checked, and its failures given its name."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from workstation.errors import PluginError, reason_for
from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats, Ints
from workstation.model.beats import LABELS, Beats, Labels, Shapes, StLevels, Waves
from workstation.model.ecg import Ecg
from workstation.model.episodes import StFindings
from workstation.model.explanation import Explanation
from workstation.model.findings import Finding
from workstation.model.measurements import Measurement
from workstation.model.rhythm import Rhythm
from workstation.model.trend import Trend
from workstation.pipeline.checks import (
    checked_episode,
    checked_finding,
    checked_measurement,
    checked_offsets,
    checked_panel,
    checked_shift,
    checked_signal,
    require,
    shaped,
    typed,
    whole_numbers,
)
from workstation.pipeline.config import Pipeline

_SPARE_GROUPS = 1 << 16
"""Tables are as long as the highest group number, so numbers such as hashes are made small."""


def load_libraries() -> None:
    """Call it where run times are compared, or the first method would pay for their import."""
    import scipy.linalg
    import scipy.ndimage  # noqa: F401


class Calls:
    """The methods of a pipeline. What they return from here is of the shape and type promised."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline, self._methods = pipeline, pipeline.slots
        self._times_s: dict[str, list[float]] = defaultdict(list)

    def run_time_s(self, stage: str) -> float:
        """Processor time, which other work on the machine does not inflate."""
        return sum(self._times_s[stage])

    def last_time_s(self, stage: str) -> float:
        return self._times_s[stage][-1]

    @contextmanager
    def blamed(self, stage: str, clock_s: Callable[[], float] = time.thread_time) -> Iterator[None]:
        began_s = clock_s()
        try:
            yield
        except (Exception, SystemExit) as error:
            method = f"{stage.partition('.')[0]} method {self._methods[stage].name}"
            raise PluginError(f"The {method} failed: {reason_for(error)}") from error
        self._times_s[stage].append(clock_s() - began_s)

    def margin_s(self, *stages: str) -> float:
        total_s = 0.0
        for stage in stages:
            with self.blamed(stage):
                margin_s = float(self._methods[stage].margin_s)
                require(0 <= margin_s < math.inf, "margin_s must be a time of zero or more")
            total_s += margin_s
        return total_s

    def assess(self, ecg: Ecg) -> dict[str, Bools]:
        with self.blamed("quality"):
            masks = {str(k): np.asarray(v) for k, v in self._methods["quality"].assess(ecg).items()}
            for reason, mask in masks.items():
                require(mask.dtype == bool, f"the mask {reason!r} must be boolean")
                shaped(mask, ecg.mv.shape, f"the mask {reason!r}")
            return masks

    def detect(self, ecg: Ecg) -> Ints:
        with self.blamed("qrs"):
            sample = whole_numbers(self._methods["qrs"].detect(ecg), "beats")
            require((np.diff(sample) > 0).all(), "beats must rise")
            require(((sample >= 0) & (sample < ecg.sample_count)).all(), "a beat is off the piece")
            return sample

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        with self.blamed("labels"):
            features = np.asarray(self._methods["labels"].describe(ecg, beats))
            require(features.shape[:1] == (len(beats),), "features must have one row a beat")
            return features

    def label(self, beats: Beats, features: Floats) -> Labels:
        # Nothing else runs meanwhile, and the method may use threads of its own.
        with self.blamed("labels", time.process_time):
            found = typed(self._methods["labels"].label(beats, features), Labels)
            label = shaped(np.asarray(found.label, np.str_), (len(beats),), "labels")
            require(np.isin(label, [*LABELS]).all(), f"labels must be of {' '.join(LABELS)}")
            group = shaped(whole_numbers(found.group, "groups"), (len(beats),), "groups")
            require((group >= -1).all(), "groups must count from 0, or be -1")
            if group.max(initial=0) > len(beats) + _SPARE_GROUPS:
                group = np.unique(np.append(-1, group), return_inverse=True)[1][1:] - 1
            paced = shaped(np.asarray(found.paced, bool), (len(beats),), "paced")
            require((label[paced] == "Q").all(), "a paced beat must be labelled Q")
            return Labels(label.astype("U1"), group, paced)

    def scan(self, slot: str, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        with self.blamed(slot):
            features = np.asarray(self._methods[slot].scan(ecg, beats, sample))
            require(features.shape[:1] == (len(sample),), "a scan must have one row a sample")
            require(features.dtype.kind in "fiub", "a scan must be of numbers")
            return features

    def find_rhythm(self, slot: str, rhythm: Rhythm) -> tuple[Finding, ...]:
        with self.blamed(slot):
            method = self._methods[slot]
            return tuple(checked_finding(one, method.kinds, rhythm) for one in method.find(rhythm))

    def describe_span(self, slot: str, rhythm: Rhythm, bare: Finding) -> Finding:
        """The span is the reviewer's, whatever the method says."""
        with self.blamed(slot):
            method = self._methods[slot]
            found = checked_finding(method.describe(rhythm, bare), method.kinds, rhythm)
            return replace(found, kind=bare.kind, start_s=bare.start_s, end_s=bare.end_s)

    def measure_whole(self, slot: str, analysis: Analysis) -> tuple[Measurement, ...]:
        with self.blamed(slot):
            return tuple(map(checked_measurement, self._methods[slot].measure(analysis)))

    def level(self, ecg: Ecg, beats: Beats) -> Floats:
        """The signal less its baseline; `ecg.mv` itself when that is zero."""
        with self.blamed("baseline"):
            wander_mv = checked_signal(self._methods["baseline"].estimate(ecg, beats), ecg)
            return ecg.mv - wander_mv if any(map(np.any, wander_mv)) else ecg.mv

    def clean(self, ecg: Ecg) -> Floats:
        with self.blamed("denoise"):
            return checked_signal(self._methods["denoise"].clean(ecg), ecg)

    def delineate(self, ecg: Ecg, beats: Beats) -> Waves:
        with self.blamed("waves"):
            found = typed(self._methods["waves"].delineate(ecg, beats), Waves).arrays()
            return Waves(
                **{name: checked_offsets(s, ecg, beats, name) for name, s in found.items()}
            )

    def measure(self, ecg: Ecg, beats: Beats, waves: Waves) -> StLevels:
        with self.blamed("st"):
            found = typed(self._methods["st"].measure(ecg, beats, waves), StLevels)
            level_uv = np.array(found.level_uv, np.float32)
            shaped(level_uv, (ecg.lead_count, len(beats)), "level_uv")
            require(not np.isinf(level_uv).any(), "level_uv must be finite or NaN")
            return StLevels(level_uv, checked_offsets(found.point_s, ecg, beats, "point_s"))

    def classify(self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels) -> Shapes:
        with self.blamed("shape"):
            names = np.asarray(self._methods["shape"].classify(ecg, beats, waves, st))
            require(names.dtype.kind == "U" or not names.size, "shapes must be text")
            return Shapes.of(shaped(names.astype(np.str_), (ecg.lead_count, len(beats)), "shapes"))

    def find(self, trend: Trend, duration_s: float) -> StFindings:
        with self.blamed("episodes"):
            found = typed(self._methods["episodes"].find(trend), StFindings)
            reference_uv = np.asarray(found.reference_uv, np.float32)
            shaped(reference_uv, trend.st_uv.shape, "reference_uv")
            leads = range(len(trend.st_uv))
            return StFindings(
                reference_uv=reference_uv,
                episodes=tuple(
                    checked_episode(episode, leads, duration_s) for episode in found.episodes
                ),
                set_aside=tuple(
                    replace(checked_episode(aside, leads, duration_s), reason=str(aside.reason))
                    for aside in found.set_aside
                ),
                shifts=tuple(checked_shift(shift, leads) for shift in found.shifts),
                reference_s=found.reference_s and (*map(float, found.reference_s),),
            )

    def explain(self, stage: str, *arguments: object) -> Explanation | None:
        with self.blamed(stage):
            if (found := self._methods[stage].explain(*arguments)) is None:
                return None
            return Explanation(
                str(typed(found, Explanation).text), tuple(map(checked_panel, found.panels))
            )
