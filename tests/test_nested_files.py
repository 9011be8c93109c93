"""Files that would exhaust the stack of their parser, or of whatever prints their values."""

import pytest

from workstation import WorkstationError
from workstation.pipeline.config import Pipeline
from workstation.review.journal import Review
from workstation.review.portable import merge_into
from workstation.stress.protocols import read_protocol

LISTS = "[" * 5000 + "]" * 5000


@pytest.mark.parametrize("read", [Pipeline.load, read_protocol])
@pytest.mark.parametrize(
    "text",
    [f"format = {LISTS}", f"[format{'.a' * 1500}]", f"format = {'9' * 5000}"],
    ids=["lists", "tables", "digits"],
)
def test_a_toml_file_gets_one_sentence(tmp_path, read, text):
    (path := tmp_path / "deep.toml").write_text(text)
    with pytest.raises(WorkstationError, match=r"deep\.toml.*not valid TOML"):
        read(path)


def test_a_review_file_gets_one_sentence(tmp_path):
    heading = '"kind": "ecg-workstation review", "format": 1, "fingerprint": "f"'
    (path := tmp_path / "deep.ecgreview").write_text(f'{{{heading}, "entries": {LISTS}}}')
    with pytest.raises(WorkstationError, match="nested too deeply"):
        merge_into(Review("f"), path)
