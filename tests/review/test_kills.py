from benchmarks.durability import PHASES, faults_after_kills


def test_a_kill_in_any_phase_loses_nothing():
    assert not faults_after_kills(len(PHASES))
