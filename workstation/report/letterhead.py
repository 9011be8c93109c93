"""The clinic's name and logo. They are kept with the settings, for the window and the commands."""

import io
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from workstation.errors import InputError, reason_for
from workstation.files import written_whole
from workstation.home import settings_folder

_LARGEST_PX = (720, 240)
"""Sharp in print at the size that it has on the page."""


@dataclass(frozen=True, kw_only=True)
class Letterhead:
    clinic: str = ""
    logo: bytes = field(default=b"", repr=False)
    """A PNG picture, as `read_logo` gives it."""

    @staticmethod
    def saved() -> "Letterhead":
        with suppress(OSError, msgspec.MsgspecError):
            return msgspec.json.decode(_path().read_bytes(), type=Letterhead)
        return Letterhead()

    def save(self) -> None:
        with written_whole(_path()) as temporary:
            temporary.write_bytes(msgspec.json.encode(self))


def read_logo(path: Path) -> bytes:
    from PIL import Image, ImageOps, UnidentifiedImageError

    try:
        with Image.open(path, formats=("PNG", "JPEG")) as picture:
            logo = ImageOps.exif_transpose(picture).convert("RGBA")
    except UnidentifiedImageError as error:
        raise InputError(f"The logo {path} is not a PNG or JPEG picture") from error
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(f"Cannot read the logo {path}: {reason_for(error)}") from error
    logo.thumbnail(_LARGEST_PX)
    logo.save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def _path() -> Path:
    return settings_folder() / "letterhead.json"
