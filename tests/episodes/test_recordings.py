"""Through the whole default pipeline."""

from pathlib import Path

import pytest

from workstation import analyze
from workstation.scoring import EpisodeScore, load_reference, score_episodes
from workstation.synthetic import SHAPES, StEpisode, synthesise, write_wfdb

SAMPLES = Path(__file__).parents[2] / "sample_data"


def test_the_six_expert_episodes_of_edb_are_found_in_their_leads(ecg_data):
    by_lead = by_event = EpisodeScore()
    for name in ("e0103", "e0808"):
        analysis = analyze(ecg_data / "edb" / name)
        experts = load_reference(analysis.recording).episodes
        by_lead += score_episodes(experts, analysis.episodes)
        by_event += score_episodes(experts, analysis.episodes, union=True)
    assert (by_lead.found, by_lead.missed) == (6, 0)
    # One more is the mirror image, in the other lead, of an episode that the experts marked.
    assert by_event.false <= 1
    assert by_lead.false <= 2


def test_the_holter_sample_gives_its_episodes_shapes_and_posture_shifts():
    analysis = analyze(SAMPLES / "synthetic-holter.hea")
    truth = load_reference(analysis.recording)
    assert len(analysis.episodes) == len(truth.episodes)
    for found, made in zip(analysis.episodes, truth.episodes, strict=True):
        assert found.lead == made.lead
        assert found.peak_uv == pytest.approx(made.peak_uv, abs=35)
    shapes = ["horizontal", "concave", "negative-t", "downsloping", "upsloping", "convex"]
    assert [episode.shape for episode in analysis.episodes] == shapes
    assert [e.shape for e in analysis.episodes if e.rate_related] == ["upsloping"]
    assert [shift.lead for shift in analysis.shifts] == [1, 1]
    assert [shift.time_s for shift in analysis.shifts] == pytest.approx([3720, 4650], abs=10)
    assert [shift.step_uv for shift in analysis.shifts] == pytest.approx([-125, 125], abs=15)


def test_the_exercise_sample_gives_its_episodes_and_no_shift():
    analysis = analyze(SAMPLES / "synthetic-stress.hea")
    truth = load_reference(analysis.recording).episodes
    # Lead I comes within a few microvolts of the protocol's size, and may go either way.
    found = {e.lead: e.peak_uv for e in analysis.episodes if e.lead != 0}
    assert found == pytest.approx({e.lead: e.peak_uv for e in truth}, abs=25)
    assert not analysis.shifts
    assert not any(episode.rate_related for episode in analysis.episodes)


@pytest.mark.parametrize("lead", ["V5", "V2"])
def test_sudden_episodes_that_reshape_the_end_of_the_qrs_are_no_axis_shifts(tmp_path, lead):
    episodes = [
        StEpisode(
            start_s=300 + 500 * n,
            end_s=500 + 500 * n,
            shape=shape,
            peak_uv=170 if shape in ("concave", "convex") else -170,
            onset_s=5,
            offset_s=5,
        )
        for n, shape in enumerate(SHAPES)
    ]
    made = synthesise(3300, leads=(lead,), episodes=episodes, muscle_uv=15)
    analysis = analyze(write_wfdb(made, tmp_path / "made"))
    assert (len(analysis.episodes), analysis.shifts) == (6, ())


@pytest.mark.parametrize("name", ["212", "230", "231"])
def test_intermittent_block_and_pre_excitation_give_no_episode(ecg_data, name):
    assert not analyze(ecg_data / "mitdb" / name).episodes
