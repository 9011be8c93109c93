import numpy as np
import pytest

from workstation.scoring import EpisodeScore, Score, score_beats
from workstation.scoring.ranking import measure_for, ranks

TIMES_S = np.arange(4.0)


def score(labels, **episodes):
    beats = score_beats(
        TIMES_S,
        TIMES_S[: len(labels)],
        reference_labels=np.array([*"NVNN"]),
        test_labels=np.array([*labels]),
    )
    return Score(beats=beats, episodes=EpisodeScore(**episodes) if episodes else None)


def ranked(stages, **scores):
    return list(ranks(scores, measure_for(stages, scores.values())).items())


@pytest.mark.parametrize(
    ("stages", "best"),
    [(["qrs"], "a"), (["labels"], "b"), (["qrs", "labels"], "b"), (["qrs", "baseline"], "c")],
)
def test_the_measure_is_what_the_last_varied_stage_bears_on(stages, best):
    a, b = score("NNNN", missed=1), score("NVN", found=1, true=1, false=3)
    assert ranked(stages, a=a, b=b, c=score("NN", found=1, true=1))[0] == (best, 1)


def test_equals_share_a_rank_also_when_nothing_tells_them_apart():
    scores = {"a": score("NV"), "b": score("NVNN"), "c": score("NNNN")}
    assert ranked(["baseline"], **scores) == [("b", 1), ("c", 1), ("a", 3)]


def test_duration_breaks_a_tie_of_episodes():
    def timed(overlap_s):
        return score("N", found=1, true=1, reference_s=100, test_s=100, overlap_s=overlap_s)

    assert ranked(["st"], a=timed(60), b=timed(90)) == [("b", 1), ("a", 2)]


def test_without_reference_episodes_the_fewest_false_ones_win():
    assert ranked(["st"], a=score("N", false=2), b=score("N", false=1)) == [("b", 1), ("a", 2)]
