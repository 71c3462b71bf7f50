"""Prose around a matrix. It is harmless unless it hides a row, or says something that matters: the
ring, the field's modulus, the code's length, or what kind of matrix follows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate, takewhile

from lexengine.base import effort
from lexengine.base.errors import SpecError, show
from lexengine.base.primes import ceil_log
from lexengine.spec.arithmetic import fold, tidy
from lexengine.spec.notation import Notation, is_conway_field
from lexengine.spec.reading.findings import Findings, Line

PARAMETERS = r"[\[(] ?(\d{1,6}), ?(\d[\d^* ]{0,40})(?:, ?[\d.]{1,13})? ?[\])]"
NO_ROW = re.compile(
    r"(?i)order|weights|distribution|spectrum|columns|positions|ind(?:ex|ices)|permutation|pivots"
)
"""Labels of lists that are no rows, though they may be as long."""

# The systems' own words for a ring, and ours.
_PHRASES = (
    (re.compile(r"(?i)(?:finite|galois) field (?:in \w+ )?of (?:size|order) ([\d^]+)"), r"GF(\1)"),
    (re.compile(r"(?i)(?:(?:residue class )?ring of )?integers mod(?:ulo)? (\d+)"), r"Zmod(\1)"),
    (re.compile(r"\b(?:IntegerRing|Integers|IntegerModRing|ZmodnZ)\((?=\d)"), "Zmod("),
    (re.compile(r"\b(?:FiniteField|GaloisField)\("), "GF("),
    (re.compile(r"\bGF\((\d+), ?(\d+)\)"), r"GF(\1^\2)"),
    (re.compile(r"\b(GF\([\d^*]++),[^()]{0,80}\)"), r"\1)"),
)
_RING = r"\(*(?:GF|GR|Zmod|Nim|M|[FZ]/?)[_({ ]{0,3}\d"
_MENTION = re.compile(
    rf"(?:\b(?:[Oo]ver|numbers of|(?:[Rr]ing|[Ff]ield)(?: ?[:=])?) |^(?={_RING}\S*$))(?={_RING})"
    r"|\b(?=(?:GF|Zmod)\(\d|[FZ]_?\d+[- ](?:linear|code))"
)
# A comment counts against the user's ring only if it says nothing else, as those of our exports do.
_BARE_COMMENT = re.compile(
    r"(?i)(?:(?:an?|the|linear|generator|parity|check|code|matrix|rows?|of|length|values|are"
    r"|element|[\d\[\](),]++)[ -])*+(?:over|numbers of|ring ?[:=]|field ?[:=]) "
)
_OUR_TITLE = re.compile(r"(\d{1,9}) rows of length (\d{1,6}) over .*Scalars act from the left\.")
_PRINTED_CODE = re.compile(rf"(?:\[\d+\]: )?{PARAMETERS} [\w\- ]{{0,60}}Linear Code over")
_OTHER_CODE = re.compile(r"[\[(].{0,80}\b(Additive|Quantum) [Cc]ode")
_CHECKS = re.compile(r"(?i)check[-_ ]?mat|^parity[- ]checks?\W*$")
_GENERATES = re.compile(r"(?i)generat(?:or|ing)[-_ ]?mat")
_NAMED_H = re.compile(r"\bH\w? ?(?::?=|:|$)")
_WORDS = re.compile(r"(?i)(?:(?:the|all|list|of|\d+) ){0,4}(?:code ?)?words\W*$")
_BETWEEN = re.compile(r'[\s,;|"\[\]:]+|(=)|[()](?!\S)|(?<!\S)\(')
_TERM = r"(?:\d{0,4}\*?[^\W\d](?:\^\d{1,2})?|\d{1,4})"
_RELATION = re.compile(rf"(?<![\w^+*-]){_TERM}(?:(?:[-+]| ?= ?-?){_TERM}){{1,30}}(?![\w^+*-])")
_ABOUT_MODULUS = re.compile(
    r"(?i)(?:primitive|irreducible|defining|minimal|field)[ _]poly|modul[ou]|root|\]/[(<]"
)


def _rings(found: Findings, line: Line) -> Iterator[str]:
    """Each ring that the line mentions. A name reaches as far as it can be read."""
    text, end = fold(line.text), 0
    for phrase, name in _PHRASES:
        text = phrase.sub(name, text)
    for mention in _MENTION.finditer(text):
        if mention.end() < end:
            continue
        rest = re.split(
            r"(?<![\d(])[,;] |[.:] |, (?!\d+\))", text[mention.end() : mention.end() + 120]
        )[0]
        words = list(takewhile(re.compile(rf"\w?{_RING}|[x×+]$|\w{_RING}").match, rest.split()))
        name = re.sub(r"(?:-?linear|-code|[.,:;x×+ ])+$", "", " ".join(words))
        name = name[: -1 if name.count(")") > name.count("(") else None]
        simple = re.match(r"(?:GF|Zmod)\([\d^*]+\)(?![\[+ ])", name)
        name = simple[0] if simple else name
        end = mention.end() + len(name)
        effort.check()
        yield name


def _fits(found: Findings, line: int, name: str) -> bool:
    """In prose, GF(4) is any field of four elements."""
    ring, other = found.ring, found.ring_named(line, name)
    alike = ring and other and ring.is_field and other.is_field and ring.size == other.size
    return bool(alike) or found.is_ours(other)


def _hold_rings(found: Findings, line: Line) -> None:
    names = list(dict.fromkeys(_rings(found, line)))
    if found.ring is None and len(names) > 1:
        return
    if names and (found.ring is None or not any(_fits(found, line.number, n) for n in names)):
        found.claim_ring(line.number, names[0])


def read_title(found: Findings, line: Line) -> None:
    line = Line(line.number, " ".join(line.text.split()))
    found.titles.append(line)
    if other := _OTHER_CODE.match(line.text):
        raise found.refuse(line.number, f"the rows of a code that is {other[1]} span another code")
    if re.search(r"(?i)transpos|\bcolumns are\b", line.text):
        found.warn(line.number, "the title speaks of columns, but each line is read as a row")
    _hold_rings(found, line)


def read_comment(found: Findings, line: Line) -> None:
    line = Line(line.number, " ".join(line.text.split()))
    found.comments.append(line)
    if _BARE_COMMENT.match(line.text):
        _hold_rings(found, line)
    if ours := _OUR_TITLE.fullmatch(line.text):
        found.claim_length(line.number, int(ours[2]))


def read_length(found: Findings) -> None:
    """From the line with which Magma begins a code."""
    for line in reversed(found.titles):
        if printed := _PRINTED_CODE.match(line.text):
            found.claim_length(line.number, int(printed[1]))
            if "[" in printed[0] and printed[2].strip().isdigit():
                found.least_rows = line.number, int(printed[2])
            return


def read_field(found: Findings, is_defined: bool) -> None:
    """What the prose says of the ring. `is_defined`: a program has said it all, with authority."""
    for line in [] if is_defined else found.comments[:100]:
        names = list(_rings(found, line)) if "over" in line.text else []
        if found.ring is None and len(names) == 1:
            found.claim_ring(line.number, names[0])
        elif found.ring and names and not any(_fits(found, line.number, n) for n in names):
            found.warn(line.number, f"a comment speaks of {show(names[0])}, not of {found.ring}")
    ring = found.ring
    if ring is None or not is_conway_field(ring) or ring.is_residue_ring or found.modulus:
        return
    degree = ceil_log(ring.size, ring.characteristic)
    for number, text in found.titles + ([] if is_defined else found.comments):
        for relation in _RELATION.findall(tidy(text)):
            relation = re.sub(r"^[^\W\d] ?= ?(?=[^=]*$)", "", relation)
            is_about = "=" in relation or _ABOUT_MODULUS.search(text[:400])
            highest = max(map(int, re.findall(r"\^(\d+)", relation)), default=0)
            letters = set(re.findall(r"[^\W\d]", relation))
            if is_about and highest == degree and len(letters) == 1 and re.search("[-+]", relation):
                found.claim_modulus(number, relation)
                return
        if re.search(r"(?i)modulus|irreducible", text):
            found.warn(number, "a modulus is spoken of, but none is read; Conway's is taken")


def read_role(found: Findings, is_told: bool) -> None:
    """The last title that says what kind of matrix it is. `is_told`: the user has said it."""
    for number, text in reversed(found.titles if found.role is None else []):
        checks, generates = _CHECKS.search(text), _GENERATES.search(text)
        if checks and generates and not is_told:
            raise found.refuse(number, "the title names both kinds of matrix; say which this is")
        if checks or generates or _WORDS.match(text):
            found.role = "generator" if generates else "parity-check" if checks else "words"
            return
    hints = found.hints + [number for number, text in found.comments if _CHECKS.search(text)]
    hints += [number for number, text in found.titles if _NAMED_H.search(text[-8:])]
    if hints and found.role is None and not is_told:
        found.warn(hints[0], "this may be a parity-check matrix; if so, say that it is")


def check_no_row_is_lost(found: Findings, width: int) -> None:
    """A row with a remark or a slip in it is no title."""
    notation = found.notation()
    for number, text in found.titles:
        effort.check()
        if re.search(r"(?i)\bcode\b|param", text):
            text = re.sub(PARAMETERS, "", text)
        cells = [cell for cell in _BETWEEN.split(text.removesuffix(".")) if cell]
        fits = [notation.is_element(cell) for cell in cells]
        is_packed = found.packed and any(_is_packed_row(notation, c, width) for c in cells)
        if is_packed or _holds_a_row(fits, width, text[:1].isdigit()):
            j = fits.index(False) if False in fits else 0
            raise SpecError(
                found.pointer,
                f"line {number}, entry {j + 1}: the line looks like a row, but has "
                f"{show(cells[j])}; mend it, or put # before what is no part of the matrix",
            )


def _holds_a_row(fits: list[bool], width: int, begins_with_digit: bool) -> bool:
    """`fits` says which of a line's words are elements. A long row may have one slip."""
    if len(fits) == width > 1 and (2 * sum(fits) >= width or (fits[0] and begins_with_digit)):
        return True
    totals = [0, *accumulate(fits)]
    most = max((b - a for a, b in zip(totals, totals[width:], strict=False)), default=totals[-1])
    is_most = 2 * totals[-1] > len(fits) and totals[-1] >= max(width - 1, 2)
    return is_most or most >= max(width - (width > 3), 2)


def _is_packed_row(notation: Notation, cell: str, width: int) -> bool:
    return len(cell) == width > 2 and sum(map(notation.is_element, cell)) >= width - (width > 4)
