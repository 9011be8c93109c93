"""One page to draw on, in millimetres from its top left corner."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, Self

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import ArrayLike

from workstation.report import typeface
from workstation.report.marks import Marks, Shape, Words
from workstation.report.style import (
    BODY,
    CAPTION,
    FAINT,
    INK,
    MM_PER_INCH,
    MUTED,
    RULE,
    TextStyle,
)

Align = Literal["left", "center", "right"]

_SETTINGS: dict[str, Any] = {
    "font.family": list(typeface.FAMILIES),
    "font.size": CAPTION.size_pt,
    "text.color": INK,
    "text.parse_math": False,
    "text.hinting": "none",
    "pdf.fonttype": 42,
    "pdf.compression": 3,
    "lines.linewidth": 0.7,
    "legend.frameon": False,
    "grid.color": RULE,
    "grid.linewidth": 0.3,
    "axes.axisbelow": True,
    "axes.edgecolor": FAINT,
    "axes.facecolor": "none",
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.5,
    "axes.spines.right": False,
    "axes.spines.top": False,
    **{
        f"{ticks}.{key}": value
        for ticks in ("xtick", "ytick")
        for key, value in {
            "color": FAINT,
            "labelcolor": MUTED,
            "major.size": 2,
            "major.width": 0.5,
            "major.pad": 2,
        }.items()
    },
}
_settings_lock = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save inside this: a user's matplotlibrc could otherwise change the page's scale."""
    with _settings_lock, matplotlib.style.context(["default", _SETTINGS]):
        yield


@dataclass(frozen=True)
class Box:
    """A rectangle of the page, in millimetres."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> Self:
        width, height = self.width - left - right, self.height - top - bottom
        return type(self)(self.left + left, self.top + top, width, height)

    def columns(self, weights: Sequence[float], gap: float = 0) -> list[Self]:
        """Side by side, with widths in these proportions."""
        unit = (self.width - gap * (len(weights) - 1)) / sum(weights)
        lefts = [self.left + unit * sum(weights[:n]) + gap * n for n in range(len(weights))]
        return [
            type(self)(left, self.top, unit * weight, self.height)
            for left, weight in zip(lefts, weights, strict=True)
        ]

    def x(self, align: Align) -> float:
        return {"left": self.left, "center": self.left + self.width / 2, "right": self.right}[align]


class Sheet:
    """Later marks cover earlier ones, and axes cover both."""

    def __init__(self, width_mm: float, height_mm: float) -> None:
        self.box = Box(0, 0, width_mm, height_mm)
        self.figure = Figure(figsize=(width_mm / MM_PER_INCH, height_mm / MM_PER_INCH))
        downwards = Affine2D().translate(0, -height_mm).scale(1 / MM_PER_INCH, -1 / MM_PER_INCH)
        self._marks = Marks()
        self._marks.set(transform=downwards + self.figure.dpi_scale_trans, zorder=0)
        self.figure.add_artist(self._marks)

    def text(
        self, x: float, top: float, text: str, style: TextStyle = BODY, align: Align = "left"
    ) -> float:
        """One line, exactly as given. Returns its width."""
        line = typeface.printable(text)
        width = typeface.width_mm(line, style)
        if line.strip():
            left = x - width * {"left": 0, "center": 0.5, "right": 1}[align]
            self._marks.drawn.append(Words(left, top + style.baseline_mm, line, style))
        return width

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str = RULE,
        width_pt: float = 0.5,
        *,
        dashed: bool = False,
        within: Box | None = None,
    ) -> None:
        """Through the points, with a break at each NaN. A single x or y serves them all."""
        path = Path(np.column_stack(np.broadcast_arrays(x, y)))
        bounds = None
        if within:
            bounds = Bbox.from_extents(within.left, within.bottom, within.right, within.top)
        self._marks.drawn.append(Shape(path, colour, width_pt, is_dashed=dashed, within=bounds))

    def rectangle(self, box: Box, fill: str = "none", edge: str = "none") -> None:
        x, y = [box.left, box.right, box.right, box.left], [box.top] * 2 + [box.bottom] * 2
        self.polygon(x, y, fill, edge)

    def polygon(self, x: ArrayLike, y: ArrayLike, fill: str, edge: str = "none") -> None:
        corners = np.column_stack([x, y])
        self._marks.drawn.append(Shape(Path([*corners, corners[0]], closed=True), edge, 0.5, fill))

    def picture(self, box: Box, png: bytes) -> float:
        """As large as fits, against the box's right edge. Returns its width."""
        rgba = imread(io.BytesIO(png))
        width = min(box.width, box.height * rgba.shape[1] / rgba.shape[0])
        axes = self.axes(box.inset(left=box.width - width))
        axes.imshow(rgba, interpolation="none")
        axes.set_axis_off()
        return width

    def axes(self, box: Box) -> Axes:
        """A matplotlib plot that fills the box. Its ticks and labels lie outside."""
        width, height = self.box.width, self.box.height
        return self.figure.add_axes(
            (box.left / width, 1 - box.bottom / height, box.width / width, box.height / height)
        )
