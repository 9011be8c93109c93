"""The reports that a review holds, exactly as they were signed."""

from collections.abc import Sequence

from workstation.model.notes import Signature
from workstation.review.corrections import Correction, SignOff


def stored_report(corrections: Sequence[Correction], signature: Signature) -> bytes:
    """The PDF. Empty for a sign-off from a release that stored none."""
    for one in reversed(corrections):
        if isinstance(one, SignOff) and (one.name, one.at) == (signature.name, signature.at):
            return one.report
    return b""
