"""Noise has peaks too. But a heart repeats its shape and size, keeps time, and rests."""

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.qrs.multilead.candidates import Candidates
from workstation_plugins.qrs.multilead.channels import Channels

_NEARBY_S, _CLOSE_S = 12.0, 2.0
_REPEATING, _SIMILAR = 0.72, 0.55
_RESTING, _STANDING_OUT = 0.42, 0.52
_EVEN = 0.12
_ONE_SIZE = 0.13
_CRISP = 0.56


def are_noise(channels: Channels, candidates: Candidates, train: Ints) -> Bools:
    """For each candidate of the train, judged by the medians over those around it."""
    columns, blend = candidates.column[train], candidates.blend[train]
    readable, noise = channels.are_readable(columns), blend.noise / blend.height
    # The median noise can be high only near a noisy peak.
    noisy, reach = columns[noise >= _RESTING], channels.envelopes.count(_NEARBY_S + 1)
    suspect = ~readable | (
        noisy.searchsorted(columns + reach) > noisy.searchsorted(columns - reach)
    )

    def nearby(values: Floats, reach_s: float = _NEARBY_S) -> Floats:
        return channels.typical(values, columns, reach_s, columns[suspect])

    if suspect.any():
        suspect[suspect] = ~readable[suspect] | (nearby(noise) >= _RESTING)
    if not suspect.any():
        return suspect
    change = np.full(len(train), np.nan)
    change[1:-1] = np.abs(np.diff(np.log(np.diff(candidates.time_s[train]))))
    even = nearby(change) < _EVEN
    likeness = candidates.likeness[train]
    repeating, similar_here = nearby(likeness) > _REPEATING, nearby(likeness, _CLOSE_S) > _SIMILAR
    one_size = nearby(np.abs(np.log(candidates.sharpness[train]))) < _ONE_SIZE
    sharp_mv, broad_mv = channels.envelopes_mv(columns)
    crisp = nearby((blend.lead_weights * sharp_mv / (broad_mv + 1e-6)).sum(axis=0)) > _CRISP
    brief = nearby(np.where(readable, 1.0, 0.0)) > 0
    # A beat dropped from a readable stretch would make a pause, so there one sign is enough, even
    # the smoothness of a chaotic ventricular rhythm.
    # Elsewhere most are needed, since the jerks of a loose electrode stand out and are alike too.
    standing_out = nearby(noise) < _STANDING_OUT
    suspect[suspect] = ~np.where(
        readable[suspect],
        repeating | (even & similar_here) | ~crisp,
        repeating & similar_here & standing_out & (even | one_size | crisp | brief),
    )
    return suspect
