import numpy as np
import pytest

from workstation import Beats
from workstation_plugins.measurements.hrv.intervals import NormalIntervals
from workstation_plugins.measurements.hrv.method import HeartRateVariability, figures
from workstation_plugins.measurements.hrv.spectra import Spectra


def swinging(duration_s, fs_hz=1000, slow_ms=0.0):
    """Beats whose interval swings by 40 ms at 0.1 Hz and by 20 ms at 0.25 Hz."""
    time_s = [0.0]
    while time_s[-1] < duration_s:
        waves = np.sin(2 * np.pi * np.array([0.1, 0.25, 0.0007]) * time_s[-1])
        time_s.append(time_s[-1] + 0.8 + waves @ [0.04, 0.02, slow_ms / 1000])
    return np.rint(np.array(time_s) * fs_hz).astype(int)


def figures_of(sample, label=None, fs_hz=1000):
    label = np.full(len(sample), "N") if label is None else label
    beats = Beats(sample, label, np.zeros_like(sample), np.diff(sample, prepend=np.nan) / fs_hz)
    left_out, ratio = np.zeros(len(sample), bool), HeartRateVariability().largest_ratio
    normal = NormalIntervals.of(beats, sample / fs_hz, left_out, ratio)
    return figures(normal, Spectra.of(normal), fs_hz)


def test_known_swings_give_their_power():
    found = figures_of(swinging(1500))
    assert found["lf_ms2"] == pytest.approx(40**2 / 2, rel=0.03)
    assert found["hf_ms2"] == pytest.approx(20**2 / 2, rel=0.05)
    assert found["lf_hf_ratio"] == pytest.approx(4, rel=0.05)
    assert found["sdnn_ms"] == pytest.approx(np.sqrt(800 + 200), rel=0.01)
    assert found["sdann_ms"] < 1


def test_alternating_intervals_give_their_successive_differences():
    found = figures_of(np.cumsum([800, 860] * 100))
    assert (found["rmssd_ms"], found["pnn50_percent"]) == pytest.approx((60, 100))
    assert figures_of(np.cumsum([800, 850] * 100))["pnn50_percent"] == 0


def test_ectopic_and_missed_beats_leave_the_figures_alone():
    sample = swinging(1500)
    label, disturbed = np.full(len(sample), "N"), sample.copy()
    label[10::100], disturbed[10::100] = "V", sample[10::100] - 200
    kept = np.arange(len(sample)) % 200 != 50
    assert figures_of(disturbed[kept], label[kept]) == pytest.approx(
        figures_of(sample), rel=0.08, abs=0.5
    )


def test_pauses_in_a_row_are_no_sinus_intervals():
    sample = swinging(300)
    dying = np.append(sample, sample[-1] + 8000 * np.arange(1, 7))
    assert figures_of(dying) == pytest.approx(figures_of(sample), nan_ok=True)
    assert np.isnan(list(figures_of(np.array([0, 40_000, 90_000])).values())).all()


def test_the_triangular_index_does_not_depend_on_the_sampling_rate():
    rr_s = np.random.default_rng(0).normal(0.8, 0.04, 30_000)
    for fs_hz in (128, 200, 360):
        found = figures_of(np.rint(rr_s.cumsum() * fs_hz).astype(int), fs_hz=fs_hz)
        assert found["triangular_index"] == pytest.approx(np.sqrt(2 * np.pi) * 0.04 * 128, rel=0.05)


@pytest.mark.parametrize(("duration_s", "known"), [(30, 0), (90, 3), (200, 6), (1000, 7)])
def test_a_figure_needs_enough_intervals(duration_s, known):
    assert np.isfinite(list(figures_of(swinging(duration_s)).values())).sum() == known


def test_the_formulas_agree_with_neurokit():
    neurokit = pytest.importorskip("neurokit2")
    sample = swinging(3590, slow_ms=90)
    ours, time = figures_of(sample), neurokit.hrv_time(sample, sampling_rate=1000).iloc[0]
    power = neurokit.hrv_frequency(sample, sampling_rate=1000, normalize=False).iloc[0]
    assert ours["sdnn_ms"] == pytest.approx(time["HRV_SDNN"])
    assert ours["rmssd_ms"] == pytest.approx(time["HRV_RMSSD"])
    assert ours["pnn50_percent"] == pytest.approx(time["HRV_pNN50"], abs=0.01)
    assert ours["sdann_ms"] == pytest.approx(time["HRV_SDANN5"], rel=0.02)
    assert ours["triangular_index"] == pytest.approx(time["HRV_HTI"], rel=0.06)
    assert ours["lf_ms2"] == pytest.approx(power["HRV_LF"], rel=0.03)
    assert ours["hf_ms2"] == pytest.approx(power["HRV_HF"], rel=0.03)
