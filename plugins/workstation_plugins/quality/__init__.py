"""Ways to mark what cannot be read."""

from workstation import QualityMethod, hookimpl
from workstation_plugins.quality.none import NoQuality
from workstation_plugins.quality.rules import Rules


@hookimpl
def ecg_quality_methods() -> list[type[QualityMethod]]:
    return [Rules, NoQuality]
