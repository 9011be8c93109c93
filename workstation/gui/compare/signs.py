"""How right and wrong are shown: by a sign, and never by colour alone."""

from workstation.gui.theme import colours

RIGHT, WRONG = "✓", "✕"
_WRONG_COLOURS = {"light": "#c0182b", "dark": "#ff6b7a"}


def verdict_sign(is_right: bool) -> str:
    return RIGHT if is_right else WRONG


def verdict_colour(is_right: bool) -> str:
    theme = colours()
    return theme.statuses["confirmed"] if is_right else _WRONG_COLOURS[theme.name]
