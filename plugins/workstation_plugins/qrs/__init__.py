"""Ways to find beats."""

from workstation import QrsMethod, hookimpl
from workstation_plugins.qrs.multilead import Multilead


@hookimpl
def ecg_qrs_methods() -> list[type[QrsMethod]]:
    return [Multilead]
