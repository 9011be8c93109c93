from benchmarks import durability, journal_kills
from workstation.review.corrections import KINDS


def test_a_kill_in_any_phase_loses_nothing():
    assert not durability.faults_after_kills(len(durability.PHASES))


def test_a_kill_while_deciding_or_signing_loses_nothing():
    assert not journal_kills.faults_after_kills(20)


def test_the_kills_cover_every_kind_of_correction():
    made = {name for name, kind in KINDS.items() if not kind.__abstractmethods__}
    assert made <= journal_kills.STEPS.keys()
