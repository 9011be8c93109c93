"""EDF+, written a piece at a time. edfio is not used: it needs the whole signal in memory."""

from workstation_plugins.exporters.edf.exporter import EdfPlus

__all__ = ["EdfPlus"]
