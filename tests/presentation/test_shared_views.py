import pytest

from workstation import analyze
from workstation.presentation.medians import beat_and_reference, deviation_uv, reference_beat
from workstation.presentation.strips import finding_leads
from workstation.synthetic import (
    TWELVE_LEADS,
    Pause,
    PostureShift,
    StEpisode,
    synthesise,
    write_wfdb,
)


def test_the_reference_beat_never_comes_from_across_an_axis_shift(tmp_path):
    made = synthesise(900, shifts=[PostureShift(time_s=450, step_uv=-150)], muscle_uv=10)
    analysis = analyze(write_wfdb(made, tmp_path / "turned"))
    assert analysis.shifts
    for time_s in range(480, 880, 50):
        assert reference_beat(analysis, 0, time_s, time_s + 15).centre_s > 450


def test_every_moment_of_an_episode_has_the_reference_beat_of_its_peak(tmp_path):
    made = synthesise(
        600, leads=("II", "V5"), episodes=[StEpisode(lead=1, start_s=250, end_s=450, peak_uv=-250)]
    )
    analysis = analyze(write_wfdb(made, tmp_path / "depressed"))
    [episode] = analysis.episodes
    for lead in 0, 1:
        references = [
            beat_and_reference(analysis, lead, time_s)[1].centre_s
            for time_s in (episode.start_s, episode.peak_s, episode.end_s)
        ]
        assert len(set(references)) == 1
        assert references[0] < episode.start_s


def test_a_strip_of_twelve_leads_shows_a_rhythm_in_ii_and_v1(tmp_path):
    made = synthesise(60, leads=TWELVE_LEADS, pauses=[Pause(time_s=30)])
    analysis = analyze(write_wfdb(made, tmp_path / "twelve"))
    leads = finding_leads(analysis, analysis.findings[0], most=2)
    assert [TWELVE_LEADS[lead] for lead in leads] == ["II", "V1"]


def test_what_looks_like_an_axis_shift_has_one_size_everywhere(tmp_path):
    shifts = [PostureShift(time_s=400, step_uv=-150), PostureShift(time_s=1000, step_uv=150)]
    analysis = analyze(write_wfdb(synthesise(1500, shifts=shifts), tmp_path / "turned"))
    episode = next(one for one in analysis.findings if one.episodes).episodes[0]
    assert episode.peak_uv == pytest.approx(-150, abs=20)
    assert deviation_uv(analysis, episode.lead, episode.peak_s) == pytest.approx(episode.peak_uv)
    assert episode.area_uv_s == pytest.approx(150 * 600, rel=0.15)
    assert beat_and_reference(analysis, episode.lead, episode.peak_s)[1].centre_s < 400
