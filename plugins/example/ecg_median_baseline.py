"""A baseline method for ECG Workstation: two running medians."""

import numpy as np

import workstation as ws


class TwoMedians(ws.BaselineMethod):
    """A short running median removes the QRS and P waves, and a longer one the T wave."""

    name = "two-medians"
    version = "1"

    qrs_s: float = ws.parameter(0.2, "The first median's width", unit="s", low=0.1, high=0.4)
    t_s: float = ws.parameter(0.6, "The second median's width", unit="s", low=0.4, high=2.0)

    @property
    def margin_s(self) -> float:
        return self.qrs_s + self.t_s

    def estimate(self, ecg: ws.Ecg, beats: ws.Beats) -> ws.Floats:
        from scipy.ndimage import median_filter

        wander_mv = ecg.mv
        for width_s in (self.qrs_s, self.t_s):
            size = ecg.samples(width_s) | 1
            wander_mv = np.array([median_filter(lead, size, mode="nearest") for lead in wander_mv])
        return wander_mv

    def explain(self, ecg: ws.Ecg, beats: ws.Beats, focus: ws.Focus) -> ws.Explanation:
        time_s = ecg.time_s(np.arange(ecg.sample_count))
        signal = ws.Curve("ECG", time_s, ecg.mv[focus.lead])
        wander = ws.Curve("Baseline", time_s, self.estimate(ecg, beats)[focus.lead])
        text = f"Waves narrower than {500 * self.t_s:.0f} ms are left out of the baseline."
        return ws.Explanation(text, (ws.Panel("Two medians", (signal, wander), "mV"),))


@ws.hookimpl
def ecg_baseline_methods() -> list[type[ws.BaselineMethod]]:
    return [TwoMedians]
