"""The Review tab: trends, ECG paper, events and the median beat, with their commands."""
