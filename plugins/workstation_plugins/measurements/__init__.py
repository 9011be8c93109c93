"""Named figures for the summary and the report."""

from workstation import MeasurementsMethod, hookimpl


@hookimpl
def ecg_measurements_methods() -> list[type[MeasurementsMethod]]:
    return []
