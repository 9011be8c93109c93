"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with the step under way, in a user's words, and the share of it that is done."""


def unreported(step: str, share: float) -> None:
    """For callers that show no progress."""
