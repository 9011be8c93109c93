"""The file formats that can be opened."""

from workstation import Reader, hookimpl
from workstation_plugins.readers.edf.reader import EdfReader
from workstation_plugins.readers.ishne import IshneReader
from workstation_plugins.readers.text.reader import TextReader
from workstation_plugins.readers.wfdb.reader import WfdbReader


@hookimpl
def ecg_readers() -> list[type[Reader]]:
    # A WFDB header may lie beside an EDF file and list it, so WFDB is asked later.
    return [EdfReader, IshneReader, WfdbReader, TextReader]
