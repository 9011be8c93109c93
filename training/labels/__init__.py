"""Fits the network of `labels=learned`."""
