import edfio
import numpy as np

from workstation import check_method
from workstation.registry import registry


def test_every_reader_keeps_the_contract(
    request, ten_minutes, write_ishne, write_matlab, write_xlsx, eight_leads, tmp_path
):
    counts = np.arange(2000).reshape(2, -1) % 97
    edf, text = tmp_path / "r.edf", tmp_path / "r.csv"
    edfio.Edf([edfio.EdfSignal(counts[0] / 100, 250, label="ECG II")]).write(edf)
    text.write_text("time_s,II (mV)\n" + "".join(f"{n / 250},{n % 7}\n" for n in range(999)))
    samples = {"wfdb": ten_minutes.path, "edf": edf, "ishne": write_ishne(counts), "text": text}
    samples["matlab"] = write_matlab(counts)
    samples["xlsx"] = write_xlsx(ECG=[["time_s", "II"], *([n / 250, n % 7] for n in range(99))])
    for name in "aecg", "dicom", "muse", "philips", "scp":
        samples[name] = request.getfixturevalue(f"write_{name}")(eight_leads)
    for name, reader in registry().methods("reader").items():
        check_method(reader(), samples[name])
