"""What a plugin can pass to the C through the public API is refused or answered, never overrun."""

from dataclasses import replace

import numpy as np
import pytest

from workstation import Ecg, Focus, Labels, LabelsMethod, Rhythm
from workstation.model.spans import Spans
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.registry import registry
from workstation.synthetic import Pause, synthesise

MADE = synthesise(12, pauses=[Pause(time_s=6)])
ECG, BEATS = MADE.ecg, MADE.beats
EMPTY = Ecg.from_array(np.empty((2, 0)), ECG.fs_hz)
STEPS = np.arange(125, ECG.sample_count, 250)


def method(stage, name):
    return registry().methods(stage)[name]()


@pytest.mark.parametrize("usable", [ECG.usable[:, :100], ECG.usable[:1], ECG.usable.T])
@pytest.mark.parametrize(
    "call",
    [
        lambda ecg: method("quality", "rules").assess(ecg),
        lambda ecg: method("qrs", "multilead").detect(ecg),
        lambda ecg: method("rhythm", "af").scan(ecg, BEATS, STEPS),
        lambda ecg: method("rhythm", "block").scan(ecg, BEATS, STEPS),
        lambda ecg: method("denoise", "mains").clean(ecg),
        lambda ecg: method("waves", "median-beat").delineate(ecg, BEATS),
    ],
)
def test_a_mask_of_another_shape_is_refused(call, usable):
    with pytest.raises(ValueError, match=r"usable must have the shape \(2, 3000\)"):
        call(replace(ECG, usable=usable))


@pytest.mark.parametrize(
    ("ecg", "beats"), [(EMPTY, BEATS), (ECG, replace(BEATS, sample=BEATS.sample[:1]))]
)
def test_beats_without_their_samples_are_refused(ecg, beats):
    with pytest.raises(ValueError, match="Beats need a signal"):
        method("waves", "median-beat").delineate(ecg, beats)


def test_nothing_is_marked_in_an_empty_signal():
    masks = method("quality", "rules").assess(EMPTY)
    assert [mask.shape for mask in masks.values()] == [(2, 0)] * 3


def test_levels_take_one_sample_a_beat():
    with pytest.raises(ValueError, match="one for each beat"):
        ECG.level_uv(np.full((2, 2), 100), 0.1)


def test_windows_are_cut_around_samples_of_any_shape():
    windows = ECG.around(np.full((1,) * 5, 100), 0.004, 0.004)
    assert np.array_equal(windows[:, 0, 0, 0, 0, 0], ECG.mv[:, 99:102])


@pytest.mark.parametrize(
    ("given", "kept"), [([2**62, -1, 7, 2**62], [1, -1, 0, 1]), ([900, -1, 7, 7], [900, -1, 7, 7])]
)
def test_only_outsize_group_numbers_are_made_small(given, kept):
    class Hashed(LabelsMethod):
        name = "hashed"

        def label(self, beats, features):
            return Labels(beats.label, np.array(given))

    calls = Calls(Pipeline.load().with_method("labels", Hashed()))
    assert calls.label(BEATS[:4], np.empty((4, 0))).group.tolist() == kept


@pytest.mark.parametrize("name", ["af", "block"])
def test_a_recording_shorter_than_a_step_has_nothing_to_explain(name):
    rhythm = Rhythm(
        beats=replace(BEATS[:2], sample=np.array([1, 9])),
        fs_hz=ECG.fs_hz,
        duration_s=0.04,
        lead_names=ECG.lead_names,
        unreadable=Spans.none(),
        ecg=lambda start_s, end_s: EMPTY,
        scan=np.empty((0, 12)),
        scan_s=np.empty(0),
    )
    assert method("rhythm", name).explain(rhythm, Focus(0.02, 0)) is None
