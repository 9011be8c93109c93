from workstation.review import corrections as c


def test_a_correction_shows_at_once_and_is_then_measured(session, settle):
    time_s = float(session.analysis.beat_times_s[10])
    assert session.correct(c.RelabelBeats(times_s=(time_s,), label="S"))
    assert session.analysis.beats.label[10] == "S"
    assert not session.analysis.settled
    assert settle(session).settled
    assert session.analysis.beats.label[10] == "S"
