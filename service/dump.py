"""The database as JSON Lines: a header, the codes, the analyses, and a last line that counts them.

Every line carries a checksum of its content, whatever the spacing and the order of its keys.
"""

from __future__ import annotations

import base64
import gzip
import hashlib
import io
import json
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from lexengine.base import LexicodeError, SpecError, read_choice, show
from lexengine.codes import LEARNED, Code, from_bytes
from lexengine.spec import hash_document
from service.store import analyses, codes, withdrawal
from service.store.database import Connection, Database, compact_json

Json = dict[str, Any]

FORMAT, VERSION = "lexicode-dump", 1
FACTS = 2  # in the header. Release 0.1.0 wrote none, and some of its facts are wrong

_MAX_LINE = 128 << 20  # several times the largest code
_BATCH_LINES, _BATCH_CHARACTERS = 256, 16 << 20
_GZIP_MARK = b"\x1f\x8b"
_UNSOUND = (LookupError, TypeError, ValueError, ArithmeticError, zlib.error)
_BUILT = ("length", "size", "levels", "generator_matrix", "codewords")


class BadDump(LexicodeError):
    """The file cannot be read any further."""


def _number(text: str) -> float | int:
    """Tools such as jq write 2.0 as 2, which must not change the checksum."""
    number = float(text)
    return int(number) if number.is_integer() else number


def checksum(line: Json) -> str:
    content = {name: value for name, value in line.items() if name != "checksum"}
    plain = json.loads(compact_json(content), parse_float=_number)
    return hashlib.sha256(compact_json(plain, sort_keys=True).encode()).hexdigest()


def _contents(database: Database) -> Iterator[Json]:
    # An analysis goes when its code does, so each code that these speak of will be in the dump.
    last_analysis = analyses.last_number(database)
    for row in codes.everything(database):
        yield {
            "type": "code",
            "hash": row.hash,
            "created_at": row.created_at,
            "code": json.loads(row.document),
            "data": base64.b64encode(row.data).decode(),
        }
    for request, analysis in analyses.finished(database, last_analysis):
        own = {"hash": hash_document(request), "request": request, "analysis": analysis}
        yield {"type": "analysis", **own}


def lines(database: Database) -> Iterator[bytes]:
    """The dump. The service may go on running meanwhile."""
    header = {"type": "header", "format": FORMAT, "version": VERSION, "facts": FACTS}
    yield compact_json(header).encode() + b"\n"
    count = 0
    for count, line in enumerate(_contents(database), 1):  # noqa: B007
        yield compact_json(line | {"checksum": checksum(line)}).encode() + b"\n"
    yield compact_json({"type": "end", "lines": count}).encode() + b"\n"


def _numbered_lines(file: IO[bytes], on_line: Callable[[], None]) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, of a file in any Unicode encoding, gzipped or not."""
    number = 0
    try:
        source: Any = io.BufferedReader(file)
        if source.peek(2).startswith(_GZIP_MARK):
            source = gzip.GzipFile(fileobj=source)
        text = io.TextIOWrapper(source, json.detect_encoding(source.peek(4)[:4]), "replace")
        while line := text.readline(_MAX_LINE):
            number += 1
            on_line()
            if len(line) == _MAX_LINE:
                raise BadDump(f"line {number}: a line may have {_MAX_LINE:,} characters")
            if line := line.strip().lstrip("\ufeff"):
                yield number, line
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise BadDump(f"the gzip stream is damaged after line {number}: {error}") from None


def _parse(text: str) -> Json:
    try:
        line = json.loads(text)
    except json.JSONDecodeError as error:
        raise SpecError("", f"not JSON: {error.msg.lower()} (column {error.colno})") from None
    except (ValueError, RecursionError):
        raise SpecError("", "it nests too deep, or has a number of thousands of digits") from None
    if not isinstance(line, dict):
        raise SpecError("", f"must be an object, got {show(line)}")
    return line


def _read_header(number: int, text: str) -> Json:
    try:
        line = _parse(text)
    except SpecError:
        line = {}
    if line.get("format") != FORMAT:
        raise BadDump(f"line {number}: a dump must begin with its header, got {show(text)}")
    if line.get("version") != VERSION:
        got = show(line.get("version"))
        raise BadDump(f"line {number}: this release reads dumps of version {VERSION}, got {got}")
    return line


def _unsound(kind: str, error: Exception) -> SpecError:
    if isinstance(error, SpecError):
        return error
    return SpecError("", f"it is no sound {kind} ({type(error).__name__}: {error})")


def _check_hash(line: Json, of: str, expected: str) -> None:
    if line["hash"] != expected:
        raise SpecError("/hash", f"the {of}'s hash is {expected}, got {show(line['hash'])}")


def _check_same(code: Code, shown: Json, claimed: Json, source: str) -> None:
    for name in _BUILT:
        if shown.get(name) != claimed.get(name):
            message = f"{source} gives {show(shown.get(name))}, got {show(claimed.get(name))}"
            raise SpecError(f"/code/{name}", message)
    if not code.complete or code.rows.values.max(initial=0) >= code.spec.ring.size:
        raise SpecError("/data", "must hold a finished code over the spec's ring")


def _read_code(line: Json, rebuild: bool, is_old: bool) -> codes.Record:
    claimed, created_at = line["code"], line["created_at"]
    spec = codes.stored_spec(claimed["spec"])
    _check_hash(line, "spec", spec.hash)
    if not 0 <= created_at < 1e11:
        raise SpecError("/created_at", f"must be seconds since 1970, got {show(created_at)}")
    code = from_bytes(spec, base64.b64decode(line["data"], validate=True))
    shown = code.to_json()
    _check_same(code, shown, claimed, "the data")
    note = {name: claimed[name] for name in [codes.FOUND_BY] if name in claimed}
    if not rebuild:
        learned = {name: claimed[name] for name in LEARNED if name in claimed}
        learned = withdrawal.sound_facts(code, learned) if is_old else learned
        return codes.record(code, codes.fill(shown, learned) | note, created_at)
    from lexengine.search import construct  # loads numba

    built = construct(spec)
    blocks = zip(built.rows.blocks(), code.rows.blocks(), strict=False)
    if len(built.rows) != len(code.rows) or any((ours != theirs).any() for ours, theirs in blocks):
        raise SpecError("/data", "must hold the code that its spec builds, but holds another")
    return codes.record(built, built.to_json() | note, created_at)


@dataclass
class Loader:
    """Reads a dump, and stores each sound line unless `database` is None.

    `counts` has the sound lines by type, and the "faults", each of which goes to `complain`.
    The "withdrawn" analyses are left out, since the release that made them may have erred.
    `rebuild` trusts no result: codes are built again, and what analyses found is left out.
    """

    database: Database | None
    complain: Callable[[str], None]
    rebuild: bool = False
    counts: Counter[str] = field(default_factory=Counter)
    _codes: list[codes.Record] = field(default_factory=list)
    _analyses: list[tuple[int, Json, Json]] = field(default_factory=list)
    _is_old: bool = False
    _characters: int = 0

    def read(self, file: IO[bytes], on_line: Callable[[], None] = lambda: None) -> None:
        try:
            self._read_dumps(_numbered_lines(file, on_line))
        except BadDump as error:
            self._fault(str(error))
        self._flush()

    def _fault(self, message: str) -> None:
        self.counts["faults"] += 1
        self.complain(message)

    def _read_dumps(self, numbered: Iterator[tuple[int, str]]) -> None:
        """One dump, or several in a row."""
        number = 0
        for number, header in numbered:
            self._flush()
            self._is_old = "facts" not in _read_header(number, header)
            for count, (number, text) in enumerate(numbered):
                try:
                    if self._take(number, text, count) == "end":
                        break
                except SpecError as error:
                    self._fault(f"line {number}: {error}")
            else:
                raise BadDump(f"the dump is cut off after line {number}: its last line is missing")
        if not number:
            raise BadDump("the file is empty")

    def _take(self, number: int, text: str, count: int) -> str:
        line = _parse(text)
        kind = read_choice(line.get("type"), "/type", ("code", "analysis", "end"))
        if kind == "end":
            if (written := line.get("lines")) != count:
                self._fault(f"the dump was written with {show(written)} entries, but has {count}")
            return kind
        try:
            if line.get("checksum") != checksum(line):
                raise SpecError("", "it does not match its checksum: it was changed or damaged")
            if kind == "code":
                self._codes.append(_read_code(line, self.rebuild, self._is_old))
            else:
                _check_hash(line, "request", hash_document(line["request"]))
                if self.rebuild:
                    return kind
                self._analyses.append((number, dict(line["request"]), dict(line["analysis"])))
        except _UNSOUND as error:
            raise _unsound(kind, error) from None
        self.counts[kind] += 1
        self._characters += len(text)
        if (
            len(self._codes + self._analyses) >= _BATCH_LINES
            or self._characters > _BATCH_CHARACTERS
        ):
            self._flush()
        return kind

    def _flush(self) -> None:
        if self.database and self._codes:
            with self.database.write() as connection:
                codes.merge(connection, self._codes)
        if self.database and self._analyses:
            with self.database.write() as connection:
                for number, request, analysis in self._analyses:
                    try:
                        self._keep(connection, request, analysis)
                    except _UNSOUND as error:
                        self.counts["analysis"] -= 1
                        self._fault(f"line {number}: {_unsound('analysis', error)}")
        self._codes, self._analyses, self._characters = [], [], 0

    def _keep(self, connection: Connection, request: Json, analysis: Json) -> None:
        if self._is_old:
            analysis, stands = withdrawal.mend_analysis(connection, request, analysis)
            if not stands:
                self.counts.update(analysis=-1, withdrawn=1)
                return
        analyses.keep(connection, request, analysis)
