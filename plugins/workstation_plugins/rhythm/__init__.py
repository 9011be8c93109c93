"""Ways to find pauses, runs, AF and the other rhythms."""

from workstation import RhythmMethod, hookimpl
from workstation_plugins.rhythm.af import AtrialFibrillation
from workstation_plugins.rhythm.block import AvBlock
from workstation_plugins.rhythm.brady import Bradycardia
from workstation_plugins.rhythm.conduction.method import Conduction
from workstation_plugins.rhythm.paced import Pacing
from workstation_plugins.rhythm.pauses.method import Pauses
from workstation_plugins.rhythm.s_runs import SRuns
from workstation_plugins.rhythm.v_runs.method import VRuns
from workstation_plugins.rhythm.vf.method import Fibrillation


@hookimpl
def ecg_rhythm_methods() -> list[type[RhythmMethod]]:
    return [
        Fibrillation,
        VRuns,
        Pauses,
        Bradycardia,
        AtrialFibrillation,
        AvBlock,
        SRuns,
        Pacing,
        Conduction,
    ]
