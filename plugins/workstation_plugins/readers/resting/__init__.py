"""The formats of resting ECG machines, whose files are read whole."""
