"""Stretches of bundle branch block or pre-excitation."""
