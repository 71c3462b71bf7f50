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
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.errors import SpecError, show

LONGEST_READ = 1 << 16
"""Of a FASTA record, the letters past these are dropped."""

_PIECE_BYTES = 1 << 21
_LONGEST_LINE = 1 << 26
_COMMENT = ord("#")

Source = str | os.PathLike[str] | IO[bytes]
"""A file's path, or the file opened for bytes."""


class Reads(NamedTuple):
    """A row of `bases` says where a read's letters begin and end in `data`, and a row of `titles`
    the same of its title. A read without a title is its own."""

    data: bytes
    bases: Integers
    titles: Integers

    @classmethod
    def of(cls, sequences: list[bytes], titles: list[bytes] | None = None) -> Reads:
        parts = sequences + (titles or [])
        sizes = np.fromiter(map(len, parts), np.int64, len(parts))
        spans = np.cumsum(sizes + 1)[:, None] - 1 - np.outer(sizes, (1, 0))
        count = len(sequences)
        return cls(b"\n".join([*parts, b""]), spans[:count], spans[len(parts) - count :])

    def names(self) -> list[bytes]:
        """The first word of each title."""
        blanks, starts = np.flatnonzero(np.frombuffer(self.data, np.uint8) <= 32), self.titles[:, 0]
        spans = map(slice, starts.tolist(), blanks[np.searchsorted(blanks, starts)].tolist())
        return [*map(self.data.__getitem__, spans)]


def pieces(source: Source, pointer: str) -> Iterator[bytes]:
    """The bytes of a file, unpacked if they are gzipped."""
    try:
        with ExitStack() as stack:
            file: Any = source
            if isinstance(source, str | os.PathLike):
                file = stack.enter_context(Path(source).open("rb"))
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


def _lines(data: Iterable[bytes], pointer: str) -> Iterator[bytes]:
    """Blocks of whole lines, each of which ends in a plain newline."""
    rest = b""
    for piece in chain(data, [b"\n"]):
        rest += piece
        end = 1 + max(rest.rfind(b"\n"), rest.rfind(b"\r", 0, -1))
        block, rest = rest[:end], rest[end:]
        if len(rest) > _LONGEST_LINE:
            raise SpecError(pointer, f"a line may have {_LONGEST_LINE:,} bytes, and one has more")
        yield block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block


def _plain(blocks: Iterable[bytes]) -> Iterator[Reads]:
    for block in blocks:
        lines = map(bytes.strip, block.splitlines())
        yield Reads.of([line for line in lines if line and line[0] != _COMMENT])


def _fasta(blocks: Iterable[bytes]) -> Iterator[Reads]:
    sequences: list[bytes] = []
    titles: list[bytes] = []
    for block in blocks:
        for line in map(bytes.strip, block.splitlines()):
            if line[:1] == b">":
                titles.append(line[1:].lstrip())
                sequences.append(b"")
            elif line and len(sequences[-1]) < LONGEST_READ:
                sequences[-1] += line
        yield Reads.of(sequences[:-1], titles[:-1])
        del sequences[:-1], titles[:-1]
    yield Reads.of(sequences, titles)


def _fastq(blocks: Iterable[bytes], pointer: str) -> Iterator[Reads]:
    rule = "a FASTQ record is four lines: @name, the bases, +, and a quality for each base"
    data, done = b"", 0
    for block in blocks:
        data += block
        codes = np.frombuffer(data, np.uint8)
        bounds = np.concatenate([[0], 1 + np.flatnonzero(codes == ord("\n"))])
        count = (len(bounds) - 1) // 4
        while count and data[bounds[4 * count - 4] : bounds[4 * count]].isspace():
            count -= 1  # blank lines may end the file
        lines = np.column_stack([bounds[: 4 * count], bounds[1 : 4 * count + 1] - 1])
        titles, bases, marks, qualities = lines.reshape(-1, 4, 2).transpose(1, 0, 2)
        is_sound = (codes[titles[:, 0]] == ord("@")) & (codes[marks[:, 0]] == ord("+"))
        for bad in np.flatnonzero(~is_sound | (np.diff(bases) != np.diff(qualities))[:, 0])[:1]:
            title = show(data[slice(*titles[bad])].decode(errors="replace"))
            raise SpecError(pointer, f"{rule}; record {done + bad + 1:,}, {title}, is not")
        yield Reads(data, bases, titles + np.array([1, 0]))
        data, done = data[bounds[4 * count] : bounds[: 4 * count + 9][-1]], done + count
    if data.strip():
        raise SpecError(pointer, f"{rule}; the file ends inside record {done + 1:,}")


def read_stream(source: Source, pointer: str) -> Iterator[Reads]:
    """The first line that is not blank tells the format."""
    blocks = _lines(_as_utf8(pieces(source, pointer), pointer), pointer)
    first = next(filter(None, map(bytes.lstrip, blocks)), b"")
    blocks = chain([first], blocks)
    if first[:1] == b"@":
        return _fastq(blocks, pointer)
    return _fasta(blocks) if first[:1] == b">" else _plain(blocks)
