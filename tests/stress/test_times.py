import numpy as np
import pytest

from workstation.model.exercise import ExerciseTest
from workstation.model.trend import BeatStack, Trend
from workstation.stress.protocols import bruce
from workstation.stress.times import moved, placeholder, propose

CLIMB = [(0, 70), (200, 70), (260, 95), (700, 160), (760, 130), (1200, 85)]


def proposal(points, spoil=lambda rate_bpm: None):
    time_s = np.arange(2.5, points[-1][0], Trend.STEP_S)
    rate_bpm = np.interp(time_s, *zip(*points, strict=True))
    spoil(rate_bpm)
    none = np.empty((0, len(time_s)))
    trend = Trend(
        time_s=time_s, rate_bpm=rate_bpm, st_uv=none, error_uv=none, stack=BeatStack(none)
    )
    return propose(trend, points[-1][0])


def test_times_are_proposed_at_the_foot_and_the_top_of_the_climb():
    test = proposal(CLIMB)
    assert (test.start_s, test.peak_s) == pytest.approx((200, 700), abs=8)
    assert (test.end_s - test.peak_s, test.proposed, test.protocol) == (360, True, bruce())


def test_a_gap_a_spike_and_standing_up_beforehand_do_not_mislead():
    def spoil(rate_bpm):
        rate_bpm[10:20], rate_bpm[80:90], rate_bpm[200:202] = 100, np.nan, 220

    test = proposal(CLIMB, spoil)
    assert (test.start_s, test.peak_s) == pytest.approx((200, 700), abs=8)


def test_the_peak_is_the_end_of_a_plateau_and_recovery_ends_with_the_recording():
    test = proposal([(0, 70), (100, 70), (400, 150), (500, 150), (600, 110)])
    assert (test.peak_s, test.end_s) == pytest.approx((500, 600), abs=8)


@pytest.mark.parametrize("rates", [(70, 85), (140, 70), (np.nan, np.nan)])
def test_nothing_is_proposed_without_a_climb(rates):
    assert proposal([(0, rates[0]), (900, rates[1])]) is None


def test_marks_to_drag_need_a_minute_of_recording():
    assert placeholder(59) is None
    assert 0 < placeholder(60).start_s < placeholder(60).peak_s < placeholder(60).end_s == 60


@pytest.mark.parametrize(
    ("mark", "time_s", "times_s"),
    [
        ("start_s", 130.4, (130, 500, 800)),
        ("start_s", -20, (0, 500, 800)),
        ("start_s", 700, (485, 500, 800)),
        ("peak_s", 50, (100, 115, 800)),
        ("peak_s", 850, (100, 850, 865)),
        ("peak_s", 2000, (100, 900, 900)),
        ("end_s", 0, (100, 500, 515)),
    ],
)
def test_marks_stay_in_order_and_inside_the_recording(mark, time_s, times_s):
    before = ExerciseTest(protocol=bruce(), start_s=100, peak_s=500, end_s=800)
    test = moved(before, mark, time_s, 900)
    assert (test.start_s, test.peak_s, test.end_s) == times_s


def test_the_peak_is_where_the_fall_begins_and_not_at_an_earlier_highest_rate():
    test = proposal(
        [(0, 70), (100, 70), (440, 152), (460, 152), (475, 148), (510, 149), (570, 118), (900, 90)]
    )
    assert test.peak_s == pytest.approx(510, abs=8)
    assert not test.is_peak_confirmed
    assert moved(test, "peak_s", 505, 900).is_peak_confirmed
