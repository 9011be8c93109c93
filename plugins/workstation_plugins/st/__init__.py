"""Ways to read the ST level."""

from workstation import StMethod, hookimpl
from workstation_plugins.st.j_offset import JOffset
from workstation_plugins.st.rate_adaptive import RateAdaptive


@hookimpl
def ecg_st_methods() -> list[type[StMethod]]:
    return [JOffset, RateAdaptive]
