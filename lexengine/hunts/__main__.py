"""Makes, improves and proves the atlas: python -m lexengine.hunts --help."""

from __future__ import annotations

import secrets
from pathlib import Path

import click

from lexengine.analysis.minimum import enclose_minimum
from lexengine.base.control import Run
from lexengine.base.errors import SpecError
from lexengine.hunts.local import run_hunt
from lexengine.hunts.parse import parse_hunt
from lexengine.hunts.shipped import ATLAS, TABLES, atlas, replace_tables, ring_names


def _names(_: click.Context, __: click.Parameter, rings: tuple[str, ...]) -> list[str]:
    try:
        return ring_names(rings or None)
    except SpecError as error:
        raise click.BadParameter(error.message) from None


_rings = click.argument("rings", nargs=-1, callback=_names)
_file = click.option(
    "--file", type=click.Path(dir_okay=False, path_type=Path), default=ATLAS, help="Another atlas."
)
_threads = click.option("--threads", type=click.IntRange(1, 256), help="By default, all cores.")


@click.group()
def main() -> None:
    """The atlas of the package. Without RINGS, a command takes all of them."""


@main.command()
@_rings
@_file
@_threads
@click.option(
    "--seconds",
    type=click.FloatRange(0.1, 1e9),
    default=600.0,
    show_default=True,
    help="In all. Each ring's share goes by its greatest length.",
)
@click.option("--seed", type=click.IntRange(0, 2**32), help="By default, a new one.")
def make(
    rings: list[str], file: Path, threads: int | None, seconds: float, seed: int | None
) -> None:
    """Hunt for each ring's table, from the codes that the file has, and write it back."""
    lengths = sum(TABLES[name][1] for name in rings)
    for name in rings:
        weight, longest = TABLES[name]
        request = parse_hunt(
            {
                "ring": name,
                "weight": weight,
                "length": {"from": 1, "to": longest},
                "seconds": seconds * longest / lengths,
                "seed": secrets.randbits(32) if seed is None else seed,
            }
        )
        known = tuple(atlas([name], file)) if file.exists() else ()
        best = run_hunt(request, threads, known=known).best
        replace_tables({name: best}, file)
        click.echo(f"{name}: {len(best):,} codes, of which {len({*best} - {*known}):,} are new")


@main.command()
@_rings
@_file
@_threads
def prove(rings: list[str], file: Path, threads: int | None) -> None:
    """Find each code's minimum weight again, and fail if one is not as the file says."""
    if not file.exists():
        raise click.BadParameter(f"there is no file {file}", param_hint="--file")
    for name in rings:
        count = 0
        for found in atlas([name], file):
            code, count = found.code(), count + 1
            rows, weight = code.rows.dense(), code.weight
            proved = enclose_minimum(code.ring, rows, weight.steps, Run(threads=threads)).floor
            if proved * weight.unit != found.minimum_weight:
                raise click.ClickException(
                    f"{name}: the code {code.hash} has the minimum weight {proved * weight.unit}, "
                    f"and the file says {found.minimum_weight}"
                )
        click.echo(f"{name}: {count:,} codes proved")


if __name__ == "__main__":
    main()
