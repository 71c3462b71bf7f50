"""Writes docs/reference.md from the docstrings: `python -m tests.support.reference`."""

import inspect
import re
from functools import cached_property
from pathlib import Path

import lexengine
import lexengine.client

PAGE = Path(__file__).parents[2] / "docs/reference.md"
HEAD = """# Python reference

The public names, from their docstrings. [Python](python.md) shows how they work together. Each
example runs as a test, with the name that it describes already imported. To write this page again,
run `python -m tests.support.reference`.
"""


def public():
    modules = (lexengine, lexengine.client)
    found = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    return dict(sorted(found.items(), key=lambda pair: (pair[0].count("."), pair[0].swapcase())))


def call(name, function):
    """The signature without its annotations."""
    given = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in given if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def members(kind):
    """Those that have a docstring, and that no public base class lists."""
    bases = [base for base in kind.__mro__[1:] if base in public().values()]
    for name in dir(kind):
        member = inspect.getattr_static(kind, name)
        is_value = isinstance(member, property | cached_property)
        is_own = not name.startswith("_") and not any(hasattr(base, name) for base in bases)
        if is_own and (is_value or inspect.isfunction(member)) and member.__doc__:
            summary = " ".join(inspect.getdoc(member).partition("\n\n")[0].split())
            yield f"- `{name if is_value else call(name, member)}`: {summary}"


def section(name, thing):
    examples = re.compile(r"^>>>.*(?:\n.+)*", re.MULTILINE)
    parts = [f"## {name}", examples.sub(r"```pycon\n\g<0>\n```", inspect.getdoc(thing))]
    if not inspect.isclass(thing):
        parts.insert(1, f"`{call(thing.__name__, thing)}`")
    elif listed := "\n".join(members(thing)):
        parts.append(listed)
    return "\n\n".join(parts) + "\n"


def text():
    return "\n".join([HEAD, *(section(*pair) for pair in public().items())])


if __name__ == "__main__":
    PAGE.write_text(text())
