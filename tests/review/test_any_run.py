"""Properties of seeded, random runs of corrections."""

import random
from dataclasses import replace

import numpy as np
import pytest

from workstation.model.findings import Finding
from workstation.model.source import Note
from workstation.pipeline.config import Pipeline
from workstation.pipeline.rhythm import completed
from workstation.pipeline.trend import trend_of
from workstation.review import corrections as c
from workstation.review.amendment import Amender, amend
from workstation.review.analysis import analyse
from workstation.review.journal import Review
from workstation.review.judgements import confirming, rejecting, spans_of


def any_correction(chance, shown, among=range(40)):
    first = chance.choice(among)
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


def any_verdict(chance, shown):
    some = chance.sample(shown.findings, chance.choice([1, 1, 3]))
    kind = chance.choices(["af", "v-run", "pause", "unknown", "vf"], [4, 4, 4, 1, 1])[0]
    start_s = chance.choice([chance.uniform(0, 550), some[0].start_s])
    drawn = c.FindingSpan(kind, start_s, start_s + chance.choice([2, 8, 40]))
    spans = spans_of(shown, some[0])
    return chance.choice(
        [
            confirming(shown, some),
            rejecting(shown, some, "noise"),
            c.NoteFinding(span=spans[0], note="felt"),
            c.RedrawFindings(before=chance.choice([(), spans]), after=(drawn,)),
        ]
    )


@pytest.fixture(scope="module")
def crowded(found):
    """With made-up rhythm findings that overlap each other, a third of them only possible."""
    chance, rhythm, made = random.Random(0), found.automatic.rhythm, []
    for kind, count, length_s in ("af", 6, 40), ("v-run", 40, 4), ("pause", 40, 3), ("vf", 3, 12):
        for n in range(count):
            start_s, doubt = chance.uniform(0, 550), "noise" * (n % 3 == 1)
            bare = Finding(kind=kind, start_s=start_s, end_s=start_s + length_s, doubt=doubt)
            made.append(completed(bare, found.kinds[kind], found.beat_times_s, 2))
    label = np.where(np.arange(len(found.beats)) % 9, found.automatic.labelled.label, "S")
    automatic = replace(
        found.automatic,
        rhythm=replace(rhythm, findings=tuple(made)),
        labelled=replace(found.automatic.labelled, label=label),
    )
    return amend(replace(found, automatic=automatic), [])


def on_screen(analysis):
    return [
        analysis.beats.arrays(),
        analysis.corrected,
        analysis.unreadable.arrays(),
        [analysis.waves.arrays(), analysis.st.arrays(), analysis.shapes.arrays()],
        [analysis.trend.st_uv, analysis.trend.error_uv, analysis.trend.rate_bpm],
        "\n".join(map(repr, analysis.findings)),
        repr((analysis.episodes, analysis.set_aside, analysis.write_up, analysis.summary)),
        (analysis.kinds, analysis.settled),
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


@pytest.mark.parametrize("seed", range(6))
def test_going_on_from_the_last_answer_gives_what_starting_afresh_gives(crowded, seed):
    chance, made, amender, shown = random.Random(seed), [], Amender(crowded, []), crowded
    for _ in range(40):
        if made and chance.random() < 0.25:
            del made[-chance.choice([1, 1, 1, 7]) :]
        elif chance.random() < 0.5 or not shown.episodes:
            made.append(any_verdict(chance, shown))
        else:
            last = len(shown.beats) - 1
            among = chance.choice([range(3), range(last - 3, last), range(last)])
            made.append(any_correction(chance, shown, among))
        shown = amender.amend(made)
        np.testing.assert_equal(on_screen(shown), on_screen(amend(crowded, made)))


@pytest.mark.parametrize("seed", range(2))
def test_what_was_prepared_is_used_if_it_comes_and_leaves_no_trace_if_not(crowded, seed):
    chance, made, amender, shown = random.Random(seed), [], Amender(crowded, []), crowded
    for _ in range(30):
        ways = [[*made, any_verdict(chance, shown)], [*made, any_correction(chance, shown)]]
        guess, made = chance.choices([*ways, made[:-1]], k=2)
        prepared, shown = amender.prepare(guess), amender.amend(made)
        assert (shown is prepared) == (guess == made)
        np.testing.assert_equal(on_screen(shown), on_screen(amend(crowded, made)))


@pytest.mark.parametrize("seed", range(4))
def test_scattered_corrections_that_come_together_give_what_starting_afresh_gives(crowded, seed):
    """As when a result arrives, and the reviewer has gone on meanwhile."""
    chance, among = random.Random(seed), range(len(crowded.beats) - 1)
    made = [any_correction(chance, crowded, among) for _ in range(6)]
    made += [any_verdict(chance, crowded) for _ in range(2)]
    shown = Amender(crowded, []).amend(made)
    np.testing.assert_equal(on_screen(shown), on_screen(amend(crowded, made)))


@pytest.mark.parametrize("seed", range(3))
def test_vf_that_comes_and_goes_gives_what_starting_afresh_gives(crowded, seed):
    chance, made, amender, shown = random.Random(seed), [], Amender(crowded, []), crowded
    for _ in range(12):
        start_s = chance.choice(crowded.episodes).peak_s + chance.uniform(-80, 40)
        vf = chance.choice([one for one in shown.findings if one.kind == "vf"])
        near = int(shown.beat_times_s.searchsorted(start_s))
        steps = [
            c.RedrawFindings(after=(c.FindingSpan("vf", start_s, start_s + 25),)),
            (rejecting if vf.counts else confirming)(shown, [vf]),
            c.DeleteBeats(times_s=tuple(shown.beat_times_s[near : near + 30].tolist())),
        ]
        made.append(chance.choice(steps))
        shown = amender.amend(made)
        np.testing.assert_equal(on_screen(shown), on_screen(amend(crowded, made)))
    while made:
        made.pop()
        shown = amender.amend(made)
    np.testing.assert_equal(on_screen(shown), on_screen(crowded))


def test_a_correction_leaves_the_very_objects_that_it_does_not_change(crowded):
    """The window draws again only what is another object."""
    amender = Amender(crowded, [])
    made = [c.RelabelBeats(times_s=(crowded.beat_times_s[100],), label="F")]
    relabelled = amender.amend(made)
    assert relabelled.findings is crowded.findings
    assert relabelled.waves is crowded.waves
    pause = next(one for one in crowded.findings if one.kind == "pause")
    confirmed = amender.amend([*made, confirming(relabelled, [pause])])
    assert confirmed.beats is relabelled.beats
    assert confirmed.trend is relabelled.trend
