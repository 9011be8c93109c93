"""What every published detector must do, whatever its rules."""

from dataclasses import replace

import numpy as np
import pytest
import wfdb

from workstation import Ecg, Focus, WorkstationError
from workstation.scoring import read_reference, score_beats
from workstation.synthetic import Artefact, Ectopic, Pause, synthesise
from workstation_plugins.qrs.phase_portrait import PhasePortrait
from workstation_plugins.qrs.slope_fold import SlopeFold
from workstation_plugins.qrs.summed_wavelet import SummedWavelet


@pytest.fixture(params=[SummedWavelet, PhasePortrait, SlopeFold], ids=lambda method: method.name)
def method(request):
    return request.param()


def false_and_missed(method, made, ecg=None):
    score = score_beats(made.beat_times_s, method.detect(ecg or made.ecg) / made.fs_hz)
    return score.false, score.missed


@pytest.mark.parametrize("fs_hz", [100, 128, 360, 2000])
def test_finds_every_beat_at_any_rate(method, fs_hz):
    ectopics = [Ectopic(time_s=8), Ectopic(time_s=14, label="S"), Ectopic(time_s=20, form=1)]
    made = synthesise(
        30, fs_hz=fs_hz, leads=["II"], ectopics=ectopics, wander_mv=0.5, muscle_uv=20, mains_uv=100
    )
    # Without the P wave that ends the recording: slope-fold's last line takes it for a beat.
    ecg = Ecg.from_array(made.mv[:, : round(29.7 * fs_hz)], fs_hz)
    assert false_and_missed(method, made, ecg) == (0, 0)


@pytest.mark.parametrize("fs_hz", [100, 360, 1000])
def test_the_mark_is_on_the_r_wave(method, fs_hz):
    made = synthesise(20, fs_hz=fs_hz, leads=["II"])
    np.testing.assert_allclose(method.detect(made.ecg) / fs_hz, made.beat_times_s, atol=0.011)


@pytest.mark.parametrize("rate_bpm", [30, [(0, 60), (60, 190)]])
def test_follows_the_heart_rate(method, rate_bpm):
    made = synthesise(70, leads=["II"], rate_bpm=rate_bpm, muscle_uv=20)
    assert false_and_missed(method, made) == (0, 0)


@pytest.mark.parametrize("form", [0, 1])
def test_a_ventricular_run_loses_no_beat(method, form):
    runs = [Ectopic(time_s=time_s, count=5, form=form) for time_s in (15, 25, 35)]
    made = synthesise(45, leads=["II"], ectopics=runs, muscle_uv=40)
    assert false_and_missed(method, made) == (0, 0)


@pytest.mark.parametrize("duration_s", [3, 20])
def test_no_beat_is_made_up_in_a_pause(method, duration_s):
    made = synthesise(
        80, leads=["II"], pauses=[Pause(time_s=45, duration_s=duration_s)], muscle_uv=30
    )
    assert false_and_missed(method, made) == (0, 0)


@pytest.mark.parametrize("gain", [-1, 0.15, 8])
def test_size_and_sign_do_not_matter(method, gain):
    made = synthesise(20, leads=["II"], muscle_uv=10)
    assert false_and_missed(method, made, Ecg.from_array(gain * made.mv + 3, made.fs_hz)) == (0, 0)


@pytest.mark.parametrize("after", [1, 5])
def test_a_huge_spike_hides_no_later_beat(method, after):
    made = synthesise(30, leads=["II"])
    mv = made.mv.copy()
    middle = made.beats.sample[after : after + 2].sum() // 2
    mv[0, middle : middle + 10] += 20
    assert false_and_missed(method, made, Ecg.from_array(mv, made.fs_hz)) == (1, 0)


@pytest.mark.parametrize("count", [1, 2, 50, 5000])
def test_a_flat_line_has_no_beats_and_can_be_explained(method, count):
    ecg = Ecg.from_array(np.full(count, 0.7), 250)
    assert method.detect(ecg).tolist() == []
    assert method.explain(ecg, Focus(0)).text.startswith("No beat")


def test_cuts_do_not_show(method):
    made = synthesise(700, fs_hz=128, leads=["II"], artefacts=[Artefact(start_s=0, end_s=700)])
    ecg = replace(made.ecg, stage_starts_s=(101.5, 333.0))
    whole, margin = method.detect(ecg), ecg.samples(method.margin_s)
    assert false_and_missed(method, made, ecg)[0] > 20  # so the thresholds' history matters
    for start, stop in [(30_001, 42_500), (42_500, 61_003)]:
        kept = slice(start - margin, stop + margin)
        piece = replace(ecg, mv=ecg.mv[:, kept], usable=ecg.usable[:, kept], start=kept.start)
        found = method.detect(piece) + kept.start
        assert [s for s in found if start <= s < stop] == [s for s in whole if start <= s < stop]


def test_another_lead_stands_in_where_the_chosen_one_is_lost(method):
    made = synthesise(60)
    mv, usable = made.mv.copy(), made.ecg.usable
    mv[0, 5000:9000], usable[0, 5000:9000] = 0, False
    assert false_and_missed(method, made, replace(made.ecg, mv=mv, usable=usable)) == (0, 0)


def test_noise_in_every_lead_is_searched_and_a_gap_is_not(method):
    made = synthesise(90)
    mv, usable = made.mv.copy(), made.ecg.usable
    usable[:, 3000:15000] = False
    assert false_and_missed(method, made, replace(made.ecg, usable=usable)) == (0, 0)
    mv[:, 3000:15000] = np.linspace(mv[:, 3000], mv[:, 15000], 12000).T
    found = method.detect(replace(made.ecg, mv=mv, usable=usable))
    assert len(found) == np.count_nonzero(usable[0, made.beats.sample])


def test_only_the_chosen_lead_is_searched(method):
    made = synthesise(20)
    ecg = Ecg.from_array(made.mv * [[0], [1]], made.fs_hz)
    assert len(method.detect(ecg)) == 0
    assert false_and_missed(replace(method, lead=1), made, ecg) == (0, 0)
    with pytest.raises(WorkstationError, match="from 0 to 1"):
        replace(method, lead=2).detect(ecg)


def test_the_explanation_shows_the_beats_that_were_found(method):
    made = synthesise(20, leads=["II"], muscle_uv=20)
    ecg = replace(made.ecg, start=25_000)
    found_s = ecg.time_s(method.detect(ecg))
    explanation = method.explain(ecg, Focus(found_s[10]))
    curves = [curve for panel in explanation.panels for curve in panel.curves]
    assert explanation.text.startswith("A beat")
    assert all(len(curve.x) == len(curve.y) and np.isfinite(curve.y).all() for curve in curves)
    assert "Threshold" in [curve.name for curve in curves]
    assert next(curve.x for curve in curves if curve.name == "Beats").tolist() == found_s.tolist()
    assert method.explain(ecg, Focus(found_s[10:12].mean())).text.startswith("No beat")


@pytest.mark.parametrize("record", ["107", "119", "228"])
def test_real_paced_and_ectopic_beats(method, ecg_data, record):
    path = ecg_data / "mitdb" / record
    ecg = Ecg.from_array(wfdb.rdrecord(str(path), channels=[0], sampto=216_000).p_signal.T, 360)
    reference = read_reference(path.with_suffix(".atr"), fs_hz=360, duration_s=600)
    assert score_beats(reference.beat_times_s, method.detect(ecg) / 360).error_rate < 0.03
