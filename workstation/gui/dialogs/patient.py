"""The patient's details."""

from datetime import date, datetime, time

from PyQt6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from workstation.errors import InputError
from workstation.gui.dialogs.form import FormDialog
from workstation.gui.session import Session
from workstation.model.source import Patient
from workstation.review.corrections import SetPatient
from workstation.review.decisions import decide

_SEXES = {"": "Not given", "F": "Female", "M": "Male"}
_OLDEST_YEARS = 125


def patient_of(session: Session) -> Patient:
    """As the reviewer has it, or else as the file does."""
    if session.analysis:
        return session.analysis.write_up.patient
    edited = decide(session.review.corrections).patient if session.review else None
    return edited or session.recording.patient


def edit_patient(parent: QWidget, session: Session) -> None:
    old = patient_of(session)
    name, identifier = QLineEdit(old.name), QLineEdit(old.identifier)
    born = QLineEdit(old.born)
    born.setPlaceholderText("Year-month-day")
    age = QLineEdit("" if old.age_years is None else str(old.age_years))
    sex, history = QComboBox(), QPlainTextEdit(old.history)
    for code, word in _SEXES.items():
        sex.addItem(word, code)
    sex.setCurrentIndex(max(sex.findData(old.sex), 0))
    referrer, indication = QLineEdit(old.referrer), QLineEdit(old.indication)
    medication = QLineEdit(old.medication)
    history.setTabChangesFocus(True)

    def save() -> bool:
        years = age.text().strip()
        if years and not (years.isdecimal() and int(years) <= _OLDEST_YEARS):
            raise InputError("Give the age in whole years, or leave it empty")
        birth_date, age_years = _birth_date(born.text().strip()), int(years) if years else None
        if (birth_date, age_years) != (old.born, old.age_years):
            age_years = _age_years(birth_date, age_years, session.recording.started)
        new = Patient(
            name=name.text().strip(),
            identifier=identifier.text().strip(),
            born=birth_date,
            age_years=age_years,
            sex=sex.currentData(),
            history=history.toPlainText().strip(),
            referrer=referrer.text().strip(),
            indication=indication.text().strip(),
            medication=medication.text().strip(),
        )
        return new == old or session.correct(SetPatient(patient=new))

    fields = {
        "&Name": name,
        "&Identifier": identifier,
        "&Age": age,
        "&Sex": sex,
        "Date of &birth": born,
        "&Referrer": referrer,
        "In&dication": indication,
        "&Medication": medication,
        "&History": history,
    }
    FormDialog(parent, "Patient Details", fields).ask(save)


def _birth_date(text: str) -> str:
    try:
        return text and date.fromisoformat(text).isoformat()
    except ValueError:
        raise InputError("Give the date of birth as in 1960-03-25, or leave it empty") from None


def _age_years(born: str, typed: int | None, started: datetime | time | None) -> int | None:
    """On the day of the recording. An age that the date of birth rules out is refused."""
    if not born:
        return typed
    birth = date.fromisoformat(born)
    day = started.date() if isinstance(started, datetime) else date.today()
    years = day.year - birth.year - ((day.month, day.day) < (birth.month, birth.day))
    if years < 0:
        raise InputError("The date of birth is later than the recording")
    if not isinstance(started, datetime):  # It may have been recorded years ago.
        return typed
    if typed is not None and abs(typed - years) > 1:
        raise InputError(f"By the date of birth, the patient was {years} when this was recorded")
    return years if typed is None else typed
