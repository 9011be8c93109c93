from collections.abc import Mapping

import numpy as np

from workstation import Bools, Curve, Ecg, Explanation, Floats, Focus, Panel, QualityMethod, runs
from workstation_plugins.bands import Series
from workstation_plugins.quality.stuck import stuck
from workstation_plugins.quality.texture import CREST_REACH, RANDOM, RESTLESS_MV_S, Texture
from workstation_plugins.running import joined, running_maximum, widened

FLAT, CLIPPING, NOISE = "flat line", "clipping", "noise"
_LONGEST_ASYSTOLE_S = 60.0
_LULL_S = 8.0
_EDGE_BLOCKS, _CALM_BLOCKS, _SUDDEN = 3, 7, 4.0
_GROUNDS = {
    FLAT: "it shows no complexes, and is perfectly still, or silent while another lead beats, or "
    "silent for over a minute",
    CLIPPING: "it is held at the limit of the recorder",
    NOISE: "it leaps, or it neither rests between beats nor repeats from one to the next",
}


class Rules(QualityMethod):
    """Marks, lead by lead, a flat line, clipping and noise too heavy to read the ST segment.

    Up to a minute of silence in every lead is left unmarked, so that asystole counts as a pause.
    """

    name = "rules"
    version = "6"

    @property
    def margin_s(self) -> float:
        return _LONGEST_ASYSTOLE_S + 10

    def assess(self, ecg: Ecg) -> Mapping[str, Bools]:
        flat, clipped = stuck(ecg)
        masks = {CLIPPING: clipped, FLAT: flat, NOISE: np.zeros_like(flat)}
        if not ecg.sample_count:
            return masks
        texture = Texture.of(ecg)
        blocks, noisy = texture.blocks, _noisy(texture)
        middles = Series.of(ecg).nearest(blocks.samples())
        readable = ecg.usable.take(middles, axis=1) & ~noisy
        readable &= ~(flat.take(middles, axis=1) | clipped.take(middles, axis=1))
        _mark(masks[FLAT], _off(texture, readable) & ~noisy, blocks.step, ecg.start)
        _mark(masks[NOISE], noisy, blocks.step, ecg.start)
        # A sample gets only the first reason that applies.
        for lead, unmarked in enumerate(ecg.usable):
            for mask in masks.values():
                if mask[lead].any():
                    mask[lead] &= unmarked
                    unmarked = unmarked ^ mask[lead]
        return masks

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        texture, lead = Texture.of(ecg), focus.lead
        sample = Series.of(ecg).nearest(focus.time_s * ecg.fs_hz)
        reason = next((r for r, mask in self.assess(ecg).items() if mask[lead, sample]), None)
        if reason:
            text = f"This lead is marked here for {reason}: {_GROUNDS[reason]}."
        elif ecg.usable[lead, sample]:
            text = "This lead can be read here: it is not flat, clipped or swamped by noise."
        else:
            text = "Nothing was recorded in this lead here."
        time_s = texture.blocks.times_s()

        def against(title: str, values: Floats, limit: float, unit: str) -> Panel:
            line = Curve("Limit", time_s, np.full(len(time_s), limit), "dashed")
            return Panel(title, (Curve(title, time_s, values[lead]), line), unit)

        return Explanation(
            text,
            (
                Panel("ECG", (Curve("ECG", Series.of(ecg).times_s(), ecg.mv[lead]),), "mV"),
                against("Movement between beats", texture.rest_mv_s, RESTLESS_MV_S, "mV/s"),
                against("Not repeated by a nearby beat", 100 * texture.novelty, 100 * RANDOM, "%"),
            ),
        )


def _noisy(texture: Texture) -> Bools:
    """Bursts of noise to their very edges, with the lulls between them."""
    if not (noisy := texture.noisy).any():
        return noisy
    noisy = widened(joined(noisy, texture.blocks.count(_LULL_S / 2)), 1)
    # Medians place the edges of a burst a little inside it, where its peaks would be beats.
    loud = _is_suddenly_loud(texture)
    for _ in range(_EDGE_BLOCKS):
        noisy |= widened(noisy, 1) & loud
    return noisy


def _off(texture: Texture, readable: Bools) -> Bools:
    """Silence that cannot be asystole: another lead is beating, or it lasts too long."""
    if not (silent := texture.silent).any():
        return silent
    silent = joined(silent, CREST_REACH)
    beating = (readable & texture.peaked & ~silent).any(axis=0)
    # Near its ends, one lead may show an asystole a moment sooner than another.
    alone = _lasting(silent & beating, 1)
    endless = _lasting(
        joined(silent | ~readable, 2 * CREST_REACH), texture.blocks.count(_LONGEST_ASYSTOLE_S / 2)
    )
    endless &= widened(silent, 2 * CREST_REACH)
    return widened(alone | endless, CREST_REACH)


def _is_suddenly_loud(texture: Texture) -> Bools:
    """The blocks that are restless, and far more so than the signal is a moment away."""
    calm_mv_s = -running_maximum(-texture.rest_mv_s, _CALM_BLOCKS)
    return texture.own_rest_mv_s > np.maximum(RESTLESS_MV_S, _SUDDEN * calm_mv_s)


def _lasting(mask: Bools, reach: int) -> Bools:
    """Only the stretches longer than twice the reach."""
    cores = ~widened(~mask, reach)
    cores[:, :reach] = cores[:, -reach:] = False
    return widened(cores, reach)


def _mark(by_sample: Bools, by_block: Bools, size: int, start: int) -> None:
    """Blocks of `size` samples count from the recording's start, and the samples from `start`."""
    for lead in np.flatnonzero(by_block.any(axis=1)):
        bounds = np.maximum(np.transpose(runs(by_block[lead])) * size - start % size, 0)
        for first, stop in bounds.tolist():
            by_sample[lead, first:stop] = True
