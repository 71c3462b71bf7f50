"""Sorts the lines of a text file into comments, titles, program text and rows of a table."""

from __future__ import annotations

import re
from typing import NamedTuple

from lexengine.base import effort
from lexengine.spec.notation import FIELD_GENERATOR, Notation, split_outside_brackets
from lexengine.spec.reading import titles
from lexengine.spec.reading.findings import Findings, Line
from lexengine.spec.reading.programs import FUNCTIONS

COLUMNS = re.compile(r"Columns? (\d{1,6})(?: (?:through|to|and) (\d{1,6}))?:?")  # from MATLAB
WORD = re.compile(r"(?<![^\W\d])(?!(?:alpha|omega|True|False|Zmod.ZObj)\b)[^\W\d_]{3}")
LABEL = re.compile(
    r"(?:[^\W\d][\w-]{0,30}+(?: [^\W\d][\w-]{1,30}+){0,6}(?: \d{1,6})?(?::(?!=)| {0,8}:?=)"
    r"|\d{1,6}(?:[:)]|\.(?=\s[^.]*+$))|\(\d{1,6}\)(?=\s))\s*+"
)

_COMMENT = re.compile(
    r"""(?P<block> /\*.*?(?:\*/|\Z) | \(\*\s.*?(?:\*\)|\Z) | ^%\{$.*?(?:^%\}|\Z)
                 | ^"{3}.*?(?:"{3}|\Z) )
      | "[^"\n]*+" | [\])]\ ?%\ ?\d++(?=$|[);.,]|\ ?[-+*@])         # text, and Python's remainder
      | \#[A-Z\#][A-Z\#/0]{0,12}[!?]?(?=[,;\t]|\ -?\d)              # a spreadsheet's #N/A
      | (?<=[,;\t\ ])\#(?:N/?[AV]|[A-Z/0]{3,12}[!?]|\#{2,12})$ | ^\#(?=[,;\t]\S)
      | \.\.\#                                                      # Magma's [1..#c]
      | (?<!\w)(?:\#|%|//)(?P<rest>[^\n]*+)""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
_BLANK = re.compile(
    r"```\w*|(?i:sep)=.|[\s,;\"]*+|(?=.*(?:---|___|===))[-=_+|:\[\] ]++"
    r"|last modified: [\d-]++|Total time: [\d.]++ seconds.*"  # from codetables.de and Magma
)
_PROMPT = re.compile(
    r"(?:sage:|In ?\[\d*\]:|[a-z]{2,8}(?::\d+)?>(?= )|>>>?|>(?= (?!;))"
    r"|(?P<more>\.{3,4}:|\.{3}(?= )))\s*+"
)
_STATEMENT = re.compile(r"[^\W\d]\w*+(?:\.?<[\w, ]*>|\(\w\))?\s*+(?::=|=|<-)\s*+")
_CALL = re.compile(r"(?!Z\(|Zmod.ZObj)(?:\w++\.)*+([^\W\d]\w*+) ?[(<!\[]")
_PRINTED_CALL = re.compile(r"(?:array|GF|[Mm]atrix|tensor)\(")
_LIST = re.compile(r"""[\[{](?!\]|['"]\w['"]\])|^\(|CyclicCode\(|PolCode\(""")
_PROSE = re.compile(r"[^\W\d_]{2}[).,:]? (?!mod\b|where\b|is\b)[^\W\d_]{3}|\d [^\W\d_]{4}")
_AFTER_BRACKET = re.compile(
    r"[\[(][^\[\]()]*+[\])]++(?:: |_?\w*+\s*+-?(?!where|mod)[^\W\d_]+\b(?![(.]))"
)
_ROOT = re.compile(
    r"\bwhere (\w+) ?:= ?Roots?\(([^(),]{1,200})(?:, ?\w+)?\)(?:\[1(?:, ?|\]\[)1\])?;?$"
)
_CYCLIC = re.compile(r"CyclicCode of length (\d+) with generating polynomial ")
_REMARK = re.compile(
    r"(?<=[\d\]])\s++(?:\((?=[^\W\d_]{3}|[grv]_?\d)[^()]*+\)$"
    r"|(?:(?:<-+|←|--) ?|[;!] )[^\W\d_]{3}.*)"
)
_DECLARATION = re.compile(r"(?:(?:const|var|[Ll]et) |self\.)(?=\w++ ?:?=)|return (?=[\w.]*+[\[(])")
_FIELD_LINE = re.compile(
    r"\w+(?:\.?<\w+>)? ?:?= ?(?:galois\.)?(?:GF|FiniteField|PolynomialRing|ext)\b"
)


class Source(NamedTuple):
    program: list[Line]
    table: list[Line]


def read_lines(found: Findings, text: str) -> list[Line]:
    """The lines that are not blank, without their comments."""
    line, at = 1, 0

    def without(match: re.Match[str]) -> str:
        nonlocal line, at
        if match["block"] is None and match["rest"] is None:
            return match[0]
        line, at = line + text.count("\n", at, match.start()), match.start()
        if match["block"] and not match[0][2:].endswith(("*/", "*)", "%}", '"""')):
            raise found.refuse(line, "a comment begins here and never ends; is the text cut off?")
        titles.read_comment(found, Line(line, match["rest"] or match[0][2:-2]))
        return " " + "\n" * match[0].count("\n")

    lines, pieces, first = [], list[str](), 0
    for number, raw in enumerate([*_COMMENT.sub(without, text).split("\n"), ""], 1):
        first = first if pieces else number
        pieces.append(raw.removesuffix("\\"))
        if not raw.endswith("\\"):  # with that, GAP breaks a long line anywhere
            whole, pieces = re.sub(r"^Out\[\d+\]:", "", "".join(pieces)).strip(), []
            if not _BLANK.fullmatch(whole):
                lines.append(Line(first, whole))
    return lines


def _depth(text: str) -> int:
    opened = sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))
    is_angled = "|" in text or "<" in text or ">" in text
    return opened + is_angled * (len(re.findall(r"[\w.]<(?!-)", text)) - text.count(">"))


def _goes_on(text: str, depth: int) -> bool:
    return depth > 0 or text.endswith(("!", "*", "+", "..."))


def without_prompts(found: Findings, lines: list[Line]) -> list[Line]:
    """Of a copied session: the commands if they hold the matrix, and else what was printed."""
    if not any(_PROMPT.match(text) for _, text in lines):
        return lines
    marked, depth, last, has_begun = [], 0, "", False
    for number, text in lines:
        prompt = _PROMPT.match(text)
        if prompt and (last or not prompt["more"]):
            text, has_begun = text[prompt.end() :], True
        elif not last or not (_goes_on(last, depth) or last.endswith("=")):
            begun = _STATEMENT.match(text)
            is_command = ":=" in text or _CALL.match(text, begun.end() if begun else 0)
            if not is_command or _PRINTED_CALL.match(text) or _PROSE.search(text):
                marked.append((Line(number, text), "printed" if has_begun else "plain"))
                last = ""
                continue
        depth, last = max(0, depth + _depth(text)), text
        marked += [(Line(number, text), "typed")] * bool(text)
    typed = [line.text for line, kind in marked if kind == "typed"]
    if not typed or typed[0][0] in "[(0123456789" or all(kind != "printed" for _, kind in marked):
        return [line for line, _ in marked]
    if any(map(_LIST.search, typed)):
        return [line for line, kind in marked if kind != "printed"]
    kept, has_rows = [], False
    for line, kind in marked:
        if kind == "typed" and not has_rows and not _FIELD_LINE.match(line.text):
            titles.read_title(found, line)
        else:
            kept.append(line)
            has_rows = has_rows or (kind == "printed" and not WORD.search(line.text))
    return kept


class _Sorter:
    def __init__(self, found: Findings, lines: list[Line]) -> None:
        self.found, self.lines, self.source = found, lines, Source([], [])
        self.has_data = False
        self._notation: Notation | None = None

    def is_element(self, text: str) -> bool:
        ring = self.found.ring
        if ring and not self._notation:
            self._notation = Notation(ring, self.found.spelled)
        return bool(self._notation and self._notation.is_element(text))

    def begins_with_element(self, text: str) -> bool:
        """Labels of products and of matrices have brackets, and a user's own may be words."""
        first = split_outside_brackets(text[:500], r",;|\s")[0]
        is_whole_file = first == text and len(self.lines) == 1 and self.found.length != 1
        is_label = first[:1] in "[(" or (self.found.ring and not self.found.ring.name)
        is_list = re.fullmatch(r"\(\w+\)", first) or (is_whole_file and text[0] == "[")
        return bool(is_label) and not is_list and self.is_element(first)

    def kind(self, text: str, following: str) -> str:
        if self.begins_with_element(text) or COLUMNS.fullmatch(text):
            return "row"
        statement, label = _STATEMENT.match(text), LABEL.match(text)
        if label and _is_bare_row(label[0], text[label.end() :]):
            return "title" if titles.NO_ROW.search(label[0]) else "row"
        if text[0] in "[({":
            is_words = re.fullmatch(r".(?:[^\W\d_]++ ?)++[\])}]", text) and WORD.search(text)
            is_remark = is_words and not self.is_element(text[1:-1].split()[0])
            is_title = is_remark or _AFTER_BRACKET.match(text) or " Code over " in text
            return "title" if is_title else "program"
        if statement and statement.end() == len(text):
            is_value = following[:1] in "[({" or _CALL.match(following)
            return "program" if is_value and not self.begins_with_element(following) else "title"
        if statement:
            outside = re.sub(r"\([^()]*+\)", "()", text)
            is_prose = _PROSE.search(outside) or re.search(r"\d \w+ ?=", outside[:200])
            return "title" if is_prose and not _LIST.search(text) else "program"
        if _LIST.search(text) and re.search(r"; ?\w++ ?:?=", text):
            return "program"
        call = _CALL.match(text)
        if call and not _PROSE.search(re.sub(r'"[^"]*+"', "", text)):
            is_listed = _LIST.search(text) and not re.match(r"\w+ \[", text)
            if (
                is_listed
                or _depth(text) > 0
                or (call[1] in FUNCTIONS and call[1] not in ("GF", "Matrix"))
            ):
                return "program"
        head, *rest = re.split(r'[\s,;|"]+', text.strip('"|,; '), maxsplit=1)
        if rest and head.isidentifier() and _is_bare_row("", rest[0]) and "=" not in text:
            return "row"
        is_name = re.fullmatch(r"[A-Z]\w*(?: ?\([^()]*\))?:?", text) and not self.is_element(text)
        return "title" if WORD.search(text) or is_name else "row"

    def sort(self) -> Source:
        found, (program, table), depth, last = self.found, self.source, 0, ""
        texts = [text for _, text in self.lines]
        for (number, text), following in zip(self.lines, [*texts[1:], "."], strict=False):
            effort.check()
            if not (text := self.without_asides(number, text)):
                continue
            if last and (_goes_on(last, depth) or last.endswith("=") or text[0] in "*+!"):
                kind = "program"
            else:
                text = self.without_label(number, text)
                kind = self.kind(text, following)
            if kind == "program" and _LIST.search(text) and len(table) < 20:
                self.take_table_for_titles()
            if kind == "title" and text.startswith("where ") and ":=" not in text:
                kind = "remark"
            elif table or (self.has_data and (kind == "title" or text[0].isalpha())):
                kind = "row" if table else "program"
            if kind == "row":
                table.append(Line(number, text))
            elif kind == "program":
                program.append(Line(number, text))
                depth = max(0, depth + _depth(text))
                self.has_data = self.has_data or bool(_LIST.search(text))
            else:
                titles.read_title(found, Line(number, text))
            last = text if kind == "program" else ""
        return self.source

    def take_table_for_titles(self) -> None:
        """Before a list, a line such as "Size: 3 6" was no row after all."""
        table = self.source.table
        if not self.has_data and all(WORD.search(text) for _, text in table):
            while table:
                titles.read_title(self.found, table.pop(0))

    def without_asides(self, number: int, text: str) -> str:
        if declaration := _DECLARATION.match(text):
            text = text[declaration.end() :]
        if root := "where" in text and _ROOT.search(text):  # as codetables.de ends a matrix
            self.found.claim_modulus(number, root[2])
            self.found.define(number, root[1], FIELD_GENERATOR)
            text = text[: root.start()].strip()
        if cyclic := _CYCLIC.match(text):
            return f"CyclicCode({cyclic[1]})! {text[cyclic.end() :]}"
        remark = _REMARK.search(text)
        if remark and not WORD.search(text[: remark.start()]):
            self.found.warn(number, "the words after the row are taken for a remark")
            return text[: remark.start()]
        return text

    def without_label(self, number: int, text: str) -> str:
        """A label before a list is a title. A table reads its own labels."""
        label = LABEL.match(text)
        if not label or "=" in label[0] or self.source.table:
            return text
        rest = text[label.end() :]
        is_parameters = re.search("(?i)param|code", label[0]) and re.match(titles.PARAMETERS, rest)
        is_list = rest[:1] in ("[", "(") and not _AFTER_BRACKET.match(rest) and not is_parameters
        is_program = _LIST.search(rest) and (_STATEMENT.match(rest) or _CALL.match(rest))
        is_another = self.has_data and not re.search(r"(?i)\d|row", label[0])
        if is_another or not (is_list or is_program) or titles.NO_ROW.search(label[0]):
            return text
        titles.read_title(self.found, Line(number, label[0]))
        return rest


def _is_bare_row(label: str, text: str) -> bool:
    """Whether what follows a label is several entries, and not one value or a formula."""
    if re.fullmatch(r"[0-9]{2,}[,;]?", text):
        is_row_name = re.match(r"[GH\d]|(?i:row|basis|.*matrix)|\w+\d ?[:=]", label)
        return bool(label and (is_row_name or len(text) > 5 or text[0] == "0"))
    glued = re.sub(r" ?([+*^]) ?| (-) ", r"\1\2", " ".join(text.split()))
    if WORD.search(text) or re.search(r"[\[({=!<]|\bin\b", text) or _is_formula(glued):
        return False
    return bool(re.search(r"\w\.?[ ,;|]++[-.\w]", glued))


def _is_formula(text: str) -> bool:
    """Whether it is a polynomial in x. A row of such would have a 0 or a 1 by itself."""
    return "x" in text.lower() and "+" in text and not re.search(r"(?:^|[ ,])[01][ ,]", text)


def sort_lines(found: Findings, lines: list[Line]) -> Source:
    return _Sorter(found, lines).sort()
