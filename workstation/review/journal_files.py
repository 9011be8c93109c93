"""Where a recording's journals lie."""

import hashlib
from pathlib import Path

from workstation.files import written_whole
from workstation.home import reviews_folder
from workstation.model.recording import Recording
from workstation.review.owner import Owner


def journals_of(recording: Recording, folder: Path | None = None) -> list[Path]:
    """Those that exist and may be its own, the likeliest first."""
    paths = [own_journal(recording, folder), usual := usual_journal(recording, folder)]
    if not recording.flat_origin and usual.exists():
        paths += sorted(usual.parent.glob(f"{usual.stem}-*.sqlite"))
    return [path for path in dict.fromkeys(paths) if path.exists()]


def usual_journal(recording: Recording, folder: Path | None = None) -> Path:
    return (folder or reviews_folder()) / f"{recording.fingerprint}.sqlite"


def own_journal(recording: Recording, folder: Path | None = None) -> Path:
    """For samples that more than one patient has."""
    usual = usual_journal(recording, folder)
    return usual.with_stem(f"{usual.stem}-{Owner.of(recording).digest}")


def copied_aside(path: Path) -> Path:
    """Named by its content, so that the same damage is kept once."""
    content = path.read_bytes()
    aside = path.with_suffix(f".damaged-{hashlib.sha256(content).hexdigest()[:8]}")
    if not aside.exists():
        with written_whole(aside, private=True) as temporary:
            temporary.write_bytes(content)
    return aside
