"""What holds for every method of the four stages, and for each of their options."""

from dataclasses import replace

import numpy as np
import pytest

from workstation import BaselineMethod, DenoiseMethod, Focus, WavesMethod, check_method
from workstation.pipeline.pieces import beats_in
from workstation.synthetic import Ectopic, Pause, synthesise
from workstation_plugins import baseline, denoise, st, waves

OPTIONS = [
    baseline.WaveletAdaptiveFilter(smooth=True),
    baseline.MorphologyPair(follow_rate=True),
    baseline.Highpass(order=4, zero_phase=True),
    denoise.WaveletThreshold(wavelet="sym4"),
]
METHODS = [
    *(method() for method in baseline.ecg_baseline_methods()),
    *(method() for method in denoise.ecg_denoise_methods()),
    *(method() for method in waves.ecg_waves_methods()),
    *(method() for method in st.ecg_st_methods()),
    *OPTIONS,
]
every_method = pytest.mark.parametrize("method", METHODS, ids=repr)


def arguments(method, ecg, beats, marks):
    if isinstance(method, DenoiseMethod):
        return (ecg,)
    return (ecg, beats) if isinstance(method, BaselineMethod | WavesMethod) else (ecg, beats, marks)


def answer(method, ecg, beats, marks):
    """An array whose last axis is samples or beats, in µV or in ms."""
    given = arguments(method, ecg, beats, marks)
    if isinstance(method, BaselineMethod):
        return 1000 * method.estimate(*given)
    if isinstance(method, DenoiseMethod):
        return 1000 * method.clean(*given)
    if isinstance(method, WavesMethod):
        return 1000 * np.vstack(list(method.delineate(*given).arrays().values()))
    return method.measure(*given).level_uv


def is_filter(method):
    return isinstance(method, BaselineMethod | DenoiseMethod)


@pytest.fixture(scope="module")
def made():
    return synthesise(
        160,
        fs_hz=360,
        rate_bpm=[(0, 50), (160, 130)],
        ectopics=[Ectopic(time_s=68), Ectopic(time_s=86, count=12)],
        pauses=[Pause(time_s=76, duration_s=4)],
        wander_mv=0.4,
        muscle_uv=20,
        mains_uv=80,
        mains_hz=50.1,
    )


@every_method
def test_a_cut_does_not_show(method, made):
    """Beside a pause, a ventricular run and drifting hum, which reach farthest."""
    first, last, margin = 25_013, 32_411, made.ecg.samples(method.margin_s)
    cut = slice(first - margin, last + margin)
    piece = replace(made.ecg, mv=made.mv[:, cut], usable=made.ecg.usable[:, cut], start=cut.start)
    rows, beats = beats_in(piece, made.beats)
    whole = answer(method, made.ecg, made.beats, made.waves)
    part = answer(method, piece, beats, made.waves[rows])
    at = np.arange(cut.start, cut.stop) if is_filter(method) else made.beats.sample[rows]
    kept = (at >= first) & (at < last)
    expected = whole[:, cut if is_filter(method) else rows]
    np.testing.assert_allclose(part[:, kept], expected[:, kept], atol=0.05)


@pytest.mark.parametrize("method", OPTIONS, ids=repr)
def test_an_option_keeps_the_contract(method):
    check_method(method)


@every_method
def test_it_explains_itself(method, made):
    given = arguments(method, made.ecg, made.beats, made.waves)
    explanation = method.explain(*given, Focus(time_s=40, lead=1))
    if method.name == "none":
        assert explanation is None
        return
    assert explanation.text.endswith(".")
    assert "nan" not in explanation.text
    curves = [curve for panel in explanation.panels for curve in panel.curves]
    assert len(curves) >= 3
    for curve in curves:
        assert len(curve.x) == len(curve.y) > 0
        assert np.isfinite([curve.x, curve.y]).all()
