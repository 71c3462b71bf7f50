"""What the engine raises."""

from __future__ import annotations

import json
import reprlib
from typing import Any, Literal

_SHOWN_CHARACTERS = 80


def show(value: object) -> str:
    """A value as an error message quotes it: short, in JSON's spelling, and safe to print."""
    if isinstance(value, int) and abs(value) >= 10**_SHOWN_CHARACTERS:
        return f"a number of more than {_SHOWN_CHARACTERS} digits"
    if isinstance(value, str):
        cut = value[:_SHOWN_CHARACTERS] + "..." * (len(value) > _SHOWN_CHARACTERS)
        return json.dumps(cut, ensure_ascii=not cut.isprintable())
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    try:
        return reprlib.repr(value)
    except ValueError:  # it holds an integer that Python refuses to print
        return f"a {type(value).__name__}"


def pointer_to(parent: str, key: object) -> str:
    """The JSON pointer (RFC 6901) of a member of `parent`."""
    name = str(key)[:_SHOWN_CHARACTERS].encode("utf-8", "backslashreplace").decode()
    return f"{parent}/{name.replace('~', '~0').replace('/', '~1')}"


class LexicodeError(Exception):
    """The base of every error raised on purpose.

    >>> issubclass(SpecError, LexicodeError), issubclass(LimitExceeded, LexicodeError)
    (True, True)
    """


class SpecError(LexicodeError, ValueError):
    """Bad input. `pointer` names the field; `message` gives the rule and the value.

    >>> import lexengine
    >>> try:
    ...     lexengine.lexicode("Z4", 0, 2)
    ... except SpecError as error:
    ...     print(error.pointer, error.message)
    /length must be a whole number from 1 to 65,536, got 0
    """

    def __init__(self, pointer: str, message: str) -> None:
        super().__init__(pointer, message)
        self.pointer = pointer
        self.message = message

    def __str__(self) -> str:
        return f"{self.pointer}: {self.message}" if self.pointer else self.message


class StartError(SpecError):
    """A word of the start code, the `witness`, breaks the property.

    >>> import lexengine
    >>> try:
    ...     lexengine.lexicode("F2", 4, 3, start=["0011"])
    ... except StartError as error:
    ...     print(error.witness)
    [0, 0, 1, 1]
    """

    def __init__(self, witness: list[int]) -> None:
        super().__init__("/start", f"the start code holds {witness}, which breaks the property")
        self.witness = witness


class Interrupted(LexicodeError):
    """Work ended early. For a construction, `partial` is the code reached so far."""

    partial: Any = None


class Stopped(Interrupted):
    """`Run.stop` was called."""


class LimitExceeded(Interrupted):
    """The time or memory `limit` does not allow the work to go on. `partial` is what it reached.

    `reason` is the message without its ending, which says how far the work came.

    >>> import lexengine
    >>> try:
    ...     lexengine.lexicode("F2", 9000, 5, limits={"seconds": 0.1})
    ... except LimitExceeded as error:
    ...     print(error.limit, error.partial.complete)
    seconds False
    """

    def __init__(
        self, limit: Literal["seconds", "memory_bytes"], message: str, reached: str = ""
    ) -> None:
        super().__init__(message + reached)
        self.limit, self.reason = limit, message
