"""What the network sees of a beat in one lead. Neither gain nor polarity shows in it."""

import numpy as np

from workstation import Floats, Ints, runs
from workstation_native import Kernels
from workstation_plugins.labels.features import QRS_TIMES_S
from workstation_plugins.labels.learned.traces import Traces, mean_nearby
from workstation_plugins.labels.traits import p_places

_C = Kernels(__file__)

_COUNTS = {"shape": 29, "P wave": 10, "setting": 14, "shape outline": 18, "setting outline": 18}
LEAD_TOPICS = np.repeat([*_COUNTS], [*_COUNTS.values()])
"""What each value tells of. An outline is the samples of the trace itself."""
_FROM_BEFORE, _FROM_AFTER = 17, 18
"""How far the QRS is from those of its two neighbours."""
_STRAYS = slice(48, 51)
"""How far the QRS, the P wave and the T wave are from the usual ones."""

_SMALL_QRS_MV = 0.02
_FLOORS = (0.003, 0.0004, 0.02)
"""Small energies of the same three waves, in shares of the usual QRS's."""
_USUAL_STRAYS = np.log(10 * np.array([[_FLOORS]], np.float32))
_REACHES_S = (-0.07, -0.04, 0.04, 0.07)
_P_PLACES = p_places()
_BEYOND = np.ravel([runs(QRS_TIMES_S[1:] * np.sign(s) > abs(s)) for s in _REACHES_S])


def lead_inputs(traces: Traces, groups_mv: Floats, nearest: Ints, group: Ints) -> Floats:
    """(beats, leads, LEAD_TOPICS)"""
    inputs = np.empty((*traces.trust.shape, len(LEAD_TOPICS)), np.float32)
    beats = traces.beat, traces.usual, traces.slow, groups_mv, nearest, group, traces.trust
    _C.lead_inputs(*beats, _P_PLACES, _BEYOND, _SMALL_QRS_MV, *_FLOORS, inputs)
    # Beyond each end, a beat stands for its own neighbour.
    inputs[:-1, :, _FROM_AFTER] = inputs[1:, :, _FROM_BEFORE]
    inputs[-1, :, _FROM_AFTER] = inputs[0, :, _FROM_BEFORE]
    # It is how far the conducted beats nearby stray that tells of the setting.
    usual = _USUAL_STRAYS.repeat(inputs.shape[1], axis=1)
    inputs[..., _STRAYS] = mean_nearby(inputs[..., _STRAYS], traces.anchor, usual, 0 * nearest)
    return inputs
