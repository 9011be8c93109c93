import pytest

from workstation.errors import ConfigError
from workstation.pipeline.config import Pipeline, presets


@pytest.mark.parametrize("preset", ["holter", "stress", "lee-park-1998", "jeong-yu-2007"])
def test_a_preset_survives_its_own_file(preset):
    assert preset in presets()
    assert Pipeline.from_toml(Pipeline.load(preset).to_toml()) == Pipeline.load(preset)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_names_only_what_differs(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_bytes(
        '# µV\r\n[qrs]\r\nuse = "slope-fold"\r\n[st]\r\noffset_s = 0.06'.encode(encoding)
    )
    expected = Pipeline.load().using("qrs", "slope-fold").setting("st.offset_s", "0.06")
    assert Pipeline.load(path) == expected != Pipeline.load()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[qrs]\nuse = 'pan'", "no qrs method 'pan': choose from multilead, summed-wavelet"),
        ("[qrss]", "no stage 'qrss': choose from quality, qrs, labels"),
        ("[st]\nofset_s = 1", "no parameter 'ofset_s': choose from offset_s"),
        ("[st]\noffset_s = 80", "st.offset_s must be a number from 0 up to 0.12 s, not 80"),
        ("[st]\noffset_s = nan", "st.offset_s must be a number"),
        ("[st]\noffset_s = true", "st.offset_s must be a number"),
        ("[episodes]\nprotocol = 'x'", "must be one of esc, ltst-a, holter"),
        ("qrs = 'multilead'", "qrs must be a table"),
        ("", "is empty"),
        ("[qrs", "not valid TOML"),
        ("format = 3\n[future]", "format 3, which needs a newer ECG Workstation"),
    ],
)
def test_a_mistake_is_named_with_the_valid_choices(text, message):
    with pytest.raises(ConfigError, match=message):
        Pipeline.from_toml(text)


def test_an_unknown_preset_lists_the_known():
    with pytest.raises(ConfigError, match="no pipeline 'holtr': give a file, or one of holter, "):
        Pipeline.load("holtr")


def test_a_missing_plugin_can_be_swapped_out():
    pipeline = Pipeline.from_toml("[qrs]\nuse = 'gone'\nknob = 1", use={"qrs": "multilead"})
    assert pipeline == Pipeline.load()
