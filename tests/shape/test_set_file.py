import pytest

from workstation import InputError
from workstation.synthetic import synthesise
from workstation_plugins.shape.reference_set import ReferenceSet
from workstation_plugins.shape.set_file import load_shapes


def test_a_users_set_replaces_the_built_in_and_its_first_match_wins(tmp_path):
    path = tmp_path / "mine.toml"
    entries = {"inverted": "* * * −", "upright": "* * * 0+", "anything": "* * * *"}
    text = "".join(f'[[shape]]\nname = "{n}"\nsigns = ["{s}"]\n' for n, s in entries.items())
    path.write_text(text, encoding="utf-8-sig")
    made = synthesise(10, leads=("V5", "aVR"))
    names = ReferenceSet(set_file=str(path)).classify(made.ecg, made.beats, made.waves, made.st)
    assert names[:, 4].tolist() == ["upright", "inverted"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "cannot be read"),
        ("[[shape", "not a TOML file"),
        ("", r"must hold \[\[shape\]\] tables"),
        ('[[shape]]\nsigns = ["+ + + +"]', "shape 1: name must be"),
        ('[[shape]]\nname = "a"\nsigns = "+ + + +"', "signs must be a list"),
        ('[[shape]]\nname = "a"\nsigns = ["+ + +"]', "four entries"),
        ('[[shape]]\nname = "a"\nsigns = ["+ + + +"]\nst = "up"', "st must be 'raised' or"),
        ('[[shape]]\nname = "a"\nsign = ["+ + + +"]', "the keys are .* not 'sign'"),
    ],
)
def test_a_faulty_set_is_refused_with_its_cause(tmp_path, text, cause):
    path = tmp_path / "mine.toml"
    if text is not None:
        path.write_text(text)
    with pytest.raises(InputError, match=cause):
        load_shapes(path)
