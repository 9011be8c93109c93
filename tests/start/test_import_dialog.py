import re

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt

from workstation.gui.start.import_dialog import ImportDialog
from workstation.recording.answers import remembered_options
from workstation.recording.importer import ImportOptions, open_recording


@pytest.fixture
def counts(made, tmp_path):
    """Two leads at 250 Hz in counts of 5 µV. The file says neither."""
    path = tmp_path / "심전도 1.csv"
    np.savetxt(path, 200 * made.mv[:, :5000].T, "%d", ",", header="II,V5", comments="")
    return path


@pytest.fixture
def asked(qtbot):
    def asked(path):
        dialog = ImportDialog(None, path)
        qtbot.addWidget(dialog)
        dialog.show()
        qtbot.waitUntil(lambda: not dialog.question.text().startswith("Reading"))
        return dialog

    return asked


def checked(qtbot, dialog):
    qtbot.waitUntil(lambda: bool(dialog.check.text()), timeout=30_000)
    return dialog.check.text()


def answer(qtbot, dialog, rate, count_size):
    qtbot.keyClicks(dialog.form.rate, rate)
    qtbot.keyClick(dialog.form.unit, Qt.Key.Key_End)
    qtbot.keyClicks(dialog.form.count_size, count_size)


def test_the_rate_is_asked_for_and_never_guessed(qtbot, asked, counts):
    dialog = asked(counts)
    assert "does not say its sampling rate or the unit of its values" in dialog.question.text()
    assert dialog.focusWidget() is dialog.form.rate
    qtbot.keyClick(dialog.form.rate, Qt.Key.Key_Return)
    assert dialog.isVisible()
    assert dialog.wanted.text() == "Type the sampling rate, from 50 to 10,000 Hz."
    qtbot.keyClicks(dialog.form.rate, "250\r")
    assert dialog.options == ImportOptions(fs_hz=250)
    assert not any(lead.calibrated for lead in open_recording(counts, dialog.options).leads)


@pytest.mark.parametrize("typed", ["0", "-250", "49", "1,000", "fast", "nan", "1e9"])
def test_a_rate_that_cannot_be_meant_is_not_taken(qtbot, asked, record, typed):
    dialog = asked(record)
    assert dialog.open_button.isEnabled()
    qtbot.keyClicks(dialog.form.rate, typed)
    assert not dialog.open_button.isEnabled()


def test_the_preview_shows_what_the_answers_mean(qtbot, asked, counts, made):
    dialog = asked(counts)
    answer(qtbot, dialog, "250", "5,0")
    found = re.fullmatch(
        r"(?s)It lasts 20 s.* (\d+) bpm\..* ([\d.]+) mV tall\.", checked(qtbot, dialog)
    )
    assert int(found[1]) == pytest.approx(72, abs=4)
    assert float(found[2]) == pytest.approx(np.ptp(made.mv[0, :2000]), abs=0.02)
    qtbot.keyClick(dialog.form.unit, Qt.Key.Key_Up)
    assert "unlikely for an ECG" in checked(qtbot, dialog)


def test_answers_follow_the_content_of_the_file(qtbot, asked, counts, made):
    dialog = asked(counts)
    answer(qtbot, dialog, "250", "5")
    qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    moved = counts.rename(counts.with_name("moved.csv"))
    counts.write_text("II,V5\n" + "1,2\n" * 5000)
    assert remembered_options(counts) is None
    options = remembered_options(moved)
    assert options == ImportOptions(fs_hz=250, units="5uV")
    read_mv = open_recording(moved, options).signal.read(0, 5000)
    assert read_mv == pytest.approx(made.mv[:, :5000], abs=0.006)
    again = asked(moved)
    assert (again.form.rate.text(), again.form.count_size.text()) == ("250", "5")


def test_cancel_remembers_nothing(qtbot, asked, counts):
    dialog = asked(counts)
    qtbot.keyClicks(dialog.form.rate, "250")
    qtbot.keyClick(dialog.form.rate, Qt.Key.Key_Escape)
    assert (dialog.isVisible(), dialog.options, remembered_options(counts)) == (False, None, None)


def test_a_lead_is_picked_when_none_is_named_as_ecg(qtbot, asked, record):
    record.write_text(record.read_text().replace(" II", " Resp").replace(" V5", " EEG Fp1"))
    dialog = asked(record)
    assert "does not say which channels are ECG leads" in dialog.question.text()
    assert not dialog.open_button.isEnabled()
    channels = dialog.form.channels
    row = channels.visualItemRect(channels.item(1))
    tick = QPoint(row.left() + 10, row.center().y())
    qtbot.mouseClick(channels.viewport(), Qt.MouseButton.LeftButton, pos=tick)
    qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    for name in (record, record.with_suffix(".dat"), record.with_suffix("")):
        assert remembered_options(name) == ImportOptions(leads="1")


def test_an_unreadable_file_gets_its_reason(asked, tmp_path):
    (empty := tmp_path / "empty.csv").touch()
    dialog = asked(empty)
    assert dialog.question.text() == "empty.csv: the file is empty."
    assert not dialog.open_button.isEnabled()
