import numpy as np
import pytest
import scipy

from workstation_plugins import cubic


@pytest.mark.parametrize("count", [2, 3, 40])
def test_the_spline_is_scipys(count):
    random = np.random.default_rng(count)
    x, y = np.cumsum(random.uniform(0.2, 2, count)), random.normal(size=count)
    wanted = np.linspace(x[0] - 1, x[-1] + 1, 300)
    expected = scipy.interpolate.CubicSpline(x, y, bc_type="natural")(wanted)
    np.testing.assert_allclose(cubic.through(x, y, cubic.natural_slopes(x, y), wanted), expected)
    np.testing.assert_allclose(y @ cubic.resampling(x, wanted), expected, atol=1e-4)


@pytest.mark.parametrize("length", [0, 1, 50, 400])
@pytest.mark.parametrize("x", [[-90.5, -3, 20.2, 20.9, 130, 333.3], [7.5, 30]])
def test_the_curve_is_drawn_at_every_column(x, length):
    x, y = np.array(x), np.cos(np.array(x) / 70)
    cubic.draw(x, y, cubic.natural_slopes(x, y), row := np.full(length, np.nan, np.float32))
    expected = scipy.interpolate.CubicSpline(x, y, bc_type="natural")(np.arange(length))
    np.testing.assert_allclose(row, expected, atol=1e-5)


def test_one_point_makes_no_curve():
    with pytest.raises(ValueError, match="two points"):
        cubic.natural_slopes(np.ones(1), np.ones(1))
