"""Light and dark colours. Hues follow Okabe and Ito's colour-blind-safe set, and are never the
only cue: a label has its letter, a status its sign, a reference its dashes.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QFont, QPalette, QPen
from PyQt6.QtWidgets import QApplication

from workstation.shipped import resource


@dataclass(frozen=True, kw_only=True)
class Colours:
    name: str
    window: str
    panel: str
    """Behind plots, lists and fields."""
    rule: str
    text: str
    muted: str
    accent: str
    """The cursor, the selection and the main button."""
    on_accent: str
    selected: str
    critical: str
    caution: str
    caution_tint: str
    paper: str
    grid_minor: str
    grid_major: str
    trace: str
    reference: str
    elevation: str
    depression: str
    labels: Mapping[str, str]
    statuses: Mapping[str, str]
    series: tuple[str, str, str, str]
    """For curves that are compared with each other."""


LIGHT = Colours(
    name="light",
    window="#eef1f4",
    panel="#ffffff",
    rule="#d3d9e0",
    text="#17212b",
    muted="#5a6876",
    accent="#0068a8",
    on_accent="#ffffff",
    selected="#d9ebf8",
    critical="#b3261e",
    caution="#7a4a00",
    caution_tint="#fff3d6",
    paper="#fffcfb",
    grid_minor="#fbebe8",
    grid_major="#f0c4be",
    trace="#0b0f14",
    reference="#3d9bd6",
    elevation="#c85200",
    depression="#0068a8",
    labels={"N": "#5a6876", "S": "#0068a8", "V": "#c85200", "F": "#a8478a", "Q": "#00805e"},
    statuses={
        "detected": "#b97c00",
        "confirmed": "#00805e",
        "changed": "#00805e",
        "added": "#00805e",
        "rejected": "#7c8894",
    },
    series=("#0068a8", "#c85200", "#00805e", "#a8478a"),
)
DARK = Colours(
    name="dark",
    window="#1c2229",
    panel="#12171c",
    rule="#323c47",
    text="#e3e8ed",
    muted="#97a4b1",
    accent="#56b4e9",
    on_accent="#08131b",
    selected="#1f3c52",
    critical="#ff8a80",
    caution="#f2c464",
    caution_tint="#3a2f14",
    paper="#0e1216",
    grid_minor="#181f26",
    grid_major="#2c3844",
    trace="#eaf6ee",
    reference="#4a9fd4",
    elevation="#ff9147",
    depression="#56b4e9",
    labels={"N": "#97a4b1", "S": "#56b4e9", "V": "#ff9147", "F": "#e39ac6", "Q": "#38c9a0"},
    statuses={
        "detected": "#f0b429",
        "confirmed": "#38c9a0",
        "changed": "#38c9a0",
        "added": "#38c9a0",
        "rejected": "#7c8894",
    },
    series=("#56b4e9", "#ff9147", "#38c9a0", "#e39ac6"),
)
STATUS_SIGNS = {"detected": "○", "confirmed": "✓", "changed": "✓", "added": "✓", "rejected": "✕"}
NOTE_SIGNS = {"note": "✎", "symptom": "♥", "bookmark": "⚑"}
SHIFT_SIGN = "◆"
URGENCY_SIGNS = {"critical": "! ", "abnormal": "", "possible": "? "}
ASIDE_SIGN = "⬚"

_in_use = LIGHT


def colours() -> Colours:
    """Those in use. Ask while painting, and a widget follows the theme by itself."""
    return _in_use


def apply_theme(theme: Colours) -> None:
    global _in_use
    app, _in_use = QApplication.instance(), theme
    assert isinstance(app, QApplication)
    if app.property("theme") == theme.name:
        return
    if app.property("theme") is None:
        app.setStyle("Fusion")
    app.setProperty("theme", theme.name)
    app.setPalette(_palette(theme))
    sheet = Template(resource("style.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(sheet.substitute(asdict(theme)))


@cache
def tint(colour: str, opacity: float) -> QColor:
    """Shared, so it must not be changed."""
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def pen(colour: str | QColor, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Shared, and one device pixel wide: Qt draws a wider line some twenty times more slowly."""
    name = colour if isinstance(colour, str) else colour.name(QColor.NameFormat.HexArgb)
    return _pen(name, style)


@cache
def _pen(colour: str, style: Qt.PenStyle) -> QPen:
    return QPen(QColor(colour), 0, style)


@cache
def plot_font(*, bold: bool = False) -> QFont:
    """Sized in pixels, as the margins of plots are. Shared, so it must not be changed."""
    font = QApplication.font()
    font.setPixelSize(11)
    font.setBold(bold)
    return font


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.panel, (role.Base, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.rule, (role.Mid,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in role.WindowText, role.Text, role.ButtonText:
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.muted, 0.6))
    return palette
