"""Files that other tools read."""

from workstation import Exporter, hookimpl
from workstation_plugins.exporters.beats_csv import BeatsCsv
from workstation_plugins.exporters.edf import EdfPlus
from workstation_plugins.exporters.episodes_csv import EpisodesCsv
from workstation_plugins.exporters.findings_csv import FindingsCsv
from workstation_plugins.exporters.summary_json import SummaryJson
from workstation_plugins.exporters.wfdb_annotations import WfdbAnnotations


@hookimpl
def ecg_exporters() -> list[type[Exporter]]:
    return [BeatsCsv, FindingsCsv, EpisodesCsv, SummaryJson, WfdbAnnotations, EdfPlus]
