"""The reviewer's beats and unreadable spans, laid over the detected ones."""

from collections.abc import Sequence

import numpy as np

from workstation.model.arrays import Bools, Ints, nearest
from workstation.model.beats import SAME_BEAT_S, Beats, StLevels, has_label, intervals_s
from workstation.model.recording import Recording
from workstation.model.spans import MARKED, Spans, overlaps
from workstation.review import corrections as c
from workstation.review.beat_steps import DELETE, GROUP, PLACE, BeatSteps


def edited_spans(recording: Recording, found: Spans, edits: Sequence[c.MarkSpan]) -> Spans:
    spans = found
    marked: list[tuple[int, int, int]] = []

    def with_marked() -> Spans:
        lead, start, stop = np.array(marked, np.int64).reshape(-1, 3).T
        marked.clear()
        return Spans.joined([spans, Spans(lead, start, stop, np.full(len(lead), MARKED))])

    for edit in edits:
        start, stop = recording.sample_at(edit.start_s), recording.sample_at(edit.end_s)
        for lead in map(recording.lead_on, edit.channels):
            if lead is None or start >= stop:
                continue
            if edit.readable:
                spans = with_marked().without(lead, start, stop)
            else:
                marked.append((lead, start, stop))
    return with_marked().merged() if edits else found


def edited_beats(
    recording: Recording, found: Beats, edits: BeatSteps, unreadable: Spans, samples: range | None
) -> tuple[Beats, Bools]:
    """The beats of a stretch or of all, and which of them the reviewer has placed or labelled."""
    time_s, action, new_label = edits.columns()
    if samples is None and not len(time_s) and MARKED not in unreadable.reason:
        return found, np.zeros(len(found), bool)
    samples = range(recording.sample_count) if samples is None else samples
    wanted = np.clip(np.rint(time_s * recording.fs_hz), 0, recording.sample_count - 1)
    near = np.flatnonzero((wanted >= samples.start) & (wanted < samples.stop))
    wanted, action, new_label = wanted[near].astype(np.int64), action[near], new_label[near]
    first_new_group = found.group.max(initial=-1) + 1 if (action >= GROUP).any() else 0
    found = found[slice(*found.sample.searchsorted([samples.start, samples.stop]))]
    unreadable = unreadable.within(samples.start, samples.stop)
    reach = SAME_BEAT_S * recording.fs_hz
    slot, sample = _slots(_moved(found.sample, wanted[action == PLACE], reach), wanted, reach)
    extra = len(sample) - len(found)
    present = np.arange(len(sample)) < len(found)
    label = np.append(found.label, np.full(extra, "Q"))
    group = np.append(found.group, np.full(extra, -1))
    corrected = np.zeros(len(sample), bool)

    def last(among: Bools) -> tuple[Ints, Ints]:
        steps = np.flatnonzero(among)[::-1]
        slots, first = np.unique(slot[steps], return_index=True)
        return slots, steps[first]

    slots, steps = last(action <= DELETE)
    present[slots] = corrected[slots] = action[steps] != DELETE
    label[slots] = new_label[steps]
    slots, steps = last(action == PLACE)
    sample[slots] = wanted[steps]
    slots, steps = last(action >= GROUP)
    group[slots] = first_new_group + action[steps] - GROUP

    lead_count = len(recording.leads)
    by_reviewer = unreadable[unreadable.reason == MARKED]
    marked = by_reviewer.covered_in_any()
    hidden = unreadable.covered_in_all(lead_count)
    if len(by_reviewer):
        present &= ~(overlaps(marked, sample, sample + 1) & overlaps(hidden, sample, sample + 1))
    rows = np.flatnonzero(present)
    if (np.diff(sample[rows]) <= 0).any():
        rows = rows[np.unique(sample[rows], return_index=True)[1]]
    rr_s = intervals_s(sample[rows], recording.fs_hz, hidden)
    paced = np.append(found.paced, np.zeros(extra, bool)) & has_label(label, "Q")
    return Beats(sample[rows], label[rows], group[rows], rr_s, paced[rows]), corrected[rows]


def edited_levels(
    recording: Recording, beats: Beats, st: StLevels, edits: Sequence[c.SetLevels]
) -> tuple[StLevels, int]:
    """The levels, and how many were replaced. One that cannot be measured stays blank."""
    if not edits or not len(beats):
        return st, 0
    time_s = beats.sample / recording.fs_hz
    taken_uv = np.full_like(st.level_uv, np.nan)
    for edit in edits:
        if (lead := recording.lead_on(edit.channel)) is not None:
            rows = nearest(time_s, np.array(edit.times_s))
            near = np.abs(time_s[rows] - edit.times_s) <= SAME_BEAT_S
            taken_uv[lead, rows[near]] = np.array(edit.levels_uv)[near]
    taken = ~np.isnan(taken_uv + st.level_uv)
    return StLevels(np.where(taken, taken_uv, st.level_uv), st.point_s), int(taken.sum())


def _moved(found: Ints, placed: Ints, reach: float) -> Ints:
    """Each beat where it was last put, so that an edit on its far side means another beat."""
    slot, sample = _slots(found, placed, reach)
    slots, last = np.unique(slot[::-1], return_index=True)
    sample[slots] = placed[::-1][last]
    return sample[: len(found)]


def _slots(found: Ints, wanted: Ints, reach: float) -> tuple[Ints, Ints]:
    """The beat that each edit means, and every beat's sample: the found ones, then the others."""
    slot: Ints = np.zeros(len(wanted), np.int64)
    orphan = np.ones(len(wanted), bool)
    if len(found):
        slot = nearest(found, wanted)
        orphan = np.abs(found[slot] - wanted) > reach
    others: list[int] = []
    for sample in np.unique(wanted[orphan]).tolist():
        if not others or sample - others[-1] > reach:
            others.append(sample)
    slot[orphan] = len(found) + np.searchsorted(others, wanted[orphan], side="right") - 1
    return slot, np.append(found, np.array(others, np.int64))
