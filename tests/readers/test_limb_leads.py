import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation.recording.fingerprint import Fingerprint
from workstation.recording.importer import open_recording

CHEST = ["V1", "V2", "V3", "V4", "V5", "V6"]


def signals(names):
    return [f"16 200 12 0 0 0 0 {name}" for name in names]


@pytest.mark.parametrize("stored", [("I", "II"), ("II", "III"), ("aVR", "aVF")])
def test_any_two_limb_leads_give_the_others(write_record, counts, read, stored):
    i, ii = 2 * counts
    limbs = {"I": i, "II": ii, "III": ii - i}
    limbs |= {"aVR": -(i + ii) / 2, "aVL": i - ii / 2, "aVF": ii - i / 2}
    names = [f"ECG {name.upper()}" for name in stored] + CHEST
    recording, mv = read(write_record([*map(limbs.get, stored), *[i] * 6], signals(names)))
    derived = [name for name in limbs if name not in stored]
    assert recording.lead_names == (*names, *derived)
    assert_allclose(mv[8:], [limbs[name] / 200 for name in derived], atol=1e-6)


def test_derived_leads_leave_the_fingerprint_as_it_was(write_record, eight_leads):
    counts = np.array(list(eight_leads.values()))
    recording = open_recording(write_record(counts, signals(eight_leads)))
    of_stored = Fingerprint(8, 250)
    of_stored.update(list(counts / 200))
    assert (len(recording.leads), recording.fingerprint) == (12, of_stored.hexdigest())


def test_a_holter_with_two_limb_leads_stays_as_recorded(write_record, counts, read):
    assert read(write_record(counts, signals(["I", "II"])))[0].lead_names == ("I", "II")
