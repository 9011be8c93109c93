"""The file formats that can be opened."""

from workstation import Reader, hookimpl
from workstation_plugins.readers.edf.reader import EdfReader
from workstation_plugins.readers.ishne import IshneReader
from workstation_plugins.readers.matlab.reader import MatlabReader
from workstation_plugins.readers.resting.aecg import AecgReader
from workstation_plugins.readers.resting.dicom import DicomReader
from workstation_plugins.readers.resting.muse import MuseReader
from workstation_plugins.readers.resting.philips import PhilipsReader
from workstation_plugins.readers.resting.scp import ScpReader
from workstation_plugins.readers.text.reader import TextReader
from workstation_plugins.readers.text.workbook import XlsxReader
from workstation_plugins.readers.wfdb.reader import WfdbReader


@hookimpl
def ecg_readers() -> list[type[Reader]]:
    # A WFDB header may lie beside an EDF file and list it, so WFDB is asked later. It is asked
    # before MATLAB, since a header says more about a matrix than an .info file does.
    return [
        EdfReader, IshneReader, DicomReader, ScpReader, AecgReader, MuseReader, PhilipsReader,
        XlsxReader, WfdbReader, MatlabReader, TextReader,
    ]  # fmt: skip
