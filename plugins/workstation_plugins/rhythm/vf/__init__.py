"""Ventricular fibrillation and flutter, which are told from the signal and not from beats."""
