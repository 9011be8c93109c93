import pytest
from PyQt6.QtGui import QTextLayout

from workstation.gui.start import recent
from workstation.model.source import Note, Patient
from workstation.review.corrections import SetPatient
from workstation.review.owner import described


def notes(window):
    return window.session.analysis.write_up.notes


def test_a_symptom_is_entered_edited_and_removed(window, answer):
    answer("Y", "Chest pain", "Tab", "9:03", "Return")
    assert notes(window) == (Note(kind="symptom", time_s=180, text="Chest pain"),)
    assert window.workspace.tab("Review").listed.current.name == "Chest pain"
    answer("F2", "Ctrl+A", "Dyspnoea", "Return")
    assert notes(window) == (Note(kind="symptom", time_s=180, text="Dyspnoea"),)
    answer("F2", "Alt+R")
    assert notes(window) == ()


def test_a_time_outside_the_recording_is_refused_in_words(window, answer):
    said = []
    answer("Shift+T", "x", "Tab", "10:00", "Return", lambda d: said.append(d.problem.text()), "Esc")
    assert said == ["The recording runs from 09:00:00 to 09:05:00."]
    assert notes(window) == ()


def test_one_key_sets_and_clears_a_bookmark(window, press):
    press("B")
    assert notes(window) == (Note(kind="bookmark", time_s=window.session.cursor.time_s, text=""),)
    press("B")
    assert notes(window) == ()


def test_patient_details(window, answer):
    answer("Ctrl+I", "<b>Test</b>", "Tab", "42-A", "Tab", "61", "Tab", "F", "Return")
    patient = Patient(name="<b>Test</b>", identifier="42-A", age_years=61, sex="F")
    edited = window.session.analysis.write_up.patient
    assert edited == Patient(**vars(patient) | {"history": edited.history})
    assert window.workspace.identity.text().startswith("<b>Test</b> · 61 F")


@pytest.mark.parametrize("name", ["שרה כהן", "محمد علي"])
def test_a_right_to_left_name_leaves_the_figures_beside_it_in_order(window, name):
    patient = Patient(name=name, identifier="12 34", age_years=61, sex="F")
    assert window.session.correct(SetPatient(patient=patient))
    listed = recent.entry_of(window.session.recording, window.session.analysis).patient
    for text in window.workspace.identity.text(), listed, described(patient):
        layout = QTextLayout(text)
        layout.beginLayout()
        line = layout.createLine()
        line.setLineWidth(10_000)
        layout.endLayout()
        places = [line.cursorToX(text.index(part) + 1)[0] for part in (name, "61", " F")]
        assert places == sorted(places)


def test_the_history_says_who_did_what_and_leads_there(window, press, answer):
    press("Return", "Home", "Right", "V", "Ctrl+Z")
    rows = []

    def read(dialog):
        model = dialog.table.rows
        rows.extend([model.index(r, c).data() for c in (1, 2)] for r in range(model.rowCount()))

    answer("Ctrl+H", read, "Down", "Down", "Return")
    whats = "Undid: Labelled a beat V", "Labelled a beat V", "Confirmed ST elevation +2.5 mm"
    assert rows == [[window.session.review.author, what] for what in whats]
    assert window.session.episode is window.session.analysis.episodes[1]
