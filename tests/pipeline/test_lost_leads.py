import numpy as np
import pytest

from workstation import QrsMethod
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review.analysis import analyse
from workstation.synthetic import synthesise, write_wfdb


class FirstLead(QrsMethod):
    """As a newcomer writes a detector: one lead, and no thought of gaps."""

    name = "first-lead"

    def detect(self, ecg):
        from scipy.signal import find_peaks

        return find_peaks(ecg.mv[0], prominence=0.6, distance=ecg.samples(0.4))[0]


@pytest.fixture
def summary_after(tmp_path):
    def summary(*changes, piece_s=None):
        truth = synthesise(120, leads=("II", "V5"), rate_bpm=60, muscle_uv=10)
        for lead, start_s, end_s, mv in changes:
            part = truth.mv[lead, truth.ecg.samples(start_s) : truth.ecg.samples(end_s)]
            part[:] = mv(part) if callable(mv) else mv
        recording = open_recording(write_wfdb(truth, tmp_path / "record"))
        pipeline = Pipeline.load().with_method("qrs", FirstLead())
        found = analyse(recording, pipeline, piece_s=piece_s).summary
        return len(truth.beats) - found.beat_count, found.pause_count

    return summary


@pytest.mark.parametrize("piece_s", [None, 20])
@pytest.mark.parametrize("mv", [np.nan, 0.0])
def test_losing_the_lead_that_a_detector_reads_is_no_pause(summary_after, mv, piece_s):
    changes = [(0, 30, 70, mv), (1, 75, 90, mv), (0, 100, 104, np.nan)]
    assert summary_after(*changes, piece_s=piece_s) == (0, 0)


def test_a_pause_in_the_lead_that_is_left_stays_one(summary_after):
    def quiet(part):
        return np.random.default_rng(0).normal(0, 0.01, len(part))

    assert summary_after((0, 30, 70, np.nan), (1, 45, 50, quiet)) == (5, 1)
