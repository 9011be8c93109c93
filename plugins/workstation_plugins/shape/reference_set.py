"""Jeong and Yu's ST shapes."""

import tomllib

import numpy as np

from workstation import Beats, Ecg, ShapeMethod, StLevels, Texts, Waves, parameter, resource


class ReferenceSet(ShapeMethod):
    """Names the ST shape by matching four slope signs against a set of reference shapes."""

    name = "reference-set"
    flat_mv_s: float = parameter(0.5, "A slope under this is flat", unit="mV/s", low=0, high=5)

    def classify(self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels) -> Texts:
        def level_uv(offset_s: object) -> object:
            return ecg.level_uv(beats.sample, offset_s)

        def sign(at_s, half_s=0.02):
            slope = (level_uv(at_s + half_s) - level_uv(at_s - half_s)) / (2000 * half_s)
            return np.where(np.abs(slope) < self.flat_mv_s, "0", np.where(slope > 0, "+", "-"))

        span_s = waves.t_peak_s - waves.j_s
        signs = [
            np.where(level_uv(waves.j_s - 0.02) < level_uv(waves.j_s), "+", "-"),
            sign(waves.j_s + span_s / 4),
            sign(waves.j_s + span_s / 2),
            np.where(level_uv(waves.t_peak_s) > level_uv(waves.iso_s), "+", "-"),
        ]
        names = np.full(st.level_uv.shape, "x", "U16")
        for shape in tomllib.loads(resource("st-reference-set.toml").read_text())["shape"][::-1]:
            for row in shape["signs"]:
                fits = [np.isin(s, list(ok)) for s, ok in zip(signs, row.split(), strict=True)]
                if "st" in shape:
                    fits.append((st.level_uv > 0) == (shape["st"] == "raised"))
                names[np.all(fits, axis=0)] = shape["name"]
        return np.where(beats.steady & ~np.isnan(st.level_uv + span_s), names, "")
