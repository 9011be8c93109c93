"""From a path to its analysis in one call, as scripts and commands want it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, TypeVar

from workstation.errors import ConfigError, DamagedCacheError, OtherPatientError, StorageError
from workstation.home import reviews_folder
from workstation.model.analysis import Analysis
from workstation.model.recording import Recording
from workstation.pipeline.config import DEFAULT_PRESET, Pipeline
from workstation.progress import Progress, unreported
from workstation.recording.answers import with_answers
from workstation.recording.importer import ImportOptions, open_recording
from workstation.review.analysis import analyse
from workstation.review.corrections import Correction
from workstation.review.decisions import adopted_toml
from workstation.review.journal import Review

Result = TypeVar("Result")

# A try stops at one damaged signal file and removes it. An analysis has up to three of them.
_TRIES = 4


@dataclass(frozen=True, kw_only=True)
class Request:
    """How recordings are to be read and analysed."""

    pipeline: str | Path | None = None
    """None for the one adopted in the recording's review, or else the default."""
    use: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, object] = field(default_factory=dict)
    options: ImportOptions = field(default_factory=ImportOptions)
    reviewed: bool = True
    reviews_folder: Path | None = None
    """Where the reviews are, for work that is done on another machine."""

    def check(self) -> None:
        """Raises for what is wrong whatever the recording."""
        # A setting may belong to a method that only a review's own pipeline has.
        may_differ = self.reviewed and not self.pipeline
        settings = {
            name: value
            for name, value in self.settings.items()
            if not may_differ or name.partition(".")[0] in self.use
        }
        replace(self, settings=settings).pipeline_for()

    def for_cluster(self, path: Path) -> Self:
        """With what another machine cannot look up: the import answers, and the reviews' place."""
        options = with_answers(path, self.options)
        return replace(self, options=options, reviews_folder=reviews_folder())

    def pipeline_for(self, corrections: tuple[Correction, ...] = ()) -> Pipeline:
        adopted = None if self.pipeline else adopted_toml(corrections)
        if adopted:
            try:
                pipeline = Pipeline.from_toml(adopted, self.use)
            except ConfigError as error:
                cause = "The pipeline adopted in the review cannot be used (see --pipeline)"
                raise ConfigError(f"{cause}. {error}") from error
        else:
            pipeline = Pipeline.load(self.pipeline or DEFAULT_PRESET, self.use)
        return pipeline.with_settings(self.settings)

    def corrections_of(self, recording: Recording) -> tuple[Correction, ...]:
        if not self.reviewed:
            return ()
        if self.reviews_folder and not self.reviews_folder.is_dir():
            remedy = "share that folder with the workers, or give --no-review"
            raise StorageError(f"The reviews in {self.reviews_folder} are out of reach: {remedy}")
        try:
            return Review.of(recording, self.reviews_folder).corrections
        except OtherPatientError as error:
            remedy = "open it in the window and say whose it is, or give --no-review"
            raise OtherPatientError(f"{error}: {remedy}") from error

    def analysis_of(self, path: Path | str, progress: Progress = unreported) -> Analysis:
        recording = open_recording(path, self.options, progress)
        corrections = self.corrections_of(recording)
        return analyse(recording, self.pipeline_for(corrections), corrections, progress)


def analyze(
    path: Path | str,
    pipeline: str | Path | None = None,
    *,
    use: Mapping[str, str] = {},
    settings: Mapping[str, object] = {},
    leads: str | None = None,
    fs_hz: float | None = None,
    units: str | None = None,
    reviewed: bool = True,
) -> Analysis:
    """Analyse a recording, as the command of the same name does.

    `pipeline` is a preset or a TOML file, `use` maps stages to methods, and `settings` maps
    "stage.parameter" to values. Unless `reviewed` is False, the reviewer's corrections apply.
    """
    options = ImportOptions(leads=leads, fs_hz=fs_hz, units=units)
    request = Request(
        pipeline=pipeline, use=use, settings=settings, options=options, reviewed=reviewed
    )
    return rebuilding_cache(lambda: request.analysis_of(path))


def rebuilding_cache(work: Callable[[], Result]) -> Result:
    """Runs work that starts from a path again when it meets a damaged cache file."""
    for _ in range(_TRIES - 1):
        try:
            return work()
        except DamagedCacheError:
            continue
    return work()
