"""Named figures for the summary and the report."""

from workstation import MeasurementsMethod, hookimpl
from workstation_plugins.measurements.af import AfBurden
from workstation_plugins.measurements.ectopy import Ectopy
from workstation_plugins.measurements.hrv import HeartRateVariability
from workstation_plugins.measurements.paced import PacedShare
from workstation_plugins.measurements.qt import Qt


@hookimpl
def ecg_measurements_methods() -> list[type[MeasurementsMethod]]:
    return [AfBurden, Ectopy, HeartRateVariability, Qt, PacedShare]
