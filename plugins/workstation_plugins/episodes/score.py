"""The fitted score: a weighted sum of the features, which `training.st_episodes` makes."""

import json
import math
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from workstation import Floats, resource
from workstation_plugins.episodes.features import FEATURES
from workstation_plugins.episodes.series import or_zero

WEIGHTS_FILE = "models/st-episodes.json"


@dataclass(frozen=True, eq=False)
class Score:
    bias: float
    weights: Floats
    neutral: Floats
    """The value at which each feature speaks neither for nor against."""

    def votes(self, features: Floats) -> Floats:
        """What each feature adds to the log odds. One that was not measured adds nothing."""
        return or_zero(self.weights * (features - self.neutral))

    def confidence(self, features: Floats) -> float:
        return 1 / (1 + math.exp(-self.bias - self.votes(features).sum()))

    def to_json(self) -> str:
        features = {
            name: {"weight": float(f"{weight:.3g}"), "neutral": float(f"{neutral:.3g}")}
            for name, weight, neutral in zip(FEATURES, self.weights, self.neutral, strict=True)
        }
        return json.dumps({"bias": round(self.bias, 2), "features": features}, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str) -> Self:
        stored = json.loads(text)
        rows = [stored["features"][name] for name in FEATURES]
        weights, neutral = (np.array([row[key] for row in rows]) for key in ("weight", "neutral"))
        return cls(stored["bias"], weights, neutral)


@cache
def shipped_score() -> Score:
    return Score.from_json(resource(WEIGHTS_FILE).read_text("utf-8"))
