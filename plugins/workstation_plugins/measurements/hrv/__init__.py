"""Heart rate variability."""

from workstation_plugins.measurements.hrv.method import HeartRateVariability

__all__ = ["HeartRateVariability"]
