"""A new kind of finding, as an outsider would add it."""

from collections.abc import Iterable

from workstation import Finding, Kind, Rhythm, RhythmMethod, hookimpl, parameter, runs


class Bigeminy(RhythmMethod):
    """Finds stretches in which every second beat is ventricular."""

    name = "bigeminy"
    kinds = (Kind(name="bigeminy", title="Bigeminy", colour="#8a6d1f", gravity=35),)

    fewest: int = parameter(3, "The fewest V beats that make a stretch", low=2)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        is_v = rhythm.beats.label == "V"
        for first, last in zip(*runs(is_v[:-1] != is_v[1:]), strict=True):
            if (count := is_v[first : last + 1].sum()) >= self.fewest:
                start_s, end_s = rhythm.time_s[[first, last]]
                text = f"Bigeminy with {count} V beats"
                yield Finding(kind="bigeminy", start_s=start_s, end_s=end_s, text=text)


@hookimpl
def ecg_rhythm_methods() -> list[type[RhythmMethod]]:
    return [Bigeminy]
