from dataclasses import replace
from datetime import datetime

import numpy as np
import pdfplumber
import pytest

from workstation import Episode, Finding, Kind, Patient, analyze
from workstation.cache.signals import HeldSignal
from workstation.model.findings import worst_first
from workstation.model.notes import WriteUp
from workstation.pipeline import rhythm, st_findings
from workstation.report.document import ReportOptions, write_report
from workstation.synthetic import Pause, StEpisode, synthesise, write_wfdb


@pytest.fixture(scope="session")
def measured(tmp_path_factory):
    """Five minutes in two leads, with a 2.5 s pause at 1:20 and ST depression in V5."""
    folder = tmp_path_factory.mktemp("report")
    made = synthesise(
        300,
        leads=("II", "V5"),
        rate_bpm=60,
        pauses=[Pause(time_s=80)],
        episodes=[StEpisode(lead=1, start_s=120, end_s=240, peak_uv=-200)],
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECG_WORKSTATION_HOME", str(folder / "home"))
        return analyze(write_wfdb(made, folder / "hong-gildong"))


@pytest.fixture
def episode():
    return Episode(
        lead=1,
        start_s=130,
        peak_s=180,
        end_s=230,
        peak_uv=-200,
        shape="horizontal",
        shape_shares={"horizontal": 0.75, "downsloping": 0.25},
    )


@pytest.fixture
def having():
    """Gives an analysis just these findings and ST episodes. Any kind's name will do."""

    def having(analysis, *found):
        recording, limits_uv = analysis.recording, analysis.automatic.critical_uv
        episodes = tuple(one for one in found if isinstance(one, Episode))
        others = [one for one in found if isinstance(one, Finding)]
        kinds = {f.kind: Kind(name=f.kind, title=f.kind.title()) for f in others} | analysis.kinds
        time_s, lead_count = analysis.beat_times_s, len(recording.leads)
        by_lead = [
            replace(
                st_findings.of_episode(e, limits_uv), status=e.status, reason=e.reason, note=e.note
            )
            for e in episodes
        ]
        findings = [
            *(rhythm.completed(one, kinds[one.kind], time_s, lead_count) for one in others),
            *st_findings.events_of(by_lead, recording.lead_names),
        ]
        return replace(
            analysis, kinds=kinds, episodes=episodes, findings=worst_first(findings, kinds)
        )

    return having


@pytest.fixture
def analysis(measured, episode, having):
    """With round figures for its episode, and a run of 4 V beats, whatever the methods find."""
    beats = replace(measured.beats, label=np.full(len(measured.beats), "N"))
    beats.label[60:64] = "V"
    findings = replace(measured.automatic.st, episodes=(episode,))
    start_s, end_s = measured.beat_times_s[[60, 63]]
    run = Finding(kind="v-run", start_s=start_s, end_s=end_s, text="V run of 4 beats")
    pauses = (one for one in measured.findings if one.kind == "pause")
    return replace(
        having(measured, episode, run, *pauses),
        recording=replace(measured.recording, started=datetime(2025, 3, 4, 9, 15)),
        beats=beats,
        automatic=replace(measured.automatic, beats=beats, st=findings),
        write_up=WriteUp(patient=Patient(age_years=62, sex="M")),
    )


@pytest.fixture
def held_signal():
    """Makes a `Signal` of (leads, samples) in mV."""
    return lambda mv: HeldSignal(np.asarray(mv, np.float32))


@pytest.fixture
def printed(tmp_path):
    """Writes a report, and opens it as a PDF reader does."""
    opened = []

    def printed(analysis, **options):
        path = tmp_path / f"{len(opened)}.pdf"
        write_report(analysis, path, ReportOptions(**options))
        opened.append(pdfplumber.open(path))
        return opened[-1]

    yield printed
    for pdf in opened:
        pdf.close()
