"""Properties of seeded, random runs of corrections."""

import random

import numpy as np
import pytest

from workstation.model.source import Note
from workstation.pipeline.config import Pipeline
from workstation.pipeline.trend import trend_of
from workstation.review import corrections as c
from workstation.review.amendment import amend
from workstation.review.analysis import analyse
from workstation.review.journal import Review


def any_correction(chance, shown):
    first = chance.randrange(40)
    times_s = tuple(shown.beat_times_s[first : first + chance.choice([1, 1, 4])].tolist())
    time_s, label = times_s[0] + chance.uniform(-0.4, 0.4), chance.choice("NSVFQ")
    span = c.EpisodeSpan.of(chance.choice(shown.episodes), shown.recording)
    drawn = c.EpisodeSpan(chance.randrange(2), start_s := chance.uniform(0, 500), start_s + 60)
    channels = chance.choice([(0,), (0, 1)])
    return chance.choice(
        [
            c.AddBeat(time_s=time_s, label=label),
            c.MoveBeat(from_s=times_s[0], to_s=time_s, label=label),
            c.DeleteBeats(times_s=times_s),
            c.RelabelBeats(times_s=times_s, label=label),
            c.GroupBeats(times_s=times_s),
            c.ConfirmEpisode(episode=span),
            c.RejectEpisode(episode=span, reason="noise"),
            c.ReshapeEpisode(episode=span, shape="convex"),
            c.RedrawEpisodes(before=chance.choice([(), (span,)]), after=(drawn,)),
            c.MarkSpan(channels=channels, start_s=time_s, end_s=time_s + 4, readable=label == "N"),
            c.SetNote(after=Note(kind="symptom", time_s=time_s, text=label)),
        ]
    )


def on_screen(analysis):
    return [
        analysis.beats.arrays(),
        analysis.corrected,
        analysis.unreadable.arrays(),
        analysis.trend.st_uv,
        repr((analysis.episodes, analysis.write_up, analysis.summary)),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_replay_gives_what_was_on_screen_and_undoing_all_gives_the_start(found, seed):
    chance, review, screens = random.Random(seed), Review.of(found.recording), [found]
    for _ in range(25):
        review.apply(any_correction(chance, screens[-1]))
        screens.append(amend(found, review.corrections))
    review = Review.of(found.recording)
    for expected in reversed(screens):
        np.testing.assert_equal(on_screen(amend(found, review.corrections)), on_screen(expected))
        review.undo()
    assert review.undoable is None


@pytest.mark.parametrize("seed", range(4))
def test_what_shows_at_once_agrees_with_a_full_run(found, seed):
    chance, corrections, shown = random.Random(seed), [], found
    for _ in range(25):
        corrections.append(any_correction(chance, shown))
        shown = amend(found, corrections)
    whole = trend_of(found.recording, shown.beats, shown.st.level_uv, shown.trend.stack, None)
    np.testing.assert_array_equal(shown.trend.st_uv, whole.st_uv)
    np.testing.assert_array_equal(shown.trend.rate_bpm, whole.rate_bpm)
    settled = analyse(found.recording, Pipeline.load(), corrections)
    np.testing.assert_equal(shown.beats.arrays(), settled.beats.arrays())
