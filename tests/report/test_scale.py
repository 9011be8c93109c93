"""A ruler laid on the PDF itself."""

from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb

from workstation.report.style import GRID_MAJOR, INK

MM_PER_PT = 25.4 / 72


def points_mm(shape):
    return np.array(shape["pts"]) * MM_PER_PT


def stroked_in(colour, shapes):
    return [s for s in shapes if np.allclose(s["stroking_color"], to_rgb(colour), atol=0.005)]


@pytest.mark.parametrize(("paper", "size_mm"), [("A4", (210, 297)), ("Letter", (215.9, 279.4))])
def test_a_strip_measures_25_mm_a_second_and_10_mm_a_millivolt(
    analysis, episode, having, held_signal, printed, paper, size_mm
):
    time_s = np.arange(analysis.recording.sample_count) / analysis.recording.fs_hz
    spikes_mv = 1.5 * np.maximum(1 - np.abs(time_s % 0.8 - 0.4) / 0.04, 0)
    spiky = replace(having(analysis, episode), filtered=held_signal([spikes_mv, spikes_mv]))
    # A user's own matplotlibrc must not crop or scale the page.
    with matplotlib.rc_context({"savefig.bbox": "tight", "figure.dpi": 133}):
        pdf = printed(spiky, paper=paper)
    page = pdf.pages[0]
    assert "25 mm/s · 10 mm/mV" in page.extract_text()
    assert np.multiply((page.width, page.height), MM_PER_PT) == pytest.approx(size_mm, abs=0.01)

    inked = list(map(points_mm, stroked_in(INK, page.curves)))
    x_mm, y_mm = max(inked, key=lambda points: np.ptp(points[:, 0])).T
    assert np.ptp(y_mm) == pytest.approx(15, abs=0.02)
    tips_mm = x_mm[y_mm < y_mm.min() + 0.02]
    assert len(tips_mm) >= 8
    assert np.diff(tips_mm) == pytest.approx(20, abs=0.02)

    pulse_mm = next(points for points in inked if len(points) == 6)
    assert np.abs(pulse_mm[3] - pulse_mm[1]) == pytest.approx([5, 10], abs=0.02)

    rules = map(points_mm, stroked_in(GRID_MAJOR, page.lines))
    behind = [r for r in rules if r[:, 1].min() < y_mm.max() + 1 and r[:, 1].max() > y_mm.min() - 1]
    across_mm = sorted(r[0, 0] for r in behind if r[0, 0] == r[1, 0])
    down_mm = sorted(r[0, 1] for r in behind if r[0, 1] == r[1, 1])
    assert np.diff(across_mm) == pytest.approx([5] * 36, abs=0.02)
    assert np.diff(down_mm) == pytest.approx([5] * 3, abs=0.02)
