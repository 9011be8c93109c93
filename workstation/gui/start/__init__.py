"""The ways into the window: recent recordings, samples, files and PhysioNet."""
