import numpy as np
import pytest

from workstation import (
    BaselineMethod,
    DenoiseMethod,
    Exporter,
    QrsMethod,
    Reader,
    check_method,
)
from workstation.pipeline.stages import STAGES
from workstation.registry import registry

BUILT_IN = [(kind, name) for kind in (*STAGES, "exporter") for name in registry().methods(kind)]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("kind", "name"), BUILT_IN)
def test_every_built_in_keeps_the_contract(kind, name):
    check_method(registry().method(kind, name)())


class NeedsBeats(BaselineMethod):
    name = "needs-beats"

    def estimate(self, ecg, beats):
        return ecg.mv * 0 * beats.sample[0]


class MovesBeats(BaselineMethod):
    name = "moves-beats"

    def estimate(self, ecg, beats):
        beats.sample[:] -= 1
        return ecg.mv * 0


class SeesTheWholePiece(DenoiseMethod):
    name = "whole"

    def clean(self, ecg):
        return ecg.mv - ecg.mv.mean()


class Guesses(QrsMethod):
    name = "guesses"

    def detect(self, ecg):
        return np.flatnonzero(np.random.default_rng().random(ecg.sample_count) < 0.1)


class WritesElsewhere(Exporter):
    name, suffix = "elsewhere", ".txt"

    def write(self, analysis, path):
        path.with_suffix(".txt").write_text("beats")


class Trusting(Reader):
    name = "trusting"

    def recognises(self, path):
        return path.exists() and path.read_bytes()[0] > 0

    def open(self, path, fs_hz):
        return registry().method("reader", "wfdb")().open(path, fs_hz)


@pytest.mark.parametrize(
    ("method", "fault"),
    [
        (NeedsBeats(), "With one sample: The baseline method needs-beats failed: IndexError"),
        (MovesBeats(), "it changed its input"),
        (SeesTheWholePiece(), "cut into pieces: the cuts show"),
        (Guesses(), "a second call answered otherwise"),
        (WritesElsewhere(), "nothing was written"),
        (Trusting(), "With an empty file: IndexError"),
    ],
)
def test_a_breach_is_named(ten_minutes, method, fault):
    with pytest.raises(AssertionError, match=fault):
        check_method(method, ten_minutes.path)
