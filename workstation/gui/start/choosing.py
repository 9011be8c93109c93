"""Naming a recording with the file dialog, or by dropping it."""

from pathlib import Path

from PyQt6.QtCore import QMimeData
from PyQt6.QtWidgets import QFileDialog, QWidget

from workstation import home, shipped
from workstation.gui.start.recent import recent


def ask_for_file(parent: QWidget | None) -> Path | None:
    from workstation.recording.sources import SUFFIXES

    # Readers go by content, so the filter only tidies the view.
    filters = f"Recordings ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"
    name, _ = QFileDialog.getOpenFileName(parent, "Open a Recording", str(_last_folder()), filters)
    return Path(name) if name else None


def ask_for_folder(parent: QWidget | None) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, "Open a Folder", str(_last_folder()))
    return Path(name) if name else None


def dropped_path(dropped: QMimeData | None) -> Path | None:
    """The first local file; of a WFDB record's files, its header."""
    urls = dropped.urls() if dropped else []
    paths = [Path(url.toLocalFile()) for url in urls if url.isLocalFile()]
    return min(paths, key=lambda path: path.suffix.lower() != ".hea", default=None)


def _last_folder() -> Path:
    """Where the user's own recordings were last found."""
    for path in (entry.path for entry in recent()):
        ours = path in shipped.samples().values() or path.is_relative_to(home.downloads_folder())
        if not ours and path.parent.is_dir():
            return path.parent
    return Path.home()
