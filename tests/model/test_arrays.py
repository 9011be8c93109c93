import numpy as np
import pytest

from workstation import known_median


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("count", [*range(1, 19), 31, 45, 100, 128, 129])
def test_known_median_is_numpys(count, dtype):
    chance = np.random.default_rng(count)
    values = chance.normal(size=(2, count, 50)).astype(dtype)
    values[..., ::2][chance.random((2, count, 25)) < 0.3] = np.nan
    values[0, 0, :9] = np.inf
    expected = np.nanmedian(values, axis=1)
    for axis in (0, 1, 2, -1):
        found = known_median(np.moveaxis(values, 1, axis), axis)
        np.testing.assert_array_equal(found, expected, strict=True)


def test_known_median_of_whole_numbers_and_of_nothing():
    assert known_median(np.array([4, 1, 2, 9])) == 3
    assert np.isnan(known_median(np.empty((2, 0), np.float32))).all()
    assert known_median(np.empty((2, 0), np.float32), axis=0).shape == (0,)
