import pytest

from workstation.errors import ConfigError, InputError
from workstation.model.exercise import ExerciseTest
from workstation.stress.phases import phases, steady_mets
from workstation.stress.protocols import bruce, built_in_protocols, read_protocol

STAGE = "{ duration_s = 120, speed_mph = 2, grade_percent = 3.5 }"


def test_bruce_and_modified_bruce_are_as_published():
    standard, modified = built_in_protocols()
    assert [(s.speed_mph, s.grade_percent) for s in modified.stages] == [
        (1.7, 0), (1.7, 5), (1.7, 10), (2.5, 12), (3.4, 14), (4.2, 16), (5, 18), (5.5, 20), (6, 22),
    ]  # fmt: skip
    assert {stage.duration_s for stage in modified.stages} == {180}
    assert standard.stages == modified.stages[2:]
    assert (standard.name, modified.name) == ("Bruce", "Modified Bruce")


def test_a_file_may_give_speeds_in_kilometres_and_is_named_after_itself(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text("[[stages]]\nduration_s = 60\nspeed_kmh = 4\ngrade_percent = 0\n")
    protocol = read_protocol(path)
    assert protocol.name == "ours"
    assert protocol.stages[0].speed_mph == pytest.approx(2.485, abs=0.001)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stages = [", "not valid TOML"),
        ("", "at least one stage"),
        ("stages = [3]", "at least one stage"),
        (f"format = 2\nstages = [{STAGE}]", "needs a newer"),
        (f"format = true\nstages = [{STAGE}]", "format must be 1"),
        (f"name = 3\nstages = [{STAGE}]", "name must be"),
        (f"stage = [{STAGE}]", "choose from format, name, stages"),
        (f"stages = [{STAGE}, {{ duration_s = 60 }}]", "stage 2 needs speed_mph"),
        (f"stages = [{STAGE.replace('120', '3')}]", "duration_s of stage 1 must be from 10"),
        (f"stages = [{STAGE.replace('3.5', 'nan')}]", "grade_percent of stage 1 must be"),
        (f"stages = [{STAGE.replace('grade_percent', 'watts')}]", "stage 1 has no 'watts'"),
        (f"stages = [{STAGE.replace('}', ', speed_kmh = 3 }')}]", "keep one"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, text, cause):
    (path := tmp_path / "ours.toml").write_text(text)
    with pytest.raises(ConfigError, match=f"ours.toml.*{cause}"):
        read_protocol(path)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.toml"):
        read_protocol(tmp_path / "gone.toml")


def test_mets_of_the_bruce_stages():
    # Stage 1: 1.7 mph is 45.6 m/min, and (3.5 + 4.56 + 1.8 × 45.6 × 0.10) / 3.5 = 4.6.
    assert [round(steady_mets(s), 1) for s in bruce().stages[:5]] == [4.6, 7.1, 10.2, 13.5, 17.2]


def test_rows_end_each_stage_and_a_stage_just_begun_earns_part_of_its_load():
    rows = list(phases(ExerciseTest(protocol=bruce(), start_s=40, peak_s=460, end_s=590)))
    assert [(row.name, row.start_s, row.end_s) for row in rows] == [
        ("Rest", 0, 40),
        ("Stage 1", 205, 220),
        ("Stage 2", 385, 400),
        ("Peak", 445, 460),
        ("Recovery 1", 512.5, 527.5),
        ("Recovery 2", 572.5, 587.5),
    ]
    assert (rows[3].number, rows[3].elapsed_s) == (3, 420)
    assert rows[3].mets == pytest.approx((7.05 + 10.17) / 2, abs=0.01)


def test_stopping_at_the_end_of_a_stage_does_not_begin_the_next():
    rows = list(phases(ExerciseTest(protocol=bruce(), start_s=60, peak_s=420, end_s=420)))
    assert [(row.name, row.number) for row in rows] == [("Rest", 0), ("Stage 1", 1), ("Peak", 2)]
