"""Fitting the AF model."""
