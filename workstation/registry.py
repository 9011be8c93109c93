"""The installed plugins and their methods. A broken plugin is a line in the list, not a crash."""

import inspect
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, get_args

import pluggy

from workstation import hookspecs
from workstation.errors import ConfigError, reason_for
from workstation.hookspecs import PROJECT, Method
from workstation.model.findings import ST, Kind
from workstation.model.parameters import parameters_of
from workstation.plugin_trial import unsafe_plugins

BUILT_IN = "ecg-workstation"
_HOOKS = {
    name.removeprefix("ecg_").removesuffix("s").removesuffix("_method"): hook
    for name, hook in vars(hookspecs.Hooks).items()
    if name.startswith("ecg_")
}
KINDS: dict[str, type[Method]] = {
    kind: get_args(get_args(hook.__annotations__["return"])[0])[0] for kind, hook in _HOOKS.items()
}
"""The base class of readers, of exporters and of each stage's methods, as the hooks declare it."""


@dataclass(frozen=True, kw_only=True)
class Plugin:
    name: str
    origin: str
    """The distribution that installed it."""
    version: str
    methods: tuple[tuple[str, str], ...] = ()
    """The kind and name of each."""
    error: str = ""
    """Why it did not load."""


class Registry:
    def __init__(self, points: Iterable[EntryPoint]) -> None:
        self._methods: dict[str, dict[str, type[Any]]] = {kind: {} for kind in KINDS}
        # Built-ins come first, so that no other plugin can take one of their names.
        ordered = sorted(points, key=lambda point: _origin(point)[0] != BUILT_IN)
        unsafe = unsafe_plugins([point for point in ordered if _origin(point)[0] != BUILT_IN])
        self.plugins = tuple(self._load(point, unsafe.get(point, "")) for point in ordered)

    def methods(self, kind: str) -> dict[str, type[Any]]:
        """The methods of a stage, or of the kind `reader` or `exporter`, by name."""
        return dict(self._methods[kind])

    def method(self, kind: str, name: str) -> type[Any]:
        if name in self._methods[kind]:
            return self._methods[kind][name]
        what = f"{kind} method" if issubclass(KINDS[kind], hookspecs.StageMethod) else kind
        message = f"There is no {what} {name!r}: choose from {', '.join(self._methods[kind])}"
        broken = "; ".join(f"{p.name} ({p.error})" for p in self.plugins if p.error)
        raise ConfigError(
            f"{message}. Plugins that failed to load: {broken}" if broken else message
        )

    def _load(self, point: EntryPoint, import_failure: str) -> Plugin:
        origin, version = _origin(point)
        if import_failure:
            return Plugin(name=point.name, origin=origin, version=version, error=import_failure)
        try:
            offered = _offered(point.load())
            for kind, name in offered:
                if name in self._methods[kind]:
                    raise ValueError(f"another plugin already has a {kind} method named {name!r}")
        except (Exception, SystemExit) as error:
            return Plugin(name=point.name, origin=origin, version=version, error=reason_for(error))
        for (kind, name), method in offered.items():
            self._methods[kind][name] = method
        return Plugin(name=point.name, origin=origin, version=version, methods=tuple(offered))


@cache
def registry() -> Registry:
    return Registry(entry_points(group=PROJECT))


def _origin(point: EntryPoint) -> tuple[str, str]:
    return _name_and_version(point.dist) if point.dist else ("", "")


@cache
def _name_and_version(distribution: Any) -> tuple[str, str]:
    metadata = distribution.metadata
    return metadata["Name"], metadata["Version"]


def _offered(plugin: object) -> dict[tuple[str, str], type[Method]]:
    # A manager of its own, so that a failure is this plugin's alone.
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(hookspecs.Hooks)
    manager.register(plugin)
    manager.check_pending()
    offered = {}
    for kind, hook in _HOOKS.items():
        for methods in getattr(manager.hook, hook.__name__)():
            for method in methods:
                check_declaration(kind, method)
                offered[kind, method.name] = method
    return offered


def check_declaration(kind: str, method: Any) -> None:
    if not (inspect.isclass(method) and issubclass(method, KINDS[kind])):
        raise TypeError(f"{method!r} is not a subclass of {KINDS[kind].__name__}")
    if inspect.isabstract(method):
        lacking = ", ".join(sorted(method.__abstractmethods__))
        raise TypeError(f"{method.__name__} does not define {lacking}")
    if not re.fullmatch(r"\w[\w.-]*", str(getattr(method, "name", ""))):
        raise TypeError(f"{method.__name__} needs a `name` of letters, digits and hyphens")
    if kind == "exporter" and not hasattr(method, "suffix"):
        raise TypeError(f"{method.__name__} needs a `suffix`")
    if kind == "rhythm":
        kinds = getattr(method, "kinds", None)
        if not (isinstance(kinds, tuple | list) and all(isinstance(one, Kind) for one in kinds)):
            raise TypeError(f"{method.__name__} needs `kinds`, a tuple of Kind")
        if any(one.name == ST.name for one in kinds):
            raise TypeError(f"{method.__name__} cannot find {ST.name!r}: an episodes method does")
    for parameter in parameters_of(method).values():
        parameter.checked(parameter.default)
