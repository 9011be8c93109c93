"""Ways to label and group beats."""

from workstation import LabelsMethod, hookimpl
from workstation_plugins.labels.learned import Learned
from workstation_plugins.labels.templates import Templates


@hookimpl
def ecg_labels_methods() -> list[type[LabelsMethod]]:
    return [Learned, Templates]
