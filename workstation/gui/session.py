"""One open recording: its analysis, its review and the cursor. Every tab is a view of it."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from PyQt6.QtCore import QObject, pyqtSignal

from workstation.errors import (
    CancelledError,
    ConfigError,
    DamagedCacheError,
    WorkstationError,
)
from workstation.gui import preferences
from workstation.gui.analyser import Analyser
from workstation.gui.clock import Clock
from workstation.gui.cursor import Cursor
from workstation.gui.failures import explained
from workstation.gui.jobs import Jobs
from workstation.gui.loader import Loader
from workstation.gui.notice import Notice
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import ImportOptions
from workstation.review.corrections import AdoptPipeline, Correction, SignOff
from workstation.review.decisions import adopted_toml
from workstation.review.entries import Entry
from workstation.review.journal import Review

_BEAT_REACH_S = 1.0


class Session(QObject):
    recording_changed = pyqtSignal()
    """The preview has given way to the imported recording."""
    analysis_changed = pyqtSignal()
    review_changed = pyqtSignal()
    pipeline_changed = pyqtSignal()
    display_changed = pyqtSignal()
    """The theme, or the choice of clock."""
    refreshed = pyqtSignal()
    """For views that are slow to follow the analysis, the display and the resting cursor.

    It comes once for a whole `step`, however many of those the step changes.
    """
    signed = pyqtSignal()
    ecg_wanted = pyqtSignal()
    said = pyqtSignal(str)
    noticed = pyqtSignal(Notice)

    def __init__(
        self, recording: Recording, options: ImportOptions, pipeline: Pipeline | None = None
    ) -> None:
        """Without a `pipeline`, it takes the one adopted in the review, or else the default."""
        super().__init__()
        self.options = options
        self.pipeline = pipeline or Pipeline.load()
        self.review: Review | None = None
        self.cursor = Cursor(recording)
        self.kind = ST.name
        """The kind of finding that was last gone to."""
        self._gone_to_s = (0.0, 0.0)
        self._found: tuple[object, Finding | None] = None, None
        self._scratch = ExitStack()
        self.jobs = Jobs(self.fail)
        self._first_pipeline, self._overrides_review = self.pipeline, pipeline is not None
        self._adopted_toml: str | None = None
        self._analyser = Analyser(self.jobs, self._halt)
        self._analyser.changed.connect(self._show_analysis)
        self._loader = Loader(recording, options, self.jobs)
        self._loader.imported.connect(self.recording_changed)
        self._loader.review_opened.connect(self._take_review)
        self._loader.halted.connect(self._halt)
        self._loader.noticed.connect(self.noticed)
        self._by_the_clock = preferences.recall("clock", True)
        self._steps_open, self._is_refresh_due = 0, False
        self.display_changed.connect(self.refresh)
        self.cursor.rested.connect(self.refresh)

    @property
    def recording(self) -> Recording:
        return self._loader.recording

    @property
    def analysis(self) -> Analysis | None:
        """With every correction so far; None until the first analysis ends."""
        return self._analyser.analysis

    @property
    def is_working(self) -> bool:
        """Whether the analysis is on its way."""
        return self._loader.is_importing or self._analyser.is_working

    @property
    def clock(self) -> Clock:
        started = self.recording.started if self._by_the_clock else None
        return Clock(started, self.recording.duration_s)

    @property
    def finding(self) -> Finding | None:
        """The one under the cursor. Of several, the one last gone to, or else one of its kind."""
        cursor, findings = self.cursor, self.analysis.findings if self.analysis else ()
        asked = id(findings), findings, cursor.time_s, cursor.lead, self.kind, self._gone_to_s
        if asked != self._found[0]:
            here = cursor.among(findings)

            def fit(one: Finding) -> tuple[float, ...]:
                is_at_peak = one.peak_s == cursor.time_s
                return (
                    one.kind != self.kind,
                    (one.start_s, one.end_s) != self._gone_to_s,
                    not is_at_peak,
                    one.status == "rejected",
                    one.duration_s,
                )

            self._found = asked, min(here, key=fit, default=None)
        return self._found[1]

    @property
    def episode(self) -> Episode | None:
        """The part of an ST `finding` that is in the cursor's lead."""
        episodes = self.finding.episodes if self.finding else ()
        own = (episode for episode in episodes if episode.lead == self.cursor.lead)
        return min(own, key=lambda one: abs(one.peak_s - self.cursor.time_s), default=None)

    @cached_property
    def scratch_folder(self) -> Path:
        """A private one, which is removed when the recording is closed."""
        return Path(self._scratch.enter_context(TemporaryDirectory(ignore_cleanup_errors=True)))

    @property
    def beat(self) -> int | None:
        """The index of the beat at the cursor."""
        if not self.analysis or not len(times_s := self.analysis.beat_times_s):
            return None
        time_s = self.cursor.time_s
        after = int(times_s.searchsorted(time_s))
        around = range(max(after - 1, 0), min(after + 1, len(times_s)))
        away_s, beat = min((abs(times_s.item(n) - time_s), n) for n in around)
        return beat if away_s <= _BEAT_REACH_S else None

    def start(self) -> None:
        """Imports the recording if need be, and analyses it."""
        self._loader.start()

    def resume(self) -> bool:
        """Goes to where the recording was last closed, unless a critical finding is unseen."""
        place = preferences.recall(f"places/{self.recording.fingerprint}", "")
        match = re.fullmatch(r"(\d+\.\d+) (\d+) (.+)", place)
        if not match or not self.analysis or self.analysis.unseen_critical:
            return False
        self.kind = match[3]
        self.cursor.move(float(match[1]), min(int(match[2]), len(self.recording.leads) - 1))
        return True

    def close(self) -> None:
        if self.analysis:
            place = f"{self.cursor.time_s!r} {self.cursor.lead} {self.kind}"
            preferences.remember(f"places/{self.recording.fingerprint}", place)
        self._loader.stop()
        self._analyser.stop()
        self.jobs.close()
        self._scratch.close()

    @contextmanager
    def step(self) -> Iterator[None]:
        """Holds `refreshed` back until its end, as for a correction that also moves the cursor."""
        self._steps_open += 1
        try:
            yield
        finally:
            self._steps_open -= 1
            if self._is_refresh_due:
                self.refresh()

    def refresh(self) -> None:
        self._is_refresh_due = self._steps_open > 0
        if not self._is_refresh_due:
            self.refreshed.emit()

    def correct(self, *corrections: Correction) -> bool:
        """Saves them as one step to undo, and only then shows them. False if it could not."""

        def apply(review: Review) -> str:
            review.apply(*corrections)
            return review.summary(review.history[-1])

        is_saved = bool(corrections) and self.change_review(apply)
        if is_saved and isinstance(corrections[-1], SignOff):
            self.signed.emit()
        return is_saved

    def prepare(self, corrections: tuple[Correction, ...]) -> Analysis:
        """The analysis as it would be under them. It is kept, in case they come to stand."""
        return self._analyser.prepare(corrections)

    def undo(self) -> None:
        with self.step():
            self.change_review(lambda review: self._go_to_step(review, review.undo(), "undo"))

    def redo(self) -> None:
        with self.step():
            self.change_review(lambda review: self._go_to_step(review, review.redo(), "redo"))

    def adopt(self, pipeline: Pipeline) -> bool:
        """From now on the recording is analysed with it. Every correction is kept."""
        self._adopted_toml = None
        return self.correct(AdoptPipeline(toml=pipeline.to_toml()))

    def change_review(self, change: Callable[[Review], str]) -> bool:
        """`change` writes to the journal and says what it did."""
        if self.review is None:
            self.say("Corrections can be made once the recording has been read.")
            return False
        before = self.review.corrections
        try:
            told = change(self.review)
        except WorkstationError as error:
            self.fail(error)
            return False
        finally:
            if self.review.corrections is not before:
                self._follow_review()
        if told:
            self.say(told)
        return True

    def show_ecg(self, time_s: float, lead: int | None = None) -> None:
        self.cursor.move(time_s, lead)
        self.ecg_wanted.emit()

    def show_finding(self, finding: Finding) -> None:
        self.kind, self._gone_to_s = finding.kind, (finding.start_s, finding.end_s)
        is_in_lead = self.cursor.lead in finding.leads and not finding.episodes
        self.show_ecg(finding.peak_s, None if is_in_lead else finding.leads[0])

    def use_clock(self, by_the_clock: bool) -> None:
        self._by_the_clock = by_the_clock
        preferences.remember("clock", by_the_clock)
        self.display_changed.emit()

    def say(self, text: str) -> None:
        """In the status bar, for a moment."""
        self.said.emit(text)

    def fail(self, error: BaseException) -> None:
        """Tells the reviewer, unless a new cache mends it. It may be called while painting."""
        if isinstance(error, CancelledError):
            self.say("Cancelled.")
        elif not self._is_being_mended(error):
            self.noticed.emit(self._loader.notice_of(error))

    def _show_analysis(self) -> None:
        with self.step():
            self.analysis_changed.emit()
            self.refresh()

    def _is_being_mended(self, error: BaseException) -> bool:
        """Work under way meets the same damage to the cache, and has it rebuilt."""
        is_of_cache = isinstance(error, DamagedCacheError)
        return is_of_cache and (self.is_working or self._loader.rebuild_cache())

    def _take_review(self, review: Review) -> None:
        self.review = review
        if self._overrides_review:
            self._adopted_toml, self._overrides_review = adopted_toml(review.corrections), False
        self._follow_review()

    def _follow_review(self) -> None:
        assert self.review
        if (toml := adopted_toml(self.review.corrections)) != self._adopted_toml:
            self._adopted_toml, self.pipeline = toml, self._first_pipeline
            try:
                self.pipeline = Pipeline.from_toml(toml) if toml else self._first_pipeline
            except ConfigError as error:
                instead = (
                    "The methods chosen for this review cannot be used, so the usual ones are."
                )
                self.noticed.emit(Notice(f"{instead} {explained(error)}"))
            self.pipeline_changed.emit()
        self._analyser.follow(self.recording, self.pipeline, self.review.corrections)
        self.review_changed.emit()

    def _go_to_step(self, review: Review, entry: Entry | None, verb: str) -> str:
        """Moves the cursor to what was undone or redone, and says what that was."""
        if entry is None:
            return f"There is nothing to {verb}."
        if (time_s := entry.corrections[0].at_s) is not None:
            span = entry.corrections[0].migrated().finding_span
            self.kind = span.kind if span else self.kind
            self.cursor.move(time_s, self._lead_of(span or entry.corrections[0]))
        return review.summary(review.history[-1])

    def _lead_of(self, place: object) -> int | None:
        channel = getattr(place, "channel", None)
        return None if channel is None else self.recording.lead_on(channel)

    def _halt(self, error: BaseException) -> None:
        if self._is_being_mended(error):
            return
        cause = "It was cancelled." if isinstance(error, CancelledError) else explained(error)
        state = "is out of date" if self.analysis else "has not been made"
        text = f"The analysis {state}. {cause}"
        again = self._loader.import_recording
        self.noticed.emit(Notice(text, "Analyse Agai&n", again, topic="halted"))
