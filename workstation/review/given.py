"""What a method is given when it is asked to explain itself."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.beats import Beats, StLevels, Waves
from workstation.model.ecg import Ecg
from workstation.model.explanation import Focus
from workstation.model.rhythm import Rhythm
from workstation.model.trend import Trend
from workstation.pipeline.pieces import Feed, beats_in
from workstation.pipeline.rhythm import underlying
from workstation.pipeline.runner import Runner
from workstation.pipeline.stages import stage_of
from workstation.review.decisions import Decisions
from workstation.review.overlay import Overlay

REACH_S = 10.0

# Describing a day's beats takes seconds, and the next question is usually about the next beat.
_last_features: dict[str, Floats] = {}


@dataclass(frozen=True, eq=False)
class Given:
    """Whatever a method's `explain` may take, under the names that `Stage.given` uses."""

    runner: Runner
    analysis: Analysis
    decisions: Decisions
    slot: str
    focus: Focus

    @cached_property
    def ecg(self) -> Ecg:
        feed = self.runner.feed(self.slot)
        if stage_of(self.slot).on_a_beat:
            feed = replace(feed, unreadable=self.analysis.unreadable)
        return _around(feed, self.focus, self.runner.calls.margin_s(self.slot))

    @property
    def found_beats(self) -> Beats:
        return beats_in(self.ecg, self.runner.beats)[1]

    @property
    def beats(self) -> Beats:
        return beats_in(self.ecg, self.analysis.beats)[1]

    @property
    def waves(self) -> Waves:
        return self.analysis.waves[beats_in(self.ecg, self.analysis.beats)[0]]

    @property
    def st(self) -> StLevels:
        return self.analysis.st[beats_in(self.ecg, self.analysis.beats)[0]]

    @property
    def trend(self) -> Trend:
        return self.analysis.trend

    @property
    def unlabelled(self) -> Beats:
        return self.runner.unlabelled_beats()

    @property
    def features(self) -> Floats:
        if (features := _last_features.get(key := self.runner.keys["labels"])) is None:
            _last_features.clear()
            features = _last_features[key] = self.runner.features()
        return features.copy()

    @property
    def beat(self) -> int:
        sample = self.analysis.recording.sample_at(self.focus.time_s)
        return int(np.searchsorted(self.runner.qrs_samples, sample))

    @property
    def rhythm(self) -> Rhythm:
        """As it was before this method, and those that follow it, changed the beats."""
        analysis, methods = self.analysis, self.runner.calls.pipeline.rhythm_methods
        recording, unreadable = analysis.recording, analysis.unreadable
        before = takewhile(lambda slot: slot != self.slot, methods)
        names = {kind.name for slot in before for kind in methods[slot].kinds}
        standing = underlying((f for f in analysis.findings if f.kind in names), analysis.kinds)
        overlay = Overlay(recording, self.runner.labelled, unreadable, self.decisions)
        beats = overlay.under(standing, analysis.kinds)[0]
        return self.runner.rhythm(self.slot, beats, unreadable, standing)


def _around(feed: Feed, focus: Focus, margin_s: float) -> Ecg:
    reach_s, sample_at = REACH_S + margin_s, feed.recording.sample_at
    return feed.between(sample_at(focus.time_s - reach_s), sample_at(focus.time_s + reach_s))
