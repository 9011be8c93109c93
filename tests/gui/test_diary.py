from datetime import time

import pytest
from PyQt6.QtWidgets import QApplication

from workstation.errors import InputError
from workstation.gui.clock import Clock
from workstation.gui.dialogs.diary import diary_of

TWO_DAYS = Clock(time(9), 48 * 3600)


@pytest.mark.parametrize(
    "text",
    [
        "14:30 Chest pain\n03:05 Woke, dizzy\n10:00 Stairs",
        "\ufeff14:30:00\tChest pain\r\n\r\n3:05\tWoke, dizzy\r\n10:00\tStairs\r\n",
        '2:30 PM - Chest pain\n3.05 a.m.;"Woke, dizzy";\nDay 2 10h00, Stairs',
    ],
)
def test_a_diary_is_read_as_people_and_spreadsheets_write_it(text):
    notes = [(note.time_s / 60, note.text) for note in diary_of(text, TWO_DAYS)]
    assert notes == [(330, "Chest pain"), (1085, "Woke, dizzy"), (1500, "Stairs")]


@pytest.mark.parametrize("line", ["Chest pain", "9:75 Pain", "day 9 10:00 Pain", "10.11.2026 Pain"])
def test_a_line_that_cannot_be_placed_is_named(line):
    with pytest.raises(InputError, match="Line 2"):
        diary_of(f"14:30 Fine\n{line}", TWO_DAYS)


def test_a_pasted_symptom_shows_the_rhythm_and_st_at_that_moment(window, answer, press):
    QApplication.clipboard().setText("9:02:10 Chest pain\n9:01 Dizzy")
    answer("Shift+Y", lambda dialog: dialog.buttons.buttons()[0].click())
    tab = window.workspace.tab("Review")
    pain, dizzy = sorted((r for r in tab.listed.rows if r.kind == "symptom"), key=lambda r: r.name)
    assert (pain.start_s, dizzy.start_s) == (130, 60)
    window.session.show_ecg(pain.start_s)
    assert "Chest pain" in tab.card.symptom.text()
    assert "bpm" in tab.card.symptom.text()
    assert "V5" in tab.card.symptom.text()
    press("Ctrl+Z")
    assert window.session.analysis.write_up.notes == ()
