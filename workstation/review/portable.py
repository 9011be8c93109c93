"""A review as one JSON file, for a colleague who has the same recording."""

from pathlib import Path

import msgspec

from workstation.errors import InputError, OtherPatientError
from workstation.files import read_typed
from workstation.hookspecs import Exporter, hookimpl
from workstation.model.analysis import Analysis
from workstation.review.entries import Entry
from workstation.review.journal import Review

FORMAT = 2
_KIND = "ecg-workstation review"


class _Heading(msgspec.Struct):
    kind: str
    format: int


class _File(_Heading):
    fingerprint: str
    entries: list[msgspec.Raw]


class ReviewFile(Exporter):
    """The corrections and their history, to open with the same recording elsewhere."""

    name = "review"
    suffix = ".ecgreview"

    def write(self, analysis: Analysis, path: Path) -> None:
        review = Review.of(analysis.recording)
        entries = [msgspec.Raw(entry.encoded()) for entry in review.history]
        path.write_bytes(msgspec.json.encode(_File(_KIND, FORMAT, review.fingerprint, entries)))


def merge_into(review: Review, path: Path) -> int:
    """Adds the file's entries after the review's own, and gives how many were new."""
    text = read_typed(path)
    try:
        heading = msgspec.json.decode(text, type=_Heading)
        if heading.kind != _KIND or heading.format < 1:
            raise ValueError("its heading is wrong")
        if heading.format > FORMAT:
            newer = f"has format {heading.format}, which needs a newer ECG Workstation"
            raise InputError(f"{path.name} {newer}")
        file = msgspec.json.decode(text, type=_File)
        entries = [Entry.decoded(entry) for entry in file.entries]
    except RecursionError as error:
        raise InputError(f"{path.name} is not a review file: it is nested too deeply") from error
    except (msgspec.MsgspecError, ValueError) as error:
        raise InputError(f"{path.name} is not a whole review file: {error}") from error
    if file.fingerprint != review.fingerprint:
        raise InputError(f"{path.name} is the review of another recording")
    known = {entry.id for entry in review.history}
    try:
        review.merge(entries)
    except OtherPatientError as error:
        raise InputError(f"{path.name} is not taken in. {error}") from error
    return len({entry.id for entry in entries} - known)


@hookimpl
def ecg_exporters() -> list[type[Exporter]]:
    return [ReviewFile]
