"""Checks a method against the plugin contract, for its author's own tests."""

from pathlib import Path

from workstation.contract.analyses import check_exporter, check_measurements
from workstation.contract.readers import check_reader
from workstation.contract.stages import check_stage
from workstation.hookspecs import Exporter, MeasurementsMethod, Method, Reader
from workstation.registry import KINDS, check_declaration


def check_method(method: Method, sample: Path | str | None = None) -> None:
    """Raises AssertionError with the case that fails, and why. A reader needs a `sample` file."""
    kind = next((kind for kind, base in KINDS.items() if isinstance(method, base)), None)
    if kind is None:
        raise TypeError(f"Give an instance of a reader, stage method or exporter, not {method!r}")
    check_declaration(kind, type(method))
    if isinstance(method, Reader):
        if sample is None:
            raise TypeError("A reader is checked on a file of its format: give `sample`")
        check_reader(method, Path(sample))
    elif isinstance(method, Exporter):
        check_exporter(method)
    elif isinstance(method, MeasurementsMethod):
        check_measurements(method)
    else:
        check_stage(kind, method)
