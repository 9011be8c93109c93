"""`cache`: its size, its limit, and clearing it."""

import click

from workstation.cache import limit
from workstation.home import cache_folder, reviews_folder

_GB = 10**9


@click.command()
@click.option("--clear", is_flag=True, help="Empty the cache. Reviews are never touched.")
@click.option(
    "--limit",
    "limit_gb",
    metavar="GB",
    type=click.FloatRange(0, 1e6),
    help="Keep it within this size from now on.",
)
def cache(clear: bool, limit_gb: float | None) -> None:
    """Show where the cache and the reviews are, and how large the cache is."""
    if limit_gb is not None:
        if not limit_gb >= 0:
            raise click.UsageError("--limit must be a number of gigabytes")
        limit.set_limit(round(limit_gb * _GB))
        limit.trim()
    if clear:
        limit.clear()
    used_gb, most_gb = limit.used_bytes() / _GB, limit.limit_bytes() / _GB
    click.echo(f"Cache:   {cache_folder()} ({used_gb:.2f} of {most_gb:g} GB)")
    click.echo(f"Reviews: {reviews_folder()}")
