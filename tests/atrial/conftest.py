import numpy as np
import pytest

from workstation import Rhythm
from workstation.model.spans import Spans


@pytest.fixture
def rhythm_of():
    """A synthetic recording as a rhythm method sees it, with its true beats or with others."""

    def build(method, made, beats=None, underlying=()):
        ecg, duration_s = made.ecg, made.mv.shape[1] / made.fs_hz
        scan_s = np.arange(method.step_s / 2, duration_s, method.step_s)
        return Rhythm(
            beats=made.beats if beats is None else beats,
            fs_hz=made.fs_hz,
            duration_s=duration_s,
            lead_names=made.lead_names,
            unreadable=Spans.none(),
            ecg=lambda start_s, end_s: ecg,
            scan=method.scan(ecg, made.beats, (scan_s * made.fs_hz).astype(int)),
            scan_s=scan_s,
            underlying=underlying,
        )

    return build


@pytest.fixture
def find(rhythm_of):
    return lambda method, *arguments, **named: list(
        method.find(rhythm_of(method, *arguments, **named))
    )
