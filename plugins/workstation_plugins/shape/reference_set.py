"""Jeong and Yu's ST shapes."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import scipy

from workstation import Curve, Explanation, Ints, Panel, parameter, resource
from workstation_plugins import papers
from workstation_plugins.shape.fits import WHOLE_DEGREE, Fits, fit
from workstation_plugins.shape.segment_method import SegmentMethod
from workstation_plugins.shape.segments import Segments
from workstation_plugins.shape.set_file import ReferenceShape, load_shapes
from workstation_plugins.shape.signs import Reading, read

NO_MATCH = "x"


class ReferenceSet(SegmentMethod):
    """Names the ST shape by matching four slope signs against a set of reference shapes.

    Polynomials are fitted from the J point to the T peak, and the signs are read from them.

    Departures from the paper:
    - Neighbouring beats are averaged before the fit; `average_s = 0` fits each beat alone.
    - The fit starts at the J point also after an S wave, whose upstroke would bend the curve.
    - A slope is that of the fitted curve over a quarter of the segment, not at a single point.
    - The paper gives no width for a zero slope, no limit for a quiet joint, and no rule for a
      piece's degree up to 5: these are parameters.
    - The fourth sign is always the T wave's direction, as the paper's text has it.
    - The set has added shapes for what the paper's table leaves out; `additions` turns them off.
    """

    name = "reference-set"
    version = "4"
    citation = papers.JEONG_YU

    flat_mv_s: float = parameter(
        0.5, "A slope within this of zero has the sign 0", unit="mV/s", low=0, high=5
    )
    piece_degree: int = parameter(3, "The degree of each of the three pieces", low=1, high=5)
    quiet_uv: float = parameter(
        15.0, "Pieces are joined only where the noise is under this", unit="µV", low=0, high=1000
    )
    additions: bool = parameter(True, "Also use the shapes that the set marks as added")
    set_file: str = parameter("", "Your own reference set; empty for the built-in", is_file=True)

    def name_each(self, segments: Segments) -> tuple[list[str], Ints]:
        return self._matched(self._read(segments)[1])

    def explain_row(self, segments: Segments, row: int) -> Explanation:
        fits, reading = self._read(segments)
        names, choice = self._matched(reading)
        name, symbols = names[choice[row]], [s.replace("-", "−") for s in reading.symbols(row)]
        ms, fitted_uv = segments.after_j_ms(row), fits.uv[row]

        kind = "three pieces" if fits.in_pieces[row] else f"one piece of degree {WHOLE_DEGREE}"
        curves = [Curve(f"fit in {kind}", ms, fitted_uv)]
        for n, at in enumerate(reading.points[row, :, None]):
            curves.append(Curve(f"sign {n + 1}: {symbols[n]}", ms[at], fitted_uv[at], "points"))
        panels = [Panel("Fitted ST segment", tuple(curves))]
        if name != NO_MATCH:
            panels.append(_sketch(name, reading, row))
        level = "raised" if reading.is_raised[row] else "not raised"
        verdict = "no reference shape" if name == NO_MATCH else f"the reference shape {name}"
        text = f"The ST segment is {level} and its signs are {' '.join(symbols)}, "
        return Explanation(f"{text}which matches {verdict}.", tuple(panels))

    def _read(self, segments: Segments) -> tuple[Fits, Reading]:
        fits = fit(segments.uv, self.piece_degree, self.quiet_uv)
        return fits, read(segments, fits.uv, self.flat_mv_s)

    def _matched(self, reading: Reading) -> tuple[list[str], Ints]:
        path = Path(self.set_file) if self.set_file else resource("st-reference-set.toml")
        names, choice = _choices(tuple(load_shapes(path)), self.additions)
        return names, choice[(*reading.signs.T + 1, 1 * reading.is_raised, 1 * reading.sags)]


@lru_cache(4)
def _choices(shapes: tuple[ReferenceShape, ...], additions: bool) -> tuple[list[str], Ints]:
    """The names, and the index among them of the first shape that accepts each possible reading."""
    used = [shape for shape in shapes if additions or not shape.added]
    names = list(dict.fromkeys([NO_MATCH, *(shape.name for shape in used)]))
    choice = np.zeros(shapes[0].accepted.shape, np.int64)
    for shape in reversed(used):
        choice[shape.accepted] = names.index(shape.name)
    return names, choice


def _sketch(name: str, reading: Reading, row: int) -> Panel:
    """The matching shape drawn from its signs alone, so that a user's own shapes have one too."""
    first, second, third, fourth = reading.signs[row]
    steepening = 2 if reading.sags[row] == (third > 0) else 0.5
    knots = {-10: 12 * first, 0: 2 * first, 8: second, 25: second, 50: steepening * third}
    knots |= {78: 3 * fourth, 100: 0, 120: -3 * fourth}
    percent = np.arange(min(knots), max(knots) + 1.0)
    height = np.cumsum(scipy.interpolate.pchip_interpolate([*knots], [*knots.values()], percent))
    marks = np.isin(percent, (0, 25, 50, 100))
    curves = (Curve(name, percent, height), Curve("signs", percent[marks], height[marks], "points"))
    return Panel(f"Reference shape: {name}", curves, "", "% of the way from J to the T peak")
