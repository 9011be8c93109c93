"""Atrial fibrillation and flutter."""

from workstation_plugins.rhythm.af.method import AtrialFibrillation

__all__ = ["AtrialFibrillation"]
