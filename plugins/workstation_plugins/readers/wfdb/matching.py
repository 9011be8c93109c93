"""Which file holds a header's samples.

Renaming a pair of files leaves the old name inside the header, and by then that name may belong to
the next patient's recording. The header's first values and checksums tell the two apart.
"""

import os
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

from workstation import InputError
from workstation_plugins.readers.wfdb.header import Header, SignalLine
from workstation_plugins.readers.wfdb.signal_files import SignalFile, open_signal_file

_ALWAYS_SUMMED_SAMPLES = 10_000_000
"""A longer file is summed only when in doubt, so that it opens at once."""


class MissingFileError(InputError):
    """A record is refused for it, but one missing segment of many is only a gap."""

    path: Path


class _Match(IntEnum):
    FOREIGN = 0
    ALTERED = 1
    """It begins as the header says, but its checksums differ."""
    UNKNOWN = 2
    GOOD = 3


def file_beside(header: Header, name: str) -> Path:
    path = header.path.parent / name
    if not os.path.isfile(path):  # noqa: PTH113 - pathlib's raises for a name too long
        error = MissingFileError(f"its file {name[:80]} is missing")
        error.path = path
        raise error
    return path


def renamed(header: Header, name: str) -> str:
    """What a signal file would be called, had it been renamed along with the header."""
    stem = header.path.stem
    if header.name != stem and name.startswith(header.name):
        namesake = stem + name.removeprefix(header.name)
    elif all(signal.file == name for signal in header.signals):
        namesake = stem + Path(name).suffix
    else:
        return name
    return name if namesake.casefold() == name.casefold() else namesake


def matching_file(header: Header, signals: Sequence[SignalLine]) -> tuple[SignalFile, list[str]]:
    """The file for some of a header's signals, and warnings about it."""
    listed, namesake = signals[0].file, renamed(header, signals[0].file)
    is_renamed = header.name.casefold() != header.path.stem.casefold()
    # The likelier file comes first, and is taken if the two fit equally well.
    likelier, other = (namesake, listed) if is_renamed else (listed, namesake)
    matches: dict[str, _Match] = {}
    files: dict[str, SignalFile] = {}
    errors: dict[str, InputError] = {}
    for name in dict.fromkeys([likelier, other]):
        try:
            files[name] = open_signal_file(file_beside(header, name), signals)
            matches[name] = _match(files[name], header, in_doubt=namesake != listed)
        except InputError as error:
            errors[name] = error
    # The less likely file is used only if it matches, or is the one named and may match.
    needed = _Match.UNKNOWN if is_renamed else _Match.GOOD
    if other != likelier and matches.get(other, _Match.FOREIGN) < needed:
        matches.pop(other, None)
    if not matches:
        raise errors.get(listed) or InputError(
            f"it names {listed}, whose samples do not match it and may be another patient's, "
            f"and there is no readable {namesake}"
        )
    name = max(matches, key=matches.__getitem__)
    in_doubt = namesake != listed and (is_renamed or namesake in files)
    return files[name], _warnings(matches[name], name, listed, in_doubt=in_doubt)


def _match(file: SignalFile, header: Header, *, in_doubt: bool) -> _Match:
    """By first values and checksums. Many writers leave both at zero, which proves nothing."""
    if file.frame_count == 0:
        return _Match.UNKNOWN
    firsts = [
        found == signal.first_value
        for signal, found in zip(file.signals, file.first_values(), strict=True)
        if signal.first_value not in (0, signal.baseline, signal.adc_zero)
    ]
    by_firsts = _Match.UNKNOWN if not firsts else _Match.GOOD if all(firsts) else _Match.FOREIGN
    frames = header.frame_count or 0
    is_long = frames * sum(s.samples_per_frame for s in file.signals) > _ALWAYS_SUMMED_SAMPLES
    stated = {n: s.checksum for n, s in enumerate(file.signals) if s.checksum and not s.skew_frames}
    if not stated or not 0 < frames <= file.frame_count:
        return by_firsts
    if is_long and by_firsts is _Match.GOOD and not in_doubt:
        return by_firsts
    try:
        sums = file.sums(frames)
    except InputError:  # damage in a compressed file, which the import will report
        return min(by_firsts, _Match.ALTERED)
    agree = [(sums[n] - checksum) % 65_536 == 0 for n, checksum in stated.items()]
    if all(agree):
        return _Match.GOOD
    return _Match.ALTERED if by_firsts is _Match.GOOD or any(agree) else _Match.FOREIGN


def _warnings(match: _Match, name: str, listed: str, *, in_doubt: bool) -> list[str]:
    warnings = []
    if name != listed:
        why = "matches it" if match is _Match.GOOD else "has the header's own name"
        warnings.append(f"The header names {listed}, but {name} {why} and is read instead.")
    elif in_doubt and match is _Match.UNKNOWN:
        warnings.append(
            f"The header seems to have been renamed, and has no checksum to show that {listed} is "
            "still its own file: check the patient."
        )
    if match is _Match.FOREIGN:
        warnings.append(
            f"{name} does not have the first values or checksums that its header gives: "
            "check that it is this patient's recording."
        )
    elif match is _Match.ALTERED:
        warnings.append(f"{name} fails its header's checksum: it was changed, damaged or replaced.")
    return warnings
