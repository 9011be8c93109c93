import runpy

import numpy as np
import pytest
import wfdb

from workstation.shipped import samples

FOLDER = samples()["holter"].parent


@pytest.mark.parametrize("kind", samples())
def test_a_sample_is_what_its_script_makes_and_says_that_it_is_synthetic(kind):
    made = runpy.run_path(str(FOLDER / "make.py"))[kind]()
    record = wfdb.rdrecord(str(samples()[kind].with_suffix("")))
    assert np.abs(record.p_signal.T - made.mv).max() < 0.003
    assert "SYNTHETIC" in record.comments[-1]


def test_the_samples_stay_small():
    assert sum(path.stat().st_size for path in FOLDER.glob("synthetic-*")) < 6e6
