from dataclasses import replace

import numpy as np
import pytest

from workstation import Focus
from workstation.synthetic import synthesise
from workstation_plugins.denoise import Mains, WaveletThreshold, mains


def left_uv(method, made):
    return 1000 * (method.clean(made.ecg) - made.clean_mv)


@pytest.mark.parametrize("fs_hz", [128, 250, 360, 1000, 2000])
@pytest.mark.parametrize("mains_hz", [50, 60, 49.6, 60.3])
def test_hum_is_found_and_removed(fs_hz, mains_hz):
    made = synthesise(20, fs_hz=fs_hz, mains_uv=200, mains_hz=mains_hz)
    assert left_uv(Mains(), made).std() < 10


def test_hum_that_swells_is_followed():
    made = synthesise(60, mains_uv=[(0, 50), (30, 400), (60, 50)])
    assert left_uv(Mains(), made).std() < 4


def test_a_harmonic_goes_too():
    made = synthesise(20, fs_hz=500, mains_uv=200)
    third_mv = 0.06 * np.sin(2 * np.pi * 150 * np.arange(10_000) / 500)
    assert left_uv(Mains(), replace(made, mv=made.mv + third_mv)).std() < 3


@pytest.mark.parametrize("fs_hz", [100, 128, 360])
@pytest.mark.parametrize("rate_bpm", [60, 200])
def test_a_signal_without_hum_is_returned_itself(fs_hz, rate_bpm):
    """So it is not stored twice. At a fixed rate, the QRS has a harmonic at 50 and at 60 Hz."""
    ecg = synthesise(60, fs_hz=fs_hz, rate_bpm=rate_bpm, variability=0, muscle_uv=60).ecg
    assert Mains().clean(ecg) is ecg.mv


def test_only_the_chosen_frequency_is_looked_for():
    ecg = synthesise(20, mains_uv=200, mains_hz=60).ecg
    assert Mains(frequency="50").clean(ecg) is ecg.mv
    assert Mains(frequency="60").clean(ecg) is not ecg.mv


def test_the_explanation_names_the_hum():
    ecg = synthesise(20, leads=["V5"], mains_uv=200, mains_hz=60).ecg
    assert "200 µV at 60 Hz" in Mains().explain(ecg, Focus(10)).text


def test_no_hum_is_drawn_into_a_lead_that_has_none():
    made = synthesise(20, mains_uv=300)
    ecg = replace(made.ecg, mv=np.stack([made.mv[0], made.clean_mv[1]]))
    np.testing.assert_array_equal(Mains().clean(ecg)[1], ecg.mv[1])


@pytest.mark.parametrize("wavelet", ["haar", "sym4"])
@pytest.mark.parametrize("fs_hz", [250, 360, 1000])
def test_thresholding_lowers_muscle_noise_and_keeps_the_r_wave(wavelet, fs_hz):
    made = synthesise(30, fs_hz=fs_hz, muscle_uv=50)
    left = left_uv(WaveletThreshold(wavelet=wavelet), made)
    assert left.std() < 35
    r_uv = 1000 * made.clean_mv[:, made.beats.sample].mean()
    assert abs(left[:, made.beats.sample].mean()) < 0.08 * r_uv


@pytest.mark.parametrize("hum_uv", [18, 24, 300])
def test_screening_passes_over_no_hum_that_would_be_removed(hum_uv, monkeypatch):
    ecg = synthesise(240, muscle_uv=5).ecg
    time_s = ecg.time_s(np.arange(ecg.sample_count))
    bursts = (abs(time_s - 40) < 15) | (abs(time_s - 200) < 3)
    ecg = replace(ecg, mv=ecg.mv + np.float32(hum_uv / 1000 * bursts * np.sin(314.5 * time_s)))
    screened = Mains().clean(ecg)
    monkeypatch.setattr(mains, "suspect_stretches", lambda ecg, *_: [slice(0, ecg.sample_count)])
    np.testing.assert_allclose(screened, Mains().clean(ecg), atol=1e-5)
    assert (screened is ecg.mv) == (hum_uv < 20)
