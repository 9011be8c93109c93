import numpy as np
import pytest

from workstation_plugins.episodes.series import held, median, percentile, running_mean


@pytest.mark.parametrize("length", [0, 1, 4, 50])
@pytest.mark.parametrize("count", [1, 4, 7, 121])
def test_the_running_mean_is_of_the_known_values_around(length, count):
    values = np.random.default_rng(length).normal(size=length)
    values[2::5] = np.nan
    around = (values[max(n - count // 2, 0) : n + (count + 1) // 2] for n in range(length))
    expected = [
        own if np.isnan(own) else np.nanmean(near) for own, near in zip(values, around, strict=True)
    ]
    np.testing.assert_allclose(running_mean(values, count), expected)


@pytest.mark.parametrize("length", [1, 2, 9, 50])
def test_the_median_and_percentiles_are_numpys(length):
    values = np.random.default_rng(length).normal(size=length)
    assert median(np.append(np.nan, values)) == np.median(values)
    assert percentile(values, (0.1, 20, 100)) == pytest.approx(
        np.percentile(values, (0.1, 20, 100))
    )


def test_nothing_has_no_median():
    assert np.isnan([median(np.empty(0)), median(np.full(3, np.nan))]).all()


def test_a_value_is_held_across_unknown_points():
    values = np.array([9, 1, 4, np.nan, 6, 5, 2, 8])
    assert [held(values, count) for count in (1, 2, 3, 7, 8)] == [9, 5, 4, 1, 0]
