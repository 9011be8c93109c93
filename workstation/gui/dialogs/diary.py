"""Pasting in a patient's diary: a line for each entry, with its time."""

import re

from PyQt6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from workstation.errors import InputError
from workstation.gui.clock import Clock
from workstation.gui.dialogs.form import FormDialog
from workstation.gui.session import Session
from workstation.model.source import Note
from workstation.review.corrections import SetNote

_LINE = re.compile(
    r"""["'\s]*(?:day\s*(?P<day>\d+)[\s,;]+)?
    (?P<hours>\d{1,3})[:.h](?P<minutes>\d\d)(?::(?P<seconds>\d\d))?(?![\d:]|\.\d)
    \s*(?:(?P<half>[ap])\.?m\b\.?)?["']?[\s,;:–—-]*(?P<text>.*)""",
    re.IGNORECASE | re.VERBOSE,
)
_DAY_S = 86_400


def paste_diary(parent: QWidget, session: Session) -> None:
    clipboard, clock = QApplication.clipboard(), session.clock
    pasted = clipboard.text() if clipboard else ""
    lines = QPlainTextEdit(pasted if _LINE.match(pasted) else "")
    lines.setTabChangesFocus(True)
    example = clock.text(clock.duration_s / 2, seconds=False)
    lines.setPlaceholderText(f"A line for each entry, as in\n{example} Chest pain on the stairs")

    def save() -> bool:
        known = session.analysis.write_up.notes if session.analysis else ()
        new = [note for note in diary_of(lines.toPlainText(), clock) if note not in known]
        return not new or session.correct(*(SetNote(after=note) for note in new))

    FormDialog(parent, "Diary", {"&Entries": lines}).ask(save)


def diary_of(text: str, clock: Clock) -> list[Note]:
    """All or nothing. Over several days, a time before the line above is on the next day."""
    notes: list[Note] = []
    for number, line in enumerate(text.lstrip("\ufeff").splitlines(), 1):
        if not line.strip(" \t,;"):
            continue
        if not (match := _LINE.fullmatch(line)):
            raise InputError(f"Line {number} does not begin with a time: {line.strip()[:40]}")
        hours = int(match["hours"])
        if match["half"]:
            hours = hours % 12 + 12 * (match["half"].lower() == "p")
        day = f"day {match['day']} " if match["day"] else ""
        try:
            time_s = clock.time_of(f"{day}{hours}:{match['minutes']}:{match['seconds'] or 0}")
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from error
        is_open_to_later = notes and not day and clock.started is not None
        while (
            is_open_to_later and time_s < notes[-1].time_s and time_s + _DAY_S <= clock.duration_s
        ):
            time_s += _DAY_S
        words = match["text"].strip(" \t,;").strip('"')
        notes.append(Note(kind="symptom", time_s=time_s, text=words or "Symptom"))
    return notes
