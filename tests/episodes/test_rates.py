from dataclasses import replace

import numpy as np
import pytest

from workstation import Episode, analyze
from workstation.pipeline.episodes import described


def test_the_rates_show_a_rise_that_began_before_the_episode(ten_minutes):
    analysis = analyze(ten_minutes.path)
    rate_bpm = np.interp(analysis.trend.time_s, (240, 300, 332.5, 400), (58, 95, 129, 85))
    analysis = replace(analysis, trend=replace(analysis.trend, rate_bpm=rate_bpm))
    drawn = Episode(lead=0, start_s=300, peak_s=400, end_s=450, peak_uv=-150)
    (episode,) = described(analysis, [drawn])
    assert (episode.rate_before_bpm, episode.highest_rate_bpm) == (58, 129)
    assert (episode.onset_rate_bpm, episode.peak_rate_bpm) == pytest.approx((95, 85), abs=3)
