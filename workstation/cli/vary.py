"""`--vary`: several pipelines, which differ in one method or parameter, or in a few."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import click

from workstation.request import Request

_FORM = "STAGE=A,B or STAGE.PARAM=1,2"


@dataclass(frozen=True)
class Variation:
    name: str
    """A stage, or a parameter as `STAGE.PARAM`."""
    choices: tuple[str, ...]

    @property
    def stage(self) -> str:
        return self.name.partition(".")[0]

    def applied(self, request: Request, choice: str) -> Request:
        if self.name == self.stage:
            return replace(request, use={**request.use, self.name: choice})
        return replace(request, settings={**request.settings, self.name: choice})


def variants(request: Request, variations: Sequence[Variation]) -> dict[str, Request]:
    """Every combination, checked, by a name such as "qrs=slope-fold qrs.floor=0.3".

    Without a variation there is the request itself, under an empty name.
    """
    found = {}
    for choices in product(*(variation.choices for variation in variations)):
        varied, words = request, []
        for variation, choice in zip(variations, choices, strict=True):
            varied = variation.applied(varied, choice)
            words.append(f"{variation.name}={choice}")
        varied.check()
        found[" ".join(words)] = varied
    return found


def _variations(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> list[Variation]:
    choices: dict[str, list[str]] = {}
    for text in given:
        name, _, listed = text.partition("=")
        words = [word.strip() for word in listed.split(",")]
        if not (name.strip() and all(words)):
            raise click.UsageError(f"--vary takes {_FORM}, not {text!r}")
        choices.setdefault(name.strip(), []).extend(words)
    return [Variation(name, tuple(dict.fromkeys(words))) for name, words in choices.items()]


vary_option = click.option(
    "--vary",
    "variations",
    metavar="STAGE[.PARAM]=A,B",
    multiple=True,
    callback=_variations,
    help="Try each of these methods or values. Given again, every combination is tried.",
)
