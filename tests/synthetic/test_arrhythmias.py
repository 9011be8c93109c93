import numpy as np
import pytest
import wfdb

from workstation.synthetic import (
    AtrialFibrillation,
    Block,
    Ectopic,
    VentricularFlutter,
    synthesise,
    write_wfdb,
)


def between(made, start_s, end_s):
    return made.beats[(made.beat_times_s > start_s) & (made.beat_times_s < end_s)]


def p_wave_uv(made, sample):
    return made.ecg.level_uv(sample, -0.15)[0]


def test_af_is_irregular_and_has_no_p_wave():
    made = synthesise(300, arrhythmias=[AtrialFibrillation(start_s=60, end_s=300, rate_bpm=80)])
    sinus, af = between(made, 2, 59), between(made, 62, 299)
    assert af.rr_s.mean() == pytest.approx(0.75, rel=0.05)
    assert af.rr_s.std() / af.rr_s.mean() == pytest.approx(0.22, abs=0.03)
    assert np.median(p_wave_uv(made, sinus.sample)) > 100
    assert abs(np.median(p_wave_uv(made, af.sample))) < 20


def test_a_block_drops_the_qrs_and_keeps_the_p_wave():
    whole = synthesise(30, variability=0)
    made = synthesise(30, variability=0, arrhythmias=[Block(start_s=10, end_s=20)])
    dropped = np.setdiff1d(whole.beats.sample, made.beats.sample)
    assert np.array_equal(dropped, between(whole, 10, 20).sample[1::2])
    assert p_wave_uv(made, dropped) == pytest.approx(p_wave_uv(whole, dropped), abs=1)
    assert not made.mv[:, dropped].any()


def test_complete_block_has_an_escape_rhythm():
    made = synthesise(40, arrhythmias=[Block(start_s=10, end_s=30, conducted=0, escape_bpm=30)])
    assert between(made, 13, 29).rr_s == pytest.approx(2, abs=0.01)


def test_a_run_has_its_rate():
    made = synthesise(20, ectopics=[Ectopic(time_s=5, count=6, rate_bpm=120)])
    assert made.beats.rr_s[made.beats.label == "V"][1:] == pytest.approx([0.5] * 5, abs=0.01)


def test_ventricular_flutter_has_its_rate_no_beats_and_a_rhythm_note(tmp_path):
    made = synthesise(30, arrhythmias=[VentricularFlutter(start_s=10, end_s=20, rate_bpm=240)])
    assert len(between(made, 10, 20)) == 0
    assert np.abs(np.fft.rfft(made.mv[0, 2500:5000])).argmax() / 10 == pytest.approx(4, abs=0.15)
    notes = wfdb.rdann(str(write_wfdb(made, tmp_path / "made").with_suffix("")), "atr")
    rhythms = [
        (s / 250, text) for s, text in zip(notes.sample, notes.aux_note, strict=True) if text
    ]
    assert rhythms == [(0, "(N"), (10, "(VFL"), (20, "(N")]
