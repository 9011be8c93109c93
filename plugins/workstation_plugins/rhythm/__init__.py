"""Ways to find pauses, runs, AF and the other rhythms."""

from workstation import RhythmMethod, hookimpl


@hookimpl
def ecg_rhythm_methods() -> list[type[RhythmMethod]]:
    return []
