import pytest

from workstation.recording.importer import open_recording
from workstation.review.corrections import SetConclusion
from workstation.review.journal import Review
from workstation.synthetic import synthesise, write_wfdb


@pytest.mark.parametrize(("button", "conclusion"), [("remedy", ""), ("alternative", "Seen")])
def test_the_window_asks_whose_review_it_is(
    qtbot, open_window, mouse, settle, tmp_path, button, conclusion
):
    path = write_wfdb(synthesise(20), tmp_path / "holter", comments=["Age: 62 Sex: F"])
    Review.of(open_recording(path)).apply(SetConclusion(text="Seen"))
    path.write_text(path.read_text().replace("62 Sex: F", "35 Sex: M"))
    window = open_window(path)
    qtbot.waitUntil(window.banner.isVisible)
    assert "made for 62 F, but this file is of 35 M. Is it the same" in window.banner.text.text()
    assert window.session.analysis is None
    mouse.click(getattr(window.banner, button), (5, 5))
    assert settle(window.session).write_up.conclusion == conclusion
