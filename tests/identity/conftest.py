import pytest

from workstation.synthetic import synthesise, write_wfdb


@pytest.fixture
def patients(tmp_path):
    """The recordings of two patients, both called holter."""
    paths = []
    for folder, rate_bpm in [("p2", 60), ("p3", 90)]:
        (tmp_path / folder).mkdir()
        paths.append(write_wfdb(synthesise(12, rate_bpm=rate_bpm), tmp_path / folder / "holter"))
    return paths


@pytest.fixture
def flat(tmp_path):
    """Makes ten seconds of a recorder that was never connected."""

    def make(folder, comments=""):
        (folder := tmp_path / folder).mkdir(exist_ok=True)
        (folder / "holter.dat").write_bytes(bytes(5000))
        header = "holter 1 250 2500\nholter.dat 16 200/mV 16 0 0 0 0 II\n"
        (folder / "holter.hea").write_text(header + comments)
        return folder / "holter.hea"

    return make
