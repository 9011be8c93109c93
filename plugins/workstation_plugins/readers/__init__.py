"""The file formats that can be opened."""

from workstation import Reader, hookimpl
from workstation_plugins.readers.wfdb.reader import WfdbReader


@hookimpl
def ecg_readers() -> list[type[Reader]]:
    return [WfdbReader]
