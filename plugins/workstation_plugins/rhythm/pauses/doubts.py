"""Why a stretch without beats may not be a pause."""

from enum import IntEnum

import numpy as np

from workstation_plugins.rhythm.pauses.silence import BEAT_LIKE, Silence

_SAME_NOISE = (0.5, 2.2)
_STEADY = 0.5
_ALIKE, _TWIN = 0.85, 0.95
_STILL = 0.15


class Doubt(IntEnum):
    NONE = 0
    ARTEFACT = 1
    NOISE_CHANGES = 2
    STUCK = 3
    DEFLECTIONS = 4
    UNREADABLE = 5

    def words(self, lead_name: str) -> str:
        return _WORDS[self].format(lead_name)


_WORDS = {
    Doubt.NONE: "",
    Doubt.ARTEFACT: "artefact at its start or within it: the leads may be loose",
    Doubt.NOISE_CHANGES: "the background noise changes: the leads may be off",
    Doubt.STUCK: "the trace is perfectly flat: the leads may be off",
    Doubt.DEFLECTIONS: "{} shows what may be beats",
    Doubt.UNREADABLE: "noise in every lead may hide beats",
}


def doubt_of(silence: Silence, shortest_s: float) -> tuple[Doubt, int]:
    """A pause needs one sound lead that is quiet throughout, and no beat in any other.

    The number is that of the lead which the doubt is about.
    """
    busy = (silence.quiet_s < shortest_s) & ~silence.stuck
    live = silence.readable & ~silence.stuck
    if (busy & live).any():
        return Doubt.DEFLECTIONS, int(np.argmax(busy & live))
    if busy.all():
        return Doubt.UNREADABLE, 0
    low, high = _SAME_NOISE
    same_noise = (silence.noise > low) & (silence.noise < high)
    calm = silence.steepest < BEAT_LIKE
    if busy.any():
        # Noise in one lead misleads the detector, so more is asked of the lead that vouches.
        calm = (silence.steepest < _STILL) & (silence.onset_likeness > _TWIN)
    steady = (silence.drift < _STEADY) & (silence.likeness > _ALIKE)
    if (~silence.stuck & same_noise & calm & steady).any():
        return Doubt.NONE, 0
    if busy.any():
        return Doubt.DEFLECTIONS, int(np.argmax(busy))
    if silence.stuck.all():
        return Doubt.STUCK, 0
    return Doubt.ARTEFACT if (same_noise & ~silence.stuck).any() else Doubt.NOISE_CHANGES, 0
