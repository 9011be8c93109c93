"""Reading a record's own annotations. It runs in a worker, since wfdb takes a second to load."""

from workstation.model.recording import Recording
from workstation.progress import Progress
from workstation.scoring import Reference, load_reference


def read_annotations(recording: Recording, annotator: str, progress: Progress) -> Reference:
    return load_reference(recording, annotator)
