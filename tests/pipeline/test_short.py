from dataclasses import replace

import numpy as np

from workstation.cache import limit
from workstation.pipeline import runner
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review.analysis import analyse
from workstation.synthetic import synthesise, write_wfdb


def test_a_strip_stores_nothing_and_is_analysed_the_same(tmp_path, monkeypatch, assert_alike):
    truth = synthesise(30, leads=("II", "V5"), wander_mv=0.2, muscle_uv=10)
    mv = truth.mv.copy()
    mv[0, 2000:2300] = np.nan
    recording = open_recording(write_wfdb(replace(truth, mv=mv), tmp_path / "strip"))
    assert len(recording.gaps)
    held = analyse(recording, Pipeline.load())
    assert limit.used_bytes() == 0

    monkeypatch.setattr(runner, "STORED_FROM_S", 0)
    stored = analyse(recording, Pipeline.load())
    assert limit.used_bytes() > 0
    assert_alike(held, stored)
    for wanted in (-5, 100, 1000), (1001, 5000, 300), (7000, 10**9, 20), (50, 50, 10):
        np.testing.assert_equal(held.filtered.envelope(*wanted), stored.filtered.envelope(*wanted))


def test_a_method_cannot_spoil_the_scan_that_a_strip_holds(tmp_path):
    recording = open_recording(write_wfdb(synthesise(30), tmp_path / "strip"))
    stages = runner.Runner(recording, Pipeline.load())
    given = "rhythm.af", stages.labelled, stages.unreadable, []
    first = stages.rhythm(*given)
    scan, sample = first.scan.copy(), first.beats.sample.copy()
    first.scan[:], first.beats.sample[:] = 7, 0
    second = stages.rhythm(*given)
    np.testing.assert_array_equal(second.scan, scan)
    np.testing.assert_array_equal(second.beats.sample, sample)
