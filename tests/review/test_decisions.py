import numpy as np

from workstation.review import corrections as c
from workstation.review.decisions import Decisions, decide


def test_going_on_from_the_last_call_decides_the_same_as_starting_afresh():
    random, made = np.random.default_rng(0), []
    for n in range(400):
        span = c.FindingSpan("pause", n % 50, n % 50 + 1)
        kinds = (
            c.RelabelBeats(times_s=(n, n + 0.5), label="V"),
            c.GroupBeats(times_s=(n,)),
            c.RejectFindings(findings=(c.Seen(span=span),)),
            c.RedrawFindings(before=(span,)),
            c.MarkSpan(channels=(0,), start_s=n, end_s=n + 1),
        )
        made.append(kinds[random.integers(len(kinds))])
        if n % 150 == 149:
            del made[-70:]
        went_on, afresh = decide(made), Decisions().followed_by(made)
        assert went_on == afresh
        assert all(map(np.array_equal, went_on.beats.columns(), afresh.beats.columns()))
    made[0] = c.SetConclusion(text="Another review")
    assert decide(made).conclusion == "Another review"
