"""Runs of ventricular beats."""
