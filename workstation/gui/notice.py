"""A sentence for the banner, with what can be done about it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """Something that the reviewer must not miss."""

    text: str
    remedy: str = ""
    apply_remedy: Callable[[], object] = lambda: None
    topic: str = ""
    """It takes the place of an earlier notice on the same topic."""
    is_offer: bool = False
    """Nothing is wrong, and the remedy may be declined."""
    alternative: str = ""
    apply_alternative: Callable[[], object] = lambda: None
