"""A page's text and lines as one matplotlib artist. An artist for each takes twice as long."""

from dataclasses import dataclass

from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_pdf import GraphicsContextPdf
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from workstation.report import pdf_text, typeface
from workstation.report.style import TextStyle

_DASH_PT = [3.0, 1.5]


@dataclass(frozen=True)
class Words:
    left: float
    baseline: float
    text: str
    style: TextStyle

    def draw(self, renderer: RendererBase, pen: GraphicsContextBase, from_mm: Affine2D) -> None:
        x, y = from_mm.transform_point((self.left, self.baseline))
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        pen.set_foreground(self.style.colour)
        font = typeface.font_for(self.text, self.style)
        if isinstance(pen, GraphicsContextPdf) and typeface.is_plain(self.text):
            pdf_text.draw_letters(renderer, pen, x, y, self.text, font)
        else:
            renderer.draw_text(pen, x, y, self.text, font, 0)


@dataclass(frozen=True)
class Shape:
    path: Path
    edge: str
    width_pt: float
    fill: str = "none"
    is_dashed: bool = False
    within: Bbox | None = None

    def draw(self, renderer: RendererBase, pen: GraphicsContextBase, from_mm: Affine2D) -> None:
        pen.set_snap(False)
        pen.set_foreground(self.fill if self.edge == "none" else self.edge)
        pen.set_linewidth(0 if self.edge == "none" else self.width_pt)
        if self.is_dashed:
            pen.set_dashes(0, _DASH_PT)
        if self.within:
            pen.set_clip_rectangle(self.within.transformed(from_mm))
        face = None if self.fill == "none" else to_rgba(self.fill)
        renderer.draw_path(pen, self.path, from_mm, face)


class Marks(Artist):
    """Later ones cover earlier ones. Places are in the units that its transform takes."""

    def __init__(self) -> None:
        super().__init__()
        self.drawn: list[Words | Shape] = []

    def draw(self, renderer: RendererBase) -> None:
        from_mm = Affine2D(self.get_transform().get_matrix())
        for mark in self.drawn:
            pen = renderer.new_gc()
            mark.draw(renderer, pen, from_mm)
            pen.restore()
