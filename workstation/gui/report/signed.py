"""The PDF that a sign-off stores: making it, and opening it again."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import QDesktopServices

from workstation.errors import WorkstationError
from workstation.files import written_whole
from workstation.gui.session import Session
from workstation.model.analysis import Analysis
from workstation.model.notes import Signature
from workstation.progress import Progress
from workstation.report.options import ReportOptions
from workstation.review.corrections import SignOff

if TYPE_CHECKING:
    from workstation.report.flow import Section


def signed_report(
    analysis: Analysis,
    sign_off: SignOff,
    options: ReportOptions,
    extra: Sequence["Section"],
    progress: Progress,
) -> bytes:
    """The report as it reads once signed. It runs in a worker."""
    from workstation.report.document import write_report

    write_up = analysis.write_up
    earlier = write_up.earlier_signatures
    if write_up.signature:
        earlier += (replace(write_up.signature, superseded="before later changes"),)
    signature = Signature(name=sign_off.name, at=sign_off.at, has_report=True)
    write_up = replace(write_up, signature=signature, earlier_signatures=earlier)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "signed.pdf"
        write_report(replace(analysis, write_up=write_up), path, options, progress, tuple(extra))
        return path.read_bytes()


def open_signed(session: Session, sign_off: SignOff) -> None:
    """From a private folder that goes when the recording is closed."""
    path = session.scratch_folder / f"signed-{sign_off.at:%Y-%m-%d-%H%M%S}.pdf"
    try:
        with written_whole(path, private=True) as temporary:
            temporary.write_bytes(sign_off.report)
    except WorkstationError as error:
        session.fail(error)
        return
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
        session.say(f"No program is set to open {path}")
