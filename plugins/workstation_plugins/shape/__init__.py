"""Ways to name the shape of the ST segment."""

from workstation import ShapeMethod, hookimpl
from workstation_plugins.shape.reference_set import ReferenceSet
from workstation_plugins.shape.st_slope import StSlope


@hookimpl
def ecg_shape_methods() -> list[type[ShapeMethod]]:
    return [ReferenceSet, StSlope]
