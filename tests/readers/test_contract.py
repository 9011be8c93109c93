import edfio
import numpy as np

from workstation import check_method
from workstation.registry import registry


def test_every_reader_keeps_the_contract(ten_minutes, write_ishne, tmp_path):
    counts = np.arange(2000).reshape(2, -1) % 97
    edf, text = tmp_path / "r.edf", tmp_path / "r.csv"
    edfio.Edf([edfio.EdfSignal(counts[0] / 100, 250, label="ECG II")]).write(edf)
    text.write_text("time_s,II (mV)\n" + "".join(f"{n / 250},{n % 7}\n" for n in range(999)))
    samples = {"wfdb": ten_minutes.path, "edf": edf, "ishne": write_ishne(counts), "text": text}
    for name, reader in registry().methods("reader").items():
        check_method(reader(), samples[name])
