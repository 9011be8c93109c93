"""Pauses: seconds without a beat."""
