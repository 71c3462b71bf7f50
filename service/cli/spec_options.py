"""A spec on the command line: a file, standard input, flags, or a file changed by flags."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import click

from lexengine.base import SpecError, show
from service.cli.output import reported, say_read

_OPTIONS = (
    click.argument("spec_file", metavar="[SPEC.json]", type=click.File("rb"), required=False),
    click.option("--ring", "-r", help="A name such as Z4, F9 or M2(F2)."),
    click.option("--length", "-n", metavar="N", help="The length."),
    click.option("--distance", "-d", metavar="D", help="The minimum weight, such as 6 or 5/2."),
    click.option("--weight", "-w", help="hamming (the default), lee, ..., or a list: 0,1,2,1."),
    click.option("--property", "condition", metavar="JSON", help="Any other property."),
    click.option("--order", help='Every element once, least first: "1<3<2<0".'),
    click.option("--basis", metavar="NAME|FILE", help="reverse, standard, or a matrix file."),
    click.option("--start", metavar="FILE", help="A matrix file with a code to extend."),
    click.option(
        "--zero-satisfies/--free",
        default=None,
        show_default=False,
        help="Set P[0]: true for a maximal code, false for a free one.",
    ),
    click.option("--search", metavar="first|exhaustive", help="For other rings and orders."),
    click.option("--self-orthogonal", is_flag=True, default=None, help="Demand a.c = 0 too."),
    click.option("--classic", is_flag=True, help="Keep words one by one, without linearity."),
    click.option("--words", metavar="JSON", help="With --classic: a property of each word."),
    click.option("--constant-weight", metavar="W", help="A classic code of words with W ones."),
    click.option("--metric", metavar="NAME", help="With --classic: levenshtein or seqlev."),
    click.option("--seconds", type=float, help="A time limit."),
    click.option("--memory", metavar="BYTES", help="A memory limit, such as 512MiB."),
)
_PLAIN = ("ring", "length", "order", "zero_satisfies", "search", "self_orthogonal", "metric")
_OTHER = (
    "distance",
    "weight",
    "condition",
    "basis",
    "start",
    "classic",
    "words",
    "constant_weight",
)


def spec_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the spec's argument and flags. It receives `spec`, as unchecked JSON."""

    @functools.wraps(command)
    def with_spec(spec_file: IO[bytes] | None, **arguments: Any) -> None:
        flags = {name: arguments.pop(name) for name in (*_PLAIN, *_OTHER, "seconds", "memory")}
        with reported():
            command(spec=_assemble(spec_file, flags), **arguments)

    decorated: Callable[..., None] = with_spec
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def file_argument(path: str, pointer: str) -> bytes:
    """The file at `path`, or standard input for "-"."""
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise SpecError(pointer, f"cannot read the file {show(path)}: {error.strerror}") from None


def matrix_argument(ring: object, path: str, pointer: str) -> list[list[int]]:
    """A start code may be given by its checks too."""
    from lexengine.spec import reading

    if ring is None:
        raise SpecError("/ring", "a matrix file can be read only with its ring; give --ring")
    found = reading.read_rows_file(ring, file_argument(path, pointer), pointer)
    say_read(found)
    return list((found.spanning_rows(pointer) if pointer == "/start" else found.matrix).tolist())


def property_argument(weight: object, distance: str | None, condition: str | None) -> object:
    """The property of -w and -d, of --property, or of all three. None if none is given."""
    bound = {name: x for name, x in (("weight", weight), ("min", distance)) if x is not None}
    parts = [{"weight": "hamming"} | bound] if bound else []
    parts += [] if condition is None else [json_argument(condition, "--property")]
    return {"all": parts} if len(parts) > 1 else next(iter(parts), None)


def weight_argument(text: str) -> str | list[str]:
    """A weight's name, or its values."""
    return [x.strip(' "') for x in text.strip("[] ").split(",")] if "," in text else text


def json_argument(text: str, flag: str) -> Any:
    from lexengine.spec import read_json

    return read_json(os.fsencode(text), flag)


def _assemble(spec_file: IO[bytes] | None, flags: dict[str, Any]) -> dict[str, Any]:
    from lexengine.base import known_fields, read_integer
    from lexengine.spec import FIELDS, MAX_LENGTH, constant_weight, read_json

    spec: dict[str, Any] = {}
    if spec_file is not None:
        spec = known_fields(read_json(spec_file.read(), "the spec"), "", FIELDS)
    elif flags["constant_weight"] is not None:
        spec["ring"] = "F2"
    elif flags["ring"] is None:
        raise click.UsageError("give a spec file, - for standard input, or --ring, -n and -d")
    spec |= {name: flags[name] for name in _PLAIN if flags[name] is not None}
    if (condition := _property(flags, spec.get("property"))) is not None:
        spec["property"] = condition
    for name in ("basis", "start"):
        if (given := flags[name]) is not None:
            is_name = name == "basis" and given.lower() in ("reverse", "standard")
            spec[name] = given if is_name else matrix_argument(spec.get("ring"), given, f"/{name}")
    if flags["classic"]:
        spec["construction"] = "classic"
    if flags["words"] is not None:
        spec["words"] = json_argument(flags["words"], "--words")
    if (weight := flags["constant_weight"]) is not None:
        fixed = constant_weight(read_integer(weight, "--constant-weight", 0, MAX_LENGTH))
        words = {"all": [spec["words"], fixed]} if "words" in spec else fixed
        spec |= {"construction": "classic", "words": words}
    if limits := limits_argument(flags):
        own = known_fields(spec.get("limits", {}), "/limits", ("seconds", "memory_bytes"))
        spec["limits"] = own | limits
    return spec


def _property(flags: dict[str, Any], in_file: object) -> object:
    """The property that the flags give. -d and -w alone change that part of the file's."""
    from lexengine.spec import weight_fields

    weight = flags["weight"] and weight_argument(flags["weight"])
    if flags["condition"] is not None or in_file is None:
        return property_argument(weight, flags["distance"], flags["condition"])
    changes = {"weight": weight, "min": flags["distance"]}
    changes = {name: value for name, value in changes.items() if value is not None}
    if not changes:
        return None
    if (own := weight_fields(in_file)) is None:
        raise click.UsageError("-d and -w can change a weight property only; use --property")
    return own | changes


def limits_argument(flags: dict[str, Any]) -> dict[str, Any]:
    from lexengine.base import read_amount

    limits = {} if flags["seconds"] is None else {"seconds": flags["seconds"]}
    if flags["memory"] is not None:
        try:
            limits["memory_bytes"] = read_amount(flags["memory"])
        except ValueError:
            rule = f"must be an amount such as 512MiB or 4G, got {show(flags['memory'])}"
            raise SpecError("/limits/memory_bytes", rule) from None
    return limits
