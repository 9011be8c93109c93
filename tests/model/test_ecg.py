import numpy as np
import pytest

from workstation import Ecg


@pytest.mark.parametrize("sample", [0, 50, np.int64(99), [], [0, 50, 99], np.array([[1], [98]])])
@pytest.mark.parametrize("reach", [5, 60])
def test_windows_are_cut_around_one_beat_or_any_number(sample, reach):
    ecg = Ecg.from_array(np.arange(200).reshape(2, -1), 100)
    inside = np.add.outer(sample, np.arange(-reach, reach + 1)).clip(0, 99)
    windows = ecg.around(sample, reach / 100, reach / 100)
    np.testing.assert_array_equal(windows, np.float32([inside, inside + 100]), strict=True)
