from benchmarks.durability import PHASES, faults_after_kills
from benchmarks.journal_kills import lost_after_kills


def test_a_kill_in_any_phase_loses_nothing():
    assert not faults_after_kills(len(PHASES))


def test_a_kill_while_deciding_or_signing_loses_nothing():
    assert lost_after_kills(5) == 0
