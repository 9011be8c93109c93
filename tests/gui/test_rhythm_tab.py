from dataclasses import replace

import numpy as np
import pytest

from workstation.gui.rhythm.intervals import Intervals


@pytest.fixture
def tab(window, press):
    press("Ctrl+3")
    return window.workspace.tab("Rhythm")


def labels(window):
    return window.session.analysis.summary.label_counts


def brush_around(mouse, chart, wanted):
    """Drags a brush just large enough for the beats that `wanted` marks."""
    rows, x, y = chart.places(chart.intervals)
    x, y = x[wanted[rows]], np.array([50]) if y is None else y[wanted[rows]]
    mouse.drag(chart, (x.min() - 2, y.min() - 2), (x.max() + 2, y.max() + 2))


@pytest.mark.parametrize("name", ["tachogram", "histogram", "prematurity", "poincare"])
def test_every_chart_brushes_the_pause(window, tab, mouse, name):
    beats = window.session.analysis.beats
    brush_around(mouse, getattr(tab, name), beats.rr_s > 2)
    assert tab.rows.tolist() == [np.nanargmax(beats.rr_s)]
    window.grab()


def test_brushed_beats_are_relabelled_or_deleted_at_once_with_undo(window, tab, mouse, press):
    before = labels(window)
    press("O", "O", "O")
    brush_around(mouse, tab.tachogram, window.session.analysis.beats.label == "V")
    assert tab.heading.text() == "Chosen: 5 of 5 brushed beats"
    press("S")
    assert (labels(window)["V"], labels(window)["S"]) == (0, before["S"] + 5)
    press("Del", "Del")
    assert sum(labels(window).values()) == sum(before.values()) - 5
    press("Ctrl+Z", "Ctrl+Z")
    assert labels(window) == before


def test_the_longest_interval_leads_to_its_ecg(window, tab, press):
    press("]", "Return")
    assert (window.workspace.tab_name, window.session.finding.kind) == ("Review", "pause")


def test_the_measurements_are_listed(window, tab):
    listed = [row for row in tab.measurements.table.rows.rows if not isinstance(row, str)]
    assert listed
    assert {row.name for row in listed} == {m.name for m in window.session.analysis.measurements}


def test_prematurity_is_against_the_known_ones_of_the_eight_intervals_before(session):
    rr_s = np.ones(len(session.analysis.beats))
    rr_s[[0, 5]], rr_s[3] = np.nan, 0.5
    analysis = replace(session.analysis, beats=replace(session.analysis.beats, rr_s=rr_s))
    percent = Intervals.of(analysis).percent
    expected = [np.nan, np.nan, 100, 50, 120, np.nan, 400 / 3.5, 700 / 6.5, 100]
    np.testing.assert_allclose(percent[[0, 1, 2, 3, 4, 5, 6, 11, 12]], expected, rtol=1e-6)
