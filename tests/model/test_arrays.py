import numpy as np
import pytest

from workstation import known_median


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("count", [1, 2, 5, 16])
def test_known_median_is_numpys(count):
    chance = np.random.default_rng(count)
    values = chance.normal(size=(2, count, 50))
    values[chance.random(values.shape) < 0.3] = np.nan
    np.testing.assert_array_equal(known_median(values, axis=1), np.nanmedian(values, axis=1))
