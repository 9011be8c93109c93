import numpy as np
import pytest

from workstation.recording.importer import open_recording


@pytest.fixture
def recording(ten_minutes):
    return open_recording(ten_minutes.path)


@pytest.fixture
def assert_alike():
    """Compares two analyses, to within `uv` for levels and exactly for what is counted."""

    def check(one, other, uv=0.0):
        def close(a, b, tolerance):
            np.testing.assert_allclose(a, b, rtol=0, atol=tolerance)

        for table in ("unreadable", "beats", "shapes"):
            np.testing.assert_equal(getattr(one, table).arrays(), getattr(other, table).arrays())
        for name, offset_s in one.waves.arrays().items():
            close(offset_s, getattr(other.waves, name), uv * 1e-4)
        close(one.st.level_uv, other.st.level_uv, uv)
        close(one.trend.stack.uv, other.trend.stack.uv, uv)
        close(one.deviation_uv, other.deviation_uv, uv)
        close(one.trend.rate_bpm, other.trend.rate_bpm, 0)
        close(one.filtered.read(0, 10**9), other.filtered.read(0, 10**9), uv / 1000)
        found = [
            [(e.lead, e.start_s, e.end_s, e.peak_uv) for e in a.episodes] for a in (one, other)
        ]
        close(*found, uv)

    return check
