"""Disposable, write-once HDF5 files: signals with their overview pyramid, and stage results."""
