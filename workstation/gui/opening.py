"""From a chosen file to a session, asking the user for what the file does not say."""

from pathlib import Path

from PyQt6.QtWidgets import QWidget

from workstation.errors import MissingDetailError
from workstation.gui.session import Session
from workstation.gui.start.import_dialog import ask_import_options
from workstation.pipeline.config import Pipeline
from workstation.recording.answers import remembered_options
from workstation.recording.importer import ImportOptions, preview_recording


def session_on(
    parent: QWidget, path: Path, pipeline: Pipeline | None, given: ImportOptions | None
) -> Session | None:
    """None when the user cancels. It has not been started."""
    options = given or remembered_options(path)
    try:
        recording = preview_recording(path, options or ImportOptions())
        if options or all(lead.calibrated for lead in recording.leads):
            return Session(recording, options or ImportOptions(), pipeline)
    except MissingDetailError:
        pass
    if (options := ask_import_options(parent, path)) is None:
        return None
    return Session(preview_recording(path, options), options, pipeline)
