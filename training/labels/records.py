"""The real records that the network may learn from, with their cardiologists' labels."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.data import data_folder, patients, records
from workstation import Floats, Texts
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import load_reference

DS1 = (
    101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122,
    124, 201, 203, 205, 207, 208, 209, 215, 220, 223, 230,
)  # fmt: skip
PACED = (102, 104, 107, 217)


@dataclass(frozen=True, eq=False)
class Record:
    name: str
    mv: Floats
    fs_hz: float
    time_s: Floats
    """Of the true beats."""
    label: Texts
    unscored_s: tuple[tuple[float, float], ...] = ()
    is_annotated: bool = True
    """False for a healthy heart without annotations, whose beats are taken to be normal."""

    @property
    def duration_s(self) -> float:
        return self.mv.shape[1] / self.fs_hz


def training_headers() -> list[Path]:
    mitdb = [path for path in records("mitdb") if int(path.stem) in DS1 + PACED]
    databases = "svdb", "nsrdb", "stdb", "qtdb"
    others = [path for database in databases for path in patients(database, locked=False)]
    # The rest of the QT database repeats patients of the others, or has no beat labels.
    return mitdb + [p for p in others if p.parent.name != "qtdb" or p.stem.startswith("sele")]


def read(path: Path) -> Record:
    recording = open_recording(path, ImportOptions())
    mv = np.nan_to_num(recording.signal.read(0, recording.sample_count))
    name = f"{path.parent.name}/{path.stem}"
    if not path.with_suffix(".atr").exists():
        return Record(name, mv, recording.fs_hz, np.empty(0), np.empty(0, str), is_annotated=False)
    truth = load_reference(recording)
    return Record(name, mv, recording.fs_hz, truth.beat_times_s, truth.beat_labels, truth.flutter_s)


def electrode_noise() -> Record:
    """What the Noise Stress Test database added to record 118: 2 min in every 4, from 5:00."""
    folder = data_folder()
    clean, noisy = read(folder / "mitdb/118.hea"), read(folder / "nstdb/118e06.hea")
    added_mv = noisy.mv - clean.mv
    starts = (np.arange(301, clean.duration_s - 120, 240) * clean.fs_hz).astype(int)
    bursts = [added_mv[:, start : start + int(118 * clean.fs_hz)] for start in starts]
    mv = np.hstack([burst - burst.mean(axis=1, keepdims=True) for burst in bursts])
    return Record("noise", mv / mv.std(), clean.fs_hz, np.empty(0), np.empty(0, str))
