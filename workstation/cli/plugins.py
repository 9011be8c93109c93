"""`plugins`: what is installed."""

from typing import Any

import click

from workstation.model.parameters import parameters_of
from workstation.pipeline.config import Pipeline, presets
from workstation.pipeline.method_set import ALL
from workstation.registry import BUILT_IN, KINDS, registry


@click.command()
@click.option("--verbose", "-v", is_flag=True, help="Also show parameters and citations.")
def plugins(verbose: bool) -> None:
    """List the readers, the methods of each stage and the exporters. * marks a default."""
    installed = registry()
    origins = {method: plugin for plugin in installed.plugins for method in plugin.methods}
    defaults = Pipeline.default_names()
    for kind in KINDS:
        click.secho(kind, bold=True)
        for name, method in installed.methods(kind).items():
            plugin = origins[kind, name]
            origin = "" if plugin.origin == BUILT_IN else f" [{plugin.origin} {plugin.version}]"
            mark = "*" if defaults.get(kind) in (name, ALL) else " "
            click.echo(f" {mark} {name:<18} v{method.version:<3}{method.description()}{origin}")
            if verbose:
                _show_details(f"{kind}.{name}" if defaults.get(kind) == ALL else kind, method)
    click.echo(f"\nPresets: {', '.join(presets())}")
    for plugin in installed.plugins:
        if plugin.error:
            origin = f"{plugin.origin} {plugin.version}"
            click.echo(f"Failed to load: {plugin.name} [{origin}]: {plugin.error}")


def _show_details(slot: str, method: Any) -> None:
    if method.citation:
        click.echo(f"       {method.citation}")
    for name, parameter in parameters_of(method).items():
        click.echo(
            f"       {slot}.{name}={parameter.default}  {parameter.help} ({parameter.accepts})"
        )
