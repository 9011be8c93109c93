"""A part of a piece, for a method that need not search all of it."""

from dataclasses import replace

from workstation import Ecg


def stretch_of(ecg: Ecg, part: slice) -> Ecg:
    """It keeps its place in the recording. The slice's start must not be negative or left out."""
    return replace(
        ecg, mv=ecg.mv[:, part], usable=ecg.usable[:, part], start=ecg.start + part.start
    )
