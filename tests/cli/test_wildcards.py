from workstation.cli import expanded


def test_only_stars_and_question_marks_are_wildcards(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WARD", "x")
    for name in ("b[1].edf", "b1.edf", "a.edf"):
        (tmp_path / name).touch()
    assert expanded(["analyze", "*.edf"]) == ["analyze", "a.edf", "b1.edf", "b[1].edf"]
    assert expanded(["b[1].edf", "b[1].ed?"]) == ["b[1].edf", "b[1].edf"]
    assert expanded(["*.hea", "$WARD", "~1"]) == ["*.hea", "$WARD", "~1"]
