"""From the odds of AF at each beat to whole episodes."""

from itertools import pairwise

import numpy as np

from workstation import Floats, Rhythm

_SURE = 4.0
"""No beat's log odds count for more, so that a few beats cannot outvote many."""
_LONGEST_INTERVAL_S = 2.0
_CHANGE_COST_S = 6.0
"""The log odds times seconds that it takes to believe that the rhythm has changed."""
_LONGEST_GAP_S = 600.0
"""AF on both sides of a shorter stretch without readable beats is one episode."""
_LAPSE_SHARE = 0.1
_LONGEST_LAPSE_S = 120.0
_SINUS_LOG_ODDS = -2.5


def episodes(rhythm: Rhythm, log_odds: Floats) -> list[slice]:
    """The beats of each episode."""
    if not (log_odds > 0).any():
        return []
    time_s = rhythm.time_s
    seconds = np.nan_to_num(rhythm.beats.rr_s).clip(0, _LONGEST_INTERVAL_S)
    evidence = np.clip(log_odds, -_SURE, _SURE) * seconds
    breaks = np.flatnonzero(np.diff(time_s) > _LONGEST_GAP_S) + 1
    beatless = time_s.searchsorted([finding.start_s for finding in rhythm.underlying])
    edges = np.unique([0, *breaks, *beatless, len(time_s)]).tolist()
    found = []
    for first, stop in pairwise(edges):
        spans = _likeliest(evidence[first:stop])
        spans = _joined(spans, time_s[first:stop], log_odds[first:stop])
        found += [slice(first + start, first + end) for start, end in spans]
    return found


def _likeliest(evidence: Floats) -> list[tuple[int, int]]:
    """The spans that hold the most evidence, less a cost for each start and end (Viterbi)."""
    # The best path can change only where the evidence changes its sign.
    starts = np.append(0, np.flatnonzero(np.diff(evidence > 0)) + 1)
    leads = []
    lead = 0.0
    for total in np.add.reduceat(evidence, starts).tolist():
        lead = min(max(lead, -_CHANGE_COST_S), _CHANGE_COST_S) + total
        leads.append(lead)
    spans: list[tuple[int, int]] = []
    in_af, stop = lead > 0, len(evidence)
    for start, lead in zip(starts.tolist()[::-1], leads[::-1], strict=True):
        in_af = in_af if abs(lead) <= _CHANGE_COST_S else lead > 0
        if in_af:
            spans.append((start, spans.pop()[1] if spans and spans[-1][0] == stop else stop))
        stop = start
    return spans[::-1]


def _joined(
    spans: list[tuple[int, int]], time_s: Floats, log_odds: Floats
) -> list[tuple[int, int]]:
    """A lapse that is brief beside the AF around it does not end it, unless it is plainly sinus."""
    joined: list[tuple[int, int]] = []
    for start, stop in spans:
        while joined:
            earlier, end = joined[-1]
            lapse_s = time_s[start] - time_s[end - 1]
            whole_s = time_s[stop - 1] - time_s[earlier]
            is_sinus = np.median(log_odds[end:start]) < _SINUS_LOG_ODDS
            if is_sinus or lapse_s > min(_LAPSE_SHARE * whole_s, _LONGEST_LAPSE_S):
                break
            start = joined.pop()[0]
        joined.append((start, stop))
    return joined
