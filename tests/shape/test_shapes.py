from dataclasses import replace

import numpy as np
import pytest

from workstation import Beats, Ecg, Focus, StLevels, Waves
from workstation.synthetic import SHAPES, Ectopic, StEpisode, synthesise
from workstation_plugins.shape.fits import fit
from workstation_plugins.shape.reference_set import ReferenceSet
from workstation_plugins.shape.segments import PHASE
from workstation_plugins.shape.st_slope import StSlope

both_methods = pytest.mark.parametrize("method", [ReferenceSet(), StSlope()], ids=lambda m: m.name)

# Microvolts at 0, 20, 80, 140 and 200 ms after the J point; the last is the T peak.
FLAT = (-150, -150, -150, -140, 200)
FALLING = (-100, -130, -220, -200, 200)


def made_with(shape, duration_s=20, **options):
    peak_uv = 180 if shape in ("concave", "convex") else -180
    episode = StEpisode(
        start_s=-1, end_s=duration_s + 1, onset_s=0, offset_s=0, shape=shape, peak_uv=peak_uv
    )
    made = synthesise(duration_s, episodes=[episode], **options)
    return made.ecg, made.beats, made.waves, made.st


def drawn(*segments_uv, s_wave=True):
    """One lead with a beat a second, each with the given ST segment."""
    knots_ms = (0, 460, 500, 520, 540, 560, 620, 680, 740, 860)
    tail_uv = -300 if s_wave else 300
    knots_uv = [(0, 0, 1000, uv[0] + tail_uv, *uv, 0) for uv in segments_uv]
    mv = [np.interp(np.arange(1000), knots_ms, uv) for uv in knots_uv]
    ecg, count = Ecg.from_array(np.concatenate(mv) / 1000, 1000), len(segments_uv)
    sample = 500 + 1000 * np.arange(count)
    beats = Beats(sample, np.full(count, "N"), np.zeros(count, int), np.ones(count))
    waves = Waves(*(np.full((1, count), s) for s in (-0.07, -0.04, 0.04, 0.24)))
    return ecg, beats, waves, StLevels(ecg.level_uv(sample, 0.12), np.full((1, count), 0.12))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("rate_bpm", "fs_hz"), [(50, 100), (100, 360), (160, 2000)])
def test_the_reference_set_names_each_shape_through_noise(shape, rate_bpm, fs_hz):
    piece = made_with(shape, rate_bpm=rate_bpm, fs_hz=fs_hz, muscle_uv=20)
    assert np.mean(ReferenceSet().classify(*piece)[0] == shape) >= 0.9


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "negative-t"])
def test_the_bedside_rule_names_each_shape_that_it_has(shape):
    assert np.mean(StSlope().classify(*made_with(shape, muscle_uv=20))[0] == shape) >= 0.9


@both_methods
@pytest.mark.parametrize(
    ("segment_uv", "s_wave", "name"),
    [
        pytest.param(FLAT, False, "horizontal", id="flat depression without an S wave"),
        pytest.param((-160, -120, 10, 250, 500), True, "upsloping", id="above zero by J + 80"),
        pytest.param((300, 170, 165, 140, -30), False, "convex", id="slurred J, inverted T"),
        pytest.param((-60, 40, 110, 200, 370), True, "concave", id="J on the S wave's upstroke"),
        pytest.param((200, 220, 280, 340, 400), True, "convex", id="straight elevation"),
    ],
)
def test_shapes_that_real_episodes_show(method, segment_uv, s_wave, name):
    assert set(method.classify(*drawn(*[segment_uv] * 5, s_wave=s_wave))[0]) == {name}


def test_a_depression_that_humps_before_an_inverted_t_wave_is_not_upsloping():
    piece = drawn(*[(-300, -280, -200, -380, -500)] * 5)
    assert set(ReferenceSet().classify(*piece)[0]) == {"negative-t"}


def test_the_papers_table_alone_has_no_row_for_a_flat_depression_without_an_s_wave():
    piece = drawn(*[FLAT] * 5, s_wave=False)
    assert set(ReferenceSet(additions=False).classify(*piece)[0]) == {"x"}


@both_methods
def test_a_shape_counts_once_three_beats_in_a_row_have_it(method):
    piece = drawn(FALLING, *[FLAT] * 3, *[FALLING] * 2, *[FLAT] * 3, *[FALLING] * 3)
    names = replace(method, average_s=0).classify(*piece)[0].tolist()
    assert names == ["", *["horizontal"] * 8, *["downsloping"] * 3]


def test_joints_move_away_from_noise_and_give_way_to_one_piece():
    smooth_uv = 100 * PHASE**2
    spiked_uv, rough_uv = smooth_uv.copy(), smooth_uv + 60 * (-1) ** np.arange(len(PHASE))
    spiked_uv[18] += 300
    fits = fit(np.array([smooth_uv, spiked_uv, rough_uv]), piece_degree=3, quiet_uv=15)
    assert fits.joints.tolist() == [[16, 32], [12, 32], [0, 0]]
    assert fits.uv[0] == pytest.approx(smooth_uv, abs=1e-6)
    assert fits.uv[2] == pytest.approx(np.polynomial.Polynomial.fit(PHASE, rough_uv, 9)(PHASE))


@both_methods
def test_ectopic_beats_and_unmeasured_beats_have_no_shape(method):
    ecg, beats, waves, st = made_with("horizontal", ectopics=[Ectopic(time_s=10)])
    level_uv = st.level_uv.copy()
    level_uv[0, 4] = np.nan
    names = method.classify(ecg, beats, waves, replace(st, level_uv=level_uv))[0]
    (ectopic,) = np.flatnonzero(beats.label == "V")
    assert np.flatnonzero(names == "").tolist() == [4, ectopic]


@both_methods
@pytest.mark.parametrize("count", [0, 1, 2])
def test_too_few_beats_have_no_shape(method, count):
    ecg, *columns = made_with("horizontal", 5)
    few = [table[:count] for table in columns]
    assert method.classify(ecg, *few).tolist() == [[""] * count] * 2
    assert method.explain(ecg, *few, Focus(1)).text


@both_methods
def test_a_cut_does_not_show(method):
    ecg, beats, waves, st = made_with("horizontal", 90, muscle_uv=150)
    start = ecg.samples(30)
    kept = beats.sample >= start
    piece = replace(ecg, mv=ecg.mv[:, start:], usable=ecg.usable[:, start:], start=start)
    moved = replace(beats[kept], sample=beats.sample[kept] - start)
    inner = moved.sample >= ecg.samples(method.margin_s)
    whole = method.classify(ecg, beats, waves, st)[:, kept][:, inner]
    assert len(set(whole[0])) > 1
    assert (method.classify(piece, moved, waves[kept], st[kept])[:, inner] == whole).all()


def test_the_explanation_shows_the_four_signs_beside_the_reference_shape():
    why = ReferenceSet().explain(*made_with("downsloping"), Focus(10))
    fitted, reference = why.panels
    signs = [curve.name for curve in fitted.curves if curve.style == "points"]
    assert signs == ["sign 1: +", "sign 2: −", "sign 3: 0", "sign 4: +"]
    assert reference.title == "Reference shape: downsloping"


def test_the_bedside_rule_explains_with_the_slope():
    assert "-1.5 mV/s: downsloping" in StSlope().explain(*drawn(*[FALLING] * 5), Focus(2)).text
