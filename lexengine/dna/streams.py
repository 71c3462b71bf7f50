"""Reads sequences from text, FASTA or FASTQ, gzipped or not, a block at a time."""

from __future__ import annotations

import codecs
import gzip
import io
import json
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any, NamedTuple

import numpy as np

from lexengine.base.errors import SpecError, show

LONGEST_READ = 1 << 16
"""Of a FASTA record, the letters past these are dropped."""

_PIECE_BYTES = 1 << 20
_LONGEST_LINE = 1 << 26

Source = str | os.PathLike[str] | IO[bytes]
"""A file's path, or the file opened for bytes."""


class Reads(NamedTuple):
    """`titles` are the lines that name the sequences, with their marks. Plain text has none."""

    sequences: list[bytes]
    titles: list[bytes] | None


def pieces(source: Source, pointer: str) -> Iterator[bytes]:
    """The bytes of a file, unpacked if they are gzipped."""
    try:
        with ExitStack() as stack:
            is_path = isinstance(source, str | os.PathLike)
            file: Any = stack.enter_context(open(source, "rb")) if is_path else source  # type: ignore[arg-type]  # noqa: PTH123
            if isinstance(file, io.TextIOBase):
                raise SpecError(pointer, 'the file must be opened for bytes, with "rb"')
            if not hasattr(file, "peek"):
                stack.callback((file := io.BufferedReader(file)).detach)
            if file.peek(2)[:1] == b"\x1f":
                file = stack.enter_context(gzip.GzipFile(fileobj=file))
            yield from iter(lambda: file.read(_PIECE_BYTES), b"")
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise SpecError(pointer, f"the gzipped file is damaged or cut short: {error}") from None
    except OSError as error:
        name = show(str(error.filename or source))
        raise SpecError(pointer, f"cannot read the file {name}: {error.strerror}") from None


def _as_utf8(data: Iterator[bytes], pointer: str) -> Iterator[bytes]:
    first = next(data, b"")
    if (encoding := json.detect_encoding(first)).startswith("utf-8"):
        yield from chain([first.removeprefix(codecs.BOM_UTF8)], data)
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chain([first], data), encoding))
    except UnicodeError:
        raise SpecError(pointer, "must be text, FASTA or FASTQ, but is a binary file") from None


def _lines(data: Iterable[bytes], pointer: str) -> Iterator[list[bytes]]:
    rest = b""
    for piece in data:
        rest += piece
        end = 1 + max(rest.rfind(b"\n"), rest.rfind(b"\r", 0, -1))
        if len(rest) - end > _LONGEST_LINE:
            raise SpecError(pointer, f"a line may have {_LONGEST_LINE:,} bytes, and one has more")
        yield rest[:end].splitlines()
        rest = rest[end:]
    yield rest.splitlines()


def _plain(blocks: Iterable[list[bytes]]) -> Iterator[Reads]:
    for lines in blocks:
        yield Reads(
            [line for line in map(bytes.strip, lines) if line and line[0] != 35], None
        )  # "#"


def _fasta(blocks: Iterable[list[bytes]]) -> Iterator[Reads]:
    sequences: list[bytes] = []
    titles: list[bytes] = []
    for lines in blocks:
        for line in map(bytes.strip, lines):
            if line[:1] == b">":
                titles.append(line)
                sequences.append(b"")
            elif line and len(sequences[-1]) < LONGEST_READ:
                sequences[-1] += line
        yield Reads(sequences[:-1], titles[:-1])
        del sequences[:-1], titles[:-1]
    yield Reads(sequences, titles)


def _fastq(blocks: Iterable[list[bytes]], pointer: str) -> Iterator[Reads]:
    rule = "a FASTQ record is four lines: @name, the bases, +, and a quality for each base"
    lines: list[bytes] = []
    done = 0
    for more in blocks:
        lines += more
        end = len(lines) - len(lines) % 4
        while end and not b"".join(lines[end - 4 : end]).strip():  # blank lines may end the file
            end -= 4
        titles, bases, marks, qualities = (lines[k:end:4] for k in range(4))
        sizes = (np.fromiter(map(len, part), np.int64) for part in (bases, qualities))
        sound = (np.array(titles, "S1") == b"@") & (np.array(marks, "S1") == b"+")
        for bad in np.flatnonzero(~(sound & np.equal(*sizes)))[:1].tolist():
            title = show(titles[bad].decode(errors="replace"))
            raise SpecError(pointer, f"{rule}; record {done + bad + 1:,}, {title}, is not")
        yield Reads(bases, titles)
        lines, done = lines[end : end + 8], done + len(bases)
    if b"".join(lines).strip():
        raise SpecError(pointer, f"{rule}; the file ends inside record {done + 1:,}")


def read_stream(source: Source, pointer: str) -> Iterator[Reads]:
    """The first line that is not blank tells the format."""
    blocks = _lines(_as_utf8(pieces(source, pointer), pointer), pointer)
    for lines in blocks:
        for start, line in enumerate(lines):
            if mark := line.strip()[:1]:
                rest = chain([lines[start:]], blocks)
                if mark == b"@":
                    return _fastq(rest, pointer)
                return _fasta(rest) if mark == b">" else _plain(rest)
    return iter(())
