"""Asking where a file goes, and seeing it written. Nothing is replaced unasked."""

from dataclasses import dataclass
from pathlib import Path

from PyQt6.QtCore import QStandardPaths, Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QProgressDialog, QWidget

from workstation.errors import WouldOverwriteError
from workstation.export import check_target
from workstation.gui import preferences
from workstation.gui.jobs import Job, Jobs
from workstation.model.recording import Recording


@dataclass(frozen=True)
class Target:
    path: Path
    overwrite: bool


def ask_for_target(parent: QWidget, recording: Recording, stem: str, suffix: str) -> Target | None:
    """None when cancelled. Raises `StorageError` for a file that is never replaced."""
    name, _ = QFileDialog.getSaveFileName(
        parent,
        "Save As",
        str(_last_folder() / f"{stem}{suffix}"),
        f"*{suffix};;All files (*)",
        options=QFileDialog.Option.DontConfirmOverwrite,
    )
    if not name:
        return None
    path = Path(name if Path(name).suffix[1:2].isalpha() else name + suffix)
    preferences.remember("report/folder", str(path.parent))
    if not path.exists():
        return Target(path, overwrite=False)
    try:
        check_target(recording, path)
        situation = f"{path.name} exists already"
    except WouldOverwriteError as error:
        situation = str(error)
    return Target(path, overwrite=True) if _may_replace(parent, situation) else None


class Writing(QProgressDialog):
    """It blocks the window until the job ends. Opening the next recording would cancel the job."""

    def __init__(self, parent: QWidget, jobs: Jobs, job: Job) -> None:
        super().__init__(f"{job.title}…", "Cancel", 0, 0, parent)
        self._job = job
        self.setWindowTitle("Saving")
        self.canceled.connect(job.cancel)
        jobs.changed.connect(self._follow)
        self.open()

    def _follow(self) -> None:
        if self._job.worker is None:
            self.hide()
            self.deleteLater()


def _may_replace(parent: QWidget, situation: str) -> bool:
    box = QMessageBox(QMessageBox.Icon.Warning, "Replace?", f"{situation}.", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    replace = box.addButton("&Replace", QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is replace


def _last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = filter(None, [preferences.recall("report/folder", ""), documents])
    return next(filter(Path.is_dir, map(Path, folders)), Path.home())
