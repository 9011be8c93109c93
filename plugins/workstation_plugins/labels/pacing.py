"""Which beats a pacemaker made.

A spike alone proves little: at 128 Hz the R wave of a bundle branch block is one sample too. So a
shape is paced when its beats have a spike in one place, it is wide, and a third sign agrees.
"""

import numpy as np

from workstation import Bools, Floats
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import Forms
from workstation_plugins.labels.parts import in_parts
from workstation_plugins.labels.spikes import NEAR_S
from workstation_plugins.labels.traits import bluntness_s, p_wave_mv

_SPIKE_MV, _SPIKE_OVER_STEP = 0.12, 0.4
_ONE_PLACE_S = 0.025
_APART_S = 0.06
_WIDE_S, _PLAINLY_WIDE_S, _VERY_WIDE_S = 0.019, 0.026, 0.03
"""Bluntness. A normal QRS has about 15 ms."""
_FEWEST_BEATS, _FEWEST_TIMED_BEATS = 3, 8
_FUSED_S = 0.023
_CLOCKWORK = 0.035
_RESTING_RR_S = (0.6, 1.5)
_NO_P_SHARE = 0.025


def paced_groups(features: Features, forms: Forms, rr_s: Floats, on_time: Bools) -> Bools:
    size_mv, lead_s = forms.typical.spike_mv, forms.typical.spike_lead_s
    blunt_s = forms.bluntness_s[:, None]
    spiked = size_mv > _SPIKE_MV
    # A spike long before a beat is more often the atrium's, and the beat a conducted one.
    spiked &= blunt_s > np.where(lead_s > NEAR_S, _VERY_WIDE_S, _WIDE_S)
    if not spiked.any():
        return np.zeros(len(spiked), bool)
    for group in np.flatnonzero(spiked.any(axis=1)).tolist():
        slip_s = np.abs(features[forms.members[group]].spike_lead_s - lead_s[group])
        spiked[group] &= np.median(slip_s, axis=0) < _ONE_PLACE_S

    steepest_mv = np.abs(np.diff(forms.qrs_mv)).max(axis=2)
    brief = forms.typical.brief_mv > np.maximum(_SPIKE_MV, _SPIKE_OVER_STEP * steepest_mv)
    apart = lead_s > _APART_S
    driven = _keeps_own_time(forms, rr_s)[:, None]
    # A ventricular ectopic can start sharply and keep one interval too, but it comes early.
    agrees = brief | ((apart | driven) & on_time[:, None] & (blunt_s > _PLAINLY_WIDE_S))
    paced = (spiked & agrees).any(axis=1) & (forms.kin_count >= _FEWEST_BEATS)

    # The spike may fall between two samples, and be lost from some beats of a paced shape.
    # Early beats of a like shape are ectopics, and say nothing about that.
    kin_count = forms.is_kin @ (forms.count * (paced | on_time))
    kin_paced = forms.is_kin @ (forms.count * paced) > kin_count / 2
    kin_paced &= (forms.bluntness_s > _FUSED_S) | (size_mv > _SPIKE_MV).any(axis=1)
    return paced | (kin_paced & on_time)


def paced_beats(features: Features, forms: Forms, groups: Bools) -> Bools:
    """Those of the paced groups, and wide beats of any other shape that follow the same spike."""
    paced = forms.of_beats(groups)
    if not groups.any():
        return paced
    known = forms.typical[np.flatnonzero(groups)]
    size_mv, lead_s = known.spike_mv[:, None], known.spike_lead_s[:, None]
    spiked = np.flatnonzero(~paced & (features.spike_mv > _SPIKE_MV).any(axis=1))
    for part in in_parts(len(spiked)):
        others = features[spiked[part]]
        alike = (others.spike_mv > size_mv / 2) & (size_mv > _SPIKE_MV)
        alike &= np.abs(others.spike_lead_s - lead_s) < _ONE_PLACE_S
        alike &= (others.brief_mv > _SPIKE_MV) | (lead_s > _APART_S)
        wide = bluntness_s(others.qrs_mv, forms.ruler.lead_weights) > _PLAINLY_WIDE_S
        paced[spiked[part]] = alike.any(axis=(0, 2)) & wide
    return paced


def _keeps_own_time(forms: Forms, rr_s: Floats) -> Bools:
    """The groups that come at one resting rate, with no P wave to set it."""
    interval_s = forms.medians(rr_s)
    steady = forms.medians(np.abs(rr_s / interval_s[forms.group] - 1)) < _CLOCKWORK
    resting = (interval_s > _RESTING_RR_S[0]) & (interval_s < _RESTING_RR_S[1])
    p_mv = p_wave_mv(forms.trace_mv, 0.04).std(axis=2).max(axis=1)
    no_p = p_mv < _NO_P_SHARE * forms.qrs_mv.std(axis=2).max(axis=1)
    return steady & resting & no_p & (forms.count >= _FEWEST_TIMED_BEATS)
