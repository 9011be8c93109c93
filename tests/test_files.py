import os

import pytest

from workstation.errors import StorageError
from workstation.files import PARTIAL, written_whole


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "beats.csv").write_text("old")

    def fill_the_disk():
        with written_whole(path) as temporary:
            temporary.write_text("half")
            raise OSError(28, "")

    with pytest.raises(StorageError, match="no space left on device"):
        fill_the_disk()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_only_what_a_killed_export_left_is_swept_away(tmp_path):
    abandoned, under_way, foreign = (
        tmp_path / n for n in (f".a{PARTIAL}", f".b{PARTIAL}", ".c.partial")
    )
    for path in (abandoned, under_way, foreign):
        path.touch()
    for path in (abandoned, foreign):
        os.utime(path, (0, 0))
    with written_whole(tmp_path / "beats.csv"):
        pass
    assert [path.exists() for path in (abandoned, under_way, foreign)] == [False, True, True]
