"""Ways to find ST episodes."""

from workstation import EpisodesMethod, hookimpl
from workstation_plugins.episodes.fitted_score import FittedScore
from workstation_plugins.episodes.fixed_reference import FixedReference
from workstation_plugins.episodes.tracking import Tracking


@hookimpl
def ecg_episodes_methods() -> list[type[EpisodesMethod]]:
    return [FittedScore, Tracking, FixedReference]
