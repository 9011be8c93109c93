"""MATLAB files, as PhysioNet exports its records."""
