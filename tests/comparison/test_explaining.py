import numpy as np
import pytest

from workstation.errors import PluginError
from workstation.model.explanation import Focus
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import STAGES
from workstation.recording.importer import ImportOptions, open_recording
from workstation.review import corrections as c
from workstation.review.analysis import analyse
from workstation.review.working import explain


def curves(working):
    return {curve.name: curve for panel in working.panels for curve in panel.curves}


def test_every_stage_answers_at_either_end_and_between(recording):
    for stage in STAGES:
        for time_s in 0.0, 170.0, recording.duration_s:
            working = explain(recording, Pipeline.load(), (), stage, Focus(time_s, 1))
            assert working.text.endswith(".")
            assert any(len(curve.x) > 1 for curve in curves(working).values())
            assert working.known_s[0] <= working.span_s[0] < working.span_s[1] <= working.known_s[1]


def test_the_working_is_that_of_the_analysis(recording):
    analysis, focus = analyse(recording, Pipeline.load()), Focus(170.0, 1)
    beat = np.abs(analysis.beat_times_s - focus.time_s).argmin()
    st = explain(recording, Pipeline.load(), (), "st", focus)
    assert st.focus.time_s == analysis.beat_times_s[beat]
    assert f"{abs(analysis.st.level_uv[1, beat]):.0f} µV" in st.text

    wander = curves(explain(recording, Pipeline.load(), (), "baseline", focus))["Wander"]
    bounds = recording.sample_at(wander.x[0]), recording.sample_at(wander.x[-1]) + 1
    removed_mv = recording.signal.read(*bounds)[1] - analysis.levelled.read(*bounds)[1]
    assert wander.y == pytest.approx(removed_mv, abs=0.002)

    start_s, end_s = explain(recording, Pipeline.load(), (), "episodes", focus).span_s
    assert start_s < analysis.episodes[0].start_s < analysis.episodes[0].end_s < end_s


def test_it_says_when_the_reviewer_has_overruled_the_method(recording):
    analysis = analyse(recording, Pipeline.load())
    time_s = float(analysis.beat_times_s[analysis.beats.label == "V"][0])
    for made, is_overruled in ((), False), ([c.DeleteBeats(times_s=(time_s,))], True):
        working = explain(recording, Pipeline.load(), made, "labels", Focus(time_s))
        assert working.text.startswith("Ventricular")
        assert ("The reviewer has decided" in working.caution) == is_overruled


def test_an_outsiders_answer_is_drawn_checked_or_done_without(recording):
    def asked(how):
        pipeline = Pipeline.load().using("baseline", "unruly").setting("baseline.asked", how)
        return explain(recording, pipeline, (), "baseline", Focus(100))

    assert curves(asked("well"))["zero"].x.tolist() == [0, 1e4]
    assert [panel.title for panel in asked("silent").panels] == ["ECG as recorded"]
    with pytest.raises(PluginError, match=r"baseline method unruly failed.*'zero'"):
        asked("badly")


def test_a_lead_without_a_unit_gets_no_st_figure(recording, tmp_path):
    counts = np.rint(2048 + 300 * recording.signal.read(0, 5000)[0])
    np.savetxt(path := tmp_path / "counts.csv", counts, fmt="%d")
    unscaled = open_recording(path, ImportOptions(fs_hz=250))
    for stage in "st", "episodes", "shape":
        working = explain(unscaled, Pipeline.load(), (), stage, Focus(10))
        assert "unit is unknown" in working.text
        assert not any(panel.y_label for panel in working.panels)
