"""Opening the PDF that a sign-off stores."""

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import QDesktopServices

from workstation.errors import WorkstationError
from workstation.files import written_whole
from workstation.gui.session import Session
from workstation.review.corrections import SignOff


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
