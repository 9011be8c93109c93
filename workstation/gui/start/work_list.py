"""A folder's recordings, analysed one by one in the background and kept in order of urgency."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.gui.failures import explained
from workstation.gui.jobs import Jobs
from workstation.gui.start.recent import Recent, entry_of
from workstation.progress import Progress

_WAITING, _PROBLEM = "Waiting", "⚠ "


class WorkList(QObject):
    changed = pyqtSignal()
    failed = pyqtSignal(BaseException)

    def __init__(self) -> None:
        super().__init__()
        self.folder: Path | None = None
        self._entries: dict[Path, Recent] = {}
        self.jobs = Jobs(self.failed.emit)

    @property
    def entries(self) -> list[Recent]:
        """The most urgent first, and the signed ones last."""
        return sorted(self._entries.values(), key=lambda entry: (entry.rank, entry.location))

    @property
    def waiting_count(self) -> int:
        return sum(entry.state == _WAITING for entry in self._entries.values())

    def open(self, folder: Path) -> None:
        self.close()
        done = partial(self._listed, folder)
        self.jobs.run("Looking for recordings", _found_in, folder.absolute(), done=done)

    def close(self) -> None:
        self.jobs.close()
        self.folder, self._entries = None, {}
        self.changed.emit()

    def update(self, entry: Recent) -> None:
        """Takes in how far a review has come."""
        if entry.path in self._entries:
            self._entries[entry.path] = entry
            self.changed.emit()

    def next_after(self, path: Path) -> Recent | None:
        """The most urgent one that is not signed, and can be opened."""
        left = (one for one in self.entries if one.path != path and not one.is_signed)
        return next((one for one in left if not one.state.startswith(_PROBLEM)), None)

    def _listed(self, folder: Path, found: dict[Path, str]) -> None:
        self.folder = folder
        for path, problem in found.items():
            self._entries[path] = _unanalysed(path, _PROBLEM + problem if problem else _WAITING)
        self._analyse_next()

    def _analyse_next(self) -> None:
        self.changed.emit()
        if entry := next((one for one in self.entries if one.state == _WAITING), None):
            done, failed = partial(self._analysed, entry.path), partial(self._refused, entry.path)
            self.jobs.run("Analysing", _analysed, entry.path, done=done, failed=failed)

    def _analysed(self, path: Path, entry: Recent) -> None:
        # The reader may have opened it meanwhile, and what that window said is newer.
        if self._entries[path].state == _WAITING:
            self._entries[path] = replace(entry, location=str(path))
        self._analyse_next()

    def _refused(self, path: Path, error: BaseException) -> None:
        self._analysed(path, _unanalysed(path, _PROBLEM + explained(error)))


def _unanalysed(path: Path, state: str) -> Recent:
    return Recent(
        location=str(path), fingerprint="", opened_s=0.0, patient="", length="", state=state
    )


def _found_in(folder: Path, progress: Progress) -> dict[Path, str]:
    """Each recording, and each file that was passed over with the reason. It runs in a worker."""
    from workstation.recording.folders import recordings_in
    from workstation.recording.leads import ImportOptions

    skipped: dict[Path, str] = {}
    paths = recordings_in([folder], ImportOptions(), skip=skipped.__setitem__)
    return dict.fromkeys(paths, "") | skipped


def _analysed(path: Path, progress: Progress) -> Recent:
    from workstation.request import Request, rebuilding_cache

    analysis = rebuilding_cache(lambda: Request().analysis_of(path, progress))
    return replace(entry_of(analysis.recording, analysis), opened_s=0.0)
