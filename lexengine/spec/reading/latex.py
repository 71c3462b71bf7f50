"""A matrix from a paper: one `array`, `tabular` or amsmath matrix, with any prose around it."""

from __future__ import annotations

import re
from functools import cache

from lexengine.base import effort
from lexengine.base.arrays import Array
from lexengine.spec.notation import CONJUGATE
from lexengine.spec.reading import titles
from lexengine.spec.reading.findings import Findings, Line, Row

_KINDS = r"[pbBvV]?(?:small)?matrix\*?|array|tabular"
_BEGIN = re.compile(rf"\\begin\{{({_KINDS})\}}(?:\[[a-z]\])?")
_COLUMNS = re.compile(r"\s*+\{((?:[^{}]|\{[^{}]*+\})*+)\}")
_COMMENT = re.compile(r"\\.|%([^\n]*+)")
_ROW_END = re.compile(r"\\\\(?:\[-?[\d.]++[a-z]{2}\])?|\\cr\b")
_SPACE = re.compile(
    r"\\(?:hline|hdashline|toprule|midrule|bottomrule|q?quad|(?:display|script)style|small"
    r"|nonumber|notag|centering)\b|\\(?:h?phantom|cline|label|tag|[hv]space)\{[^{}]*+\}"
    r"|\\set(?:counter|length)\{[^{}]*+\}\{[^{}]*+\}|\\[,;:! ]|~"
)
_FONT = re.compile(r"\\(?:math(?:bb|bf|rm|cal|sf|it|tt)|text(?:rm|bf|tt)?|boldsymbol|bm)\b\s*+")
_SIZE = r"\\(?:left|right|[bB]igg?[lr]?)\b"
_OPENING = re.compile(rf"(?:{_SIZE}|[\s(\[{{.|])*+")
_MATH = (
    r"\\[\[\]()]|\$|\\caption\b"
    r"|\\(?:begin|end)\{(?:equation|align|displaymath|gather|center|table|document)\*?\}(?:\[[!a-zH]+\])?"
)
_CLOSING = re.compile(
    rf"(?:{_SIZE}\.?|[\s)\]}}|])*+(?:_\{{\d++\s*\\times\s*\d++\}})?"
    r"(?P<transposed>\^\{*\s*(?:\\math[a-z]+\s*)?\{?"
    r"(?:[Tt]|\\top|\\intercal)\}*)?\s*+(?:\\pmod\s*\{?(?P<modulus>\d++)\}?"
    r"|\\in\b(?P<ring>[^^$]{1,60})\^\{\s*(?P<rows>\d{1,6})\s*\\times\s*(?P<columns>\d{1,6})\s*\})?"
    rf"[\s.,;]*+(?={_MATH}|\Z)"
)
_NAME = re.compile(r"(?:^|\s)[^\W\d][\w,']{0,20}[\s&]*(?:=\s*[\[(][^=^]*)?(?::?=|:)[\s&]*$")


def is_latex(text: str) -> bool:
    return "\\begin{" in text or ("&" in text and "\\\\" in text)


def _symbols(text: str) -> str:
    text = re.sub(r"\\(?:bar|overline)\s*(?:\{\s*(?:\\omega|w)\s*\}|\\omega|w)", CONJUGATE, text)
    for command, symbol in (("alpha", "α"), ("omega", "ω"), ("cdot", "*"), ("times", "x")):
        text = re.sub(rf"\\{command}(?![a-z])", symbol, text)
    return re.sub(r"[{}$]", "", re.sub(r"\^\s*\{(-?\d++)\}|\^\s*(\d)", r"^(\1\2)", text))


def _prose(text: str) -> str:
    text = _symbols(_FONT.sub("", re.sub(_MATH, " ", text)))
    return re.sub(r"\^\((-?\d+)\)", r"^\1", text).replace("\\", " ").strip()


def _cell(text: str) -> str:
    """A brace that holds a sum is as good as a bracket only at the ends, so others are kept."""
    text = re.sub(r"z_\{?(\d++)\}?", r"z\1", _SPACE.sub("", text).strip())
    if re.search(r"\{[^{}]*[-+][^{}]*\}.", re.sub(r"\^\{-?\d++\}", "", text[:400])):
        return text
    text = re.sub(r"\^\((-?\d+)\)(?!\d)", r"^\1", _symbols(text)).strip()
    text = re.sub(r"(?<=[^\W\d]) (?=[^\W\d])", "", text)
    return "." if text == "*" else text


def _read_prose(found: Findings, text: str, first: int) -> None:
    for number, line in enumerate(text.split("\n"), first):
        if "&" in re.sub("& ?=|= ?&", "", line) or "\\begin{tabular" in line:
            raise found.refuse(number, "entries stand here, outside the matrix")
        if not re.match(r"\s*\\(?:documentclass|usepackage)", line) and (prose := _prose(line)):
            titles.read_title(found, Line(number, prose))


def _read_before(found: Findings, text: str) -> None:
    """In its formula the matrix may have a name, and no factor or other block."""
    end = len(text) - len(text[-200:])
    end += next(at for at in range(201) if _OPENING.fullmatch(text, end + at))
    head = text[: end + text.startswith(("[", "("), end) * text.endswith("\\", 0, end)]
    formula = _prose(re.split(rf"{_MATH}|\n\s*\n", head[-400:])[-1])
    is_prose = re.search(r"[a-z]{2}[:.]?$", formula) and "\\" not in head.rstrip()[-12:]
    if formula and not _NAME.search(formula) and not is_prose:
        line = text.count("\n", 0, len(head.rstrip())) + 1
        raise found.not_understood(line, formula[-40:])
    _read_prose(found, head, 1)


def _rows(found: Findings, body: str, line: int) -> list[Row]:
    rows, cell_of = [], cache(_cell)
    for text in _ROW_END.split(body):
        effort.check()
        if _SPACE.sub("", text).strip():
            cells = [*map(cell_of, text.split("&"))]
            place = line + text[: len(text) - len(text.lstrip())].count("\n")
            if len(cells) == 1 and len(cells[0]) > 4 and cells[0].isdigit():
                cells = found.split_row(place, cells[0])
            rows.append(Row(place, cells))
        line += text.count("\n")
    return rows


def _without_comments(found: Findings, text: str) -> str:
    def without(number: int, line: str) -> str:
        comment = next((c for c in _COMMENT.finditer(line) if c[1] is not None), None)
        if comment:
            titles.read_comment(found, Line(number, comment[1]))
        return "" if line.startswith("```") else line[: comment and comment.start()]

    return "\n".join(without(*numbered) for numbered in enumerate(text.split("\n"), 1))


def read_latex(found: Findings, text: str) -> Array:
    text = _without_comments(found, text)

    def line(at: int) -> int:
        return text.count("\n", 0, at) + 1

    begin = _BEGIN.search(text)
    if begin is None:
        return found.matrix(_rows(found, text, 1))
    if second := _BEGIN.search(text, begin.end()):
        raise found.refuse(line(second.start()), "a second matrix begins here; give only one")
    start, end = begin.end(), text.find(ending := f"\\end{{{begin[1]}}}", begin.end())
    if end < 0:
        raise found.refuse(line(start), "the matrix begins here and never ends; is it cut off?")
    width = None
    if begin[1] in ("array", "tabular") and (columns := _COLUMNS.match(text, start)):
        start, repeated = columns.end(), re.fullmatch(r"\*\{(\d{1,6})\}\{[lcr]\}", columns[1])
        width = repeated and int(repeated[1])
    _read_before(found, _SPACE.sub(" ", text[: begin.start()]))
    after, last = _SPACE.sub(" ", text[end + len(ending) :]), line(end)
    if not (closing := _CLOSING.match(after)):
        raise found.not_understood(last, after.lstrip())
    if closing["modulus"] or closing["ring"]:
        found.claim_ring(last, _prose(closing["ring"] or f"Z{closing['modulus']}"))
    _read_prose(found, after[closing.end() :], last + closing[0].count("\n"))
    rows = _rows(found, text[start:end], line(start))
    matrix = found.matrix(rows, None if rows else width)
    matrix = matrix.T if closing["transposed"] else matrix
    if closing["rows"] and matrix.shape != (int(closing["rows"]), int(closing["columns"])):
        raise found.refuse(last, f"the matrix is not of this shape, but {len(matrix)} rows long")
    return matrix
