"""The Finding menu."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QInputDialog, QMenu, QWidget

from workstation import wording
from workstation.gui.commands import command, once
from workstation.gui.review.finding_editor import FindingEditor
from workstation.gui.review.judge import Judge
from workstation.gui.review.queue import Queue
from workstation.gui.session import Session
from workstation.model.findings import ST

_SHAPES = ("&horizontal", "&downsloping", "&upsloping", "&concave", "conve&x", "&negative-t")
_ST_REASONS = ("&noise", "&posture", "&rate-related", "&conduction")
_REASONS = ("&noise", "&wrong beats", "&another rhythm")


class FindingMenu(QMenu):
    def __init__(self, session: Session, queue: Queue, parent: QWidget) -> None:
        super().__init__("Fi&nding", parent)
        self._session, self._queue = session, queue
        self.editor = editor = FindingEditor(session)
        self.judge = judge = Judge(session, queue)
        self.pops_up_at = self._owner = parent
        self.reasons, self._other_reasons = (
            self._reasons(judge.reject, of_one=True),
            self._reasons(self._reject_more),
        )
        self._new_kinds, self._other_kinds = (
            self._kinds(editor.add),
            self._kinds(editor.change_kind),
        )
        self.shapes = QMenu(self)
        for marked in _SHAPES:
            shape, at = marked.replace("&", ""), marked.index("&")
            words = wording.shape(shape)
            words = words[:1].upper() + words[1:]
            command(self.shapes, f"{words[:at]}&{words[at:]}", "", partial(editor.reshape, shape))

        self.confirm = once(command(self, "&Confirm and Go On", ("Return", "Enter"), judge.confirm))
        all_keys = "Shift+Return", "Shift+Enter"
        once(
            command(
                self, "Confirm This Page and All &Later Ones", all_keys, judge.confirm_all_alike
            )
        )
        once(command(self, "&Reject and Go On…", "R", self._reject))
        once(
            command(
                self, "Reject It, or the Page, &Without a Reason", "Shift+Del", judge.reject_shown
            )
        )
        more = partial(self._pop_up, self._other_reasons)
        once(command(self, "Re&ject the Page, or Only This Lead…", "Shift+R", more))
        self.addSeparator()
        command(self, "&Next to Review", "Shift+Down", partial(queue.go_to_unreviewed, 1))
        command(self, "&Previous to Review", "Shift+Up", partial(queue.go_to_unreviewed, -1))
        command(self, "Page of Strips, or Pape&r", "P", queue.toggle_page)
        self.addSeparator()
        self.changes = QMenu(self)
        for text, key, change in (
            ("Con&firm Just This, Even If Rejected", "Ctrl+Return", judge.confirm_this),
            ("&Add a Finding…", "E", partial(self._pop_up, self._new_kinds, anywhere=True)),
            ("Change Its &Kind…", "Shift+E", partial(self._pop_up, self._other_kinds)),
            ("&Start at the Cursor", "[", editor.start_here),
            ("&End at the Cursor", "]", editor.end_here),
            ("Spl&it at the Cursor", "/", editor.split),
            ("&Merge with the Next", "M", editor.merge),
            ("Change the ST S&hape…", "H", partial(self._pop_up, self.shapes)),
            ("Write a N&ote…", "T", partial(editor.annotate, partial(self._ask, "Note"))),
        ):
            self.changes.addAction(once(command(self, text, key, change)))
        self.confirm_this = self.changes.actions()[0]

    def _reject(self) -> None:
        """On a page there may be many odd ones, so each takes one key and no reason."""
        if self._queue.page:
            self.judge.reject("")
        else:
            self._pop_up(self.reasons)

    def _reject_more(self, reason: str) -> None:
        (self.judge.reject_shown if self._queue.page else self.judge.reject_lead)(reason)

    def _pop_up(self, menu: QMenu, *, anywhere: bool = False) -> None:
        if anywhere or self.editor.current():
            menu.popup(self.pops_up_at.mapToGlobal(self.pops_up_at.rect().bottomLeft()))
            menu.setActiveAction(menu.actions()[0])

    def _reasons(self, reject: Callable[[str], None], *, of_one: bool = False) -> QMenu:
        menu = QMenu(self)

        def reject_otherwise() -> None:
            if (reason := self._ask("Reason", "")) is not None:
                reject(reason)

        def fill() -> None:
            menu.clear()
            for marked in _ST_REASONS if self._session.episode else _REASONS:
                reason = marked[1:]
                command(menu, f"&{reason.capitalize()}", "", partial(reject, reason))
            analysis, finding = self._session.analysis, self._queue.finding
            if of_one and analysis and finding and analysis.kinds[finding.kind].beat_label:
                command(menu, "Normal Beats: &Label Them N", "", partial(self.judge.relabel, "N"))
            command(menu, "&Other…", "", reject_otherwise)

        menu.aboutToShow.connect(fill)
        return menu

    def _kinds(self, choose: Callable[[str], None]) -> QMenu:
        menu = QMenu(self)

        def fill() -> None:
            menu.clear()
            analysis, letters = self._session.analysis, set[str]()
            kinds = {ST.name: ST, **(analysis.kinds if analysis else {})}
            for kind in kinds.values():
                title = kind.title.replace("&", "and")
                free = (
                    n for n, one in enumerate(title.lower()) if one.isalpha() and one not in letters
                )
                at = next(free, 0)
                letters.add(title[at : at + 1].lower())
                command(menu, f"{title[:at]}&{title[at:]}", "", partial(choose, kind.name))

        menu.aboutToShow.connect(fill)
        return menu

    def _ask(self, what: str, so_far: str) -> str | None:
        prompt = f"{what} for this finding:".ljust(80)
        text, accepted = QInputDialog.getText(self._owner, what, prompt, text=so_far)
        return text.strip() if accepted else None
