"""Excel needs a byte order mark to read accents, and scripts must not stumble over it."""

import codecs
import csv

import pytest

from workstation.cli.tables import write_csv
from workstation_plugins.exporters.cells import numbers, table, texts


def by_a_command(path, note):
    write_csv(path, ["lead", "note"], [{"lead": 1, "note": note}])


def by_an_exporter(path, note):
    path.write_bytes(table({"lead": numbers([1]), "note": texts([note])}))


@pytest.mark.parametrize("write", [by_a_command, by_an_exporter])
class TestATable:
    def test_without_accents_is_plain(self, tmp_path, write):
        write(path := tmp_path / "t.csv", "pain")
        assert path.read_bytes().splitlines() == [b"lead,note", b"1,pain"]

    @pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
    def test_with_accents_is_marked_and_reads_by_name_and_place(self, tmp_path, write, encoding):
        write(path := tmp_path / "t.csv", "gêne")
        assert path.read_bytes().startswith(codecs.BOM_UTF8)
        lines = path.read_text(encoding).splitlines()
        [row] = csv.DictReader(lines)
        assert [row["lead"], row["note"]] == lines[1].split(",")[:2] == ["1", "gêne"]
