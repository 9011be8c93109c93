"""Synthetic ECG whose truth is known, for tests, benchmarks and the sample recordings.

made = synthesise(
    600,
    leads=("II", "V5"),
    rate_bpm=[(0, 60), (600, 120)],
    ectopics=[Ectopic(time_s=30), Ectopic(time_s=90, count=4)],
    arrhythmias=[AtrialFibrillation(start_s=450, end_s=550)],
    episodes=[StEpisode(lead=1, start_s=200, end_s=400, peak_uv=-200, shape="downsloping")],
    wander_mv=0.3,
    muscle_uv=20,
)
made.ecg, made.beats, made.waves, made.st      # as a method takes and returns them
made.episodes, made.shifts, made.clean_mv
header = write_wfdb(made, folder / "name")     # with the truth in name.atr
"""

from workstation.synthetic.leads import TWELVE_LEADS
from workstation.synthetic.record import write_wfdb
from workstation.synthetic.repolarisation import SHAPES
from workstation.synthetic.scenario import (
    Artefact,
    AtrialFibrillation,
    Block,
    Ectopic,
    Pause,
    PostureShift,
    StDrift,
    StEpisode,
    VentricularFlutter,
)
from workstation.synthetic.synthesis import Synthetic, synthesise

__all__ = [
    "SHAPES", "TWELVE_LEADS", "Artefact", "AtrialFibrillation", "Block", "Ectopic", "Pause",
    "PostureShift", "StDrift", "StEpisode", "Synthetic", "VentricularFlutter", "synthesise",
    "write_wfdb",
]  # fmt: skip
