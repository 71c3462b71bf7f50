"""One row a line: spaced text, CSV from a spreadsheet, and what MATLAB, GAP and pandas display."""

from __future__ import annotations

import csv
import re

from lexengine.base import effort
from lexengine.base.arrays import Array
from lexengine.base.errors import show
from lexengine.spec.notation import split_outside_brackets
from lexengine.spec.reading import titles
from lexengine.spec.reading.findings import Findings, Line, Row
from lexengine.spec.reading.source import COLUMNS, LABEL, WORD

_CORNER = re.compile(
    r"(?i)|#|i|id|idx|index|no\.?|nr\.?|num|number|name|label|unnamed: 0"
    r"|(?:row|line|(?:code)?word|vector|generator)s?(?:[ _]?(?:#|no\.?|id|index|num(?:ber)?|name))?"
)
_NO_COORDINATE = re.compile(r"(?i)(?:\w+[ _])?(?:weight|wt|total|count|distance|row|id|index)")
_NAME = re.compile(r"[^\W\d_]+[ _]?\d+|[^\W\d_]{3}[\w -]*")


def _counts_up(cells: list[str]) -> bool:
    cells = [cell.removesuffix(".0") for cell in cells]
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0] == "1")))


def _stem(name: str) -> str:
    return name.rstrip("0123456789")


class _Table:
    def __init__(self, found: Findings, lines: list[Line]) -> None:
        self.found, self.notation = found, found.notation()
        # The last line shows the separator, since a title might not.
        last = re.sub(r'"[^"]*+"', "", lines[-1].text)
        self.mark = next((m for m in ";\t," if len(split_outside_brackets(last, m)) > 1), None)
        self.texts = dict(lines)
        self.labels: dict[int, str] = {}

    def fields(self, line: int, text: str) -> list[str]:
        """Between the separators. A bar, as in [I|A], only divides."""
        if self.mark and "|" in text:
            text = self.mark.join(part.strip(self.mark + " ") for part in text.split("|"))
        if '"' not in text:
            cells = split_outside_brackets(text, self.mark) if self.mark else [text]
        else:
            try:
                cells = next(csv.reader([text], delimiter=self.mark or " ", skipinitialspace=True))
            except csv.Error as error:
                raise self.found.refuse(line, f"the line is not CSV: {error}") from None
        return [cell.strip() for cell in cells]

    def spaced(self, line: int, text: str) -> list[str]:
        """Blocks of digits of unequal length are parts of one row. Equal ones might be words."""
        text = text.rstrip(",;")
        text = text[1:-1] if text[:1] == text[-1:] == "'" else text
        size, blocks = self.notation.ring.size, text.strip("|").split("|")
        is_grouped = size <= 3 and re.fullmatch(r"[0-9]{3,}+(?:\s++[0-9]{3,}+)++", text)
        if is_grouped and len(set(map(len, text.split()))) > 1:
            blocks = text.split()
        elif len(blocks) > 1 and (size > 10 or len(blocks) > 2):
            is_one = re.compile(r"\s*\w*\s*").fullmatch
            parts = [[b.strip()] if is_one(b) else self.found.split_row(line, b) for b in blocks]
            return [cell for part in parts for cell in part]
        return [cell for block in blocks for cell in self.found.split_row(line, block)]

    def rows(self, lines: list[Line]) -> list[Row]:
        rows = []
        for number, text in lines:
            effort.check()
            if label := LABEL.match(text):
                self.labels[number], text = label[0].strip(), text[label.end() :]
            rows.append(Row(number, self.fields(number, text)))
        # A spreadsheet pads its rows, and may have empty columns on the left.
        margin = min(next((j for j, c in enumerate(row.cells) if c), 0) for row in rows)
        for _, cells in rows:
            del cells[:margin]
            while len(cells) > 1 and not cells[-1]:
                cells.pop()
        lone = [cells[0] for _, cells in rows if len(cells) == 1 and cells[0].isdigit()]
        is_column = len(lone) == len(rows) and len(set(map(len, lone))) > 1
        if not (is_column and self.notation.ring.size > 10):
            for number, cells in rows:
                if len(cells) == 1:
                    cells[:] = self.spaced(number, cells[0])
        return rows

    def is_header(self, cells: list[str], width: int) -> bool:
        """Names or numbers of columns. A row with a slip in it is neither."""
        if len(cells) not in (width, width - 1) or not cells:
            return False
        names = cells[1:] if len(cells) == width > 1 and _CORNER.fullmatch(cells[0]) else cells
        unread = sum(not self.notation.is_element(name) for name in names)
        if len(names) > 1 and _counts_up(names):
            return unread > 1 or len(names) < width
        named = len(set(names)) == len(names) and all(re.search(r"[^\W\d]", c) for c in names)
        return named and (2 * unread > len(names) or len(names) < len(cells))

    def take_header(self, rows: list[Row]) -> Row | None:
        """Take from the top whatever is no row. The answer is the header, if there is one."""
        found, width, header, first = self.found, len(rows[-1].cells), None, 0
        for row in rows[:-1]:
            text = self.texts[row.line]
            if self.is_header(row.cells, width) and not header:
                header = row
            elif self.is_shape(row.cells, len(rows) - first - 1, width):
                pass
            elif WORD.search(text) and len(row.cells) not in (width, width + 1):
                titles.read_title(found, Line(row.line, text))
            else:
                break
            self.labels.pop(row.line, None)
            first += 1
        del rows[:first]
        return header or self.header_above(rows[0].line, width)

    def header_above(self, line: int, width: int) -> Row | None:
        """The last title or comment, if it names the columns. Without separators, prose may have
        as many words by chance; so there the names must be alike, as c1, c2 and c3 are."""
        notes = self.found.titles + self.found.comments
        number, text = max((note for note in notes if note.number < line), default=(0, ""))
        mark = self.mark if self.mark and self.mark in text else " "
        cells = [cell for part in text.replace("|", mark).split(mark) if (cell := part.strip(' "'))]
        is_alike = len({_stem(name) for name in cells[1:-1]}) == 1 and _stem(cells[1]) != cells[1]
        if len(cells) == width and (mark != " " or is_alike) and self.is_header(cells, width):
            return Row(number, cells)
        return None

    def is_shape(self, cells: list[str], count: int, width: int) -> bool:
        """A first line such as "3 6", perhaps with the ring's size."""
        shape = [str(count), str(width), str(self.notation.ring.size)][: max(2, len(cells))]
        return len(cells) != width and sorted(cells) == sorted(shape)

    def has_label_column(self, header: Row | None, rows: list[Row]) -> bool:
        found, firsts = self.found, [row.cells[0] if row.cells else "" for row in rows]
        if len(rows[-1].cells) < 2 or self.labels or found.length == len(rows[-1].cells):
            return False
        unread = sum(not self.notation.is_element(cell) for cell in firsts)
        are_names = len(set(firsts)) == unread == len(rows) and all(map(_NAME.fullmatch, firsts))
        counts, names = _counts_up(firsts), header.cells if header else []
        if header and len(names) < len(rows[-1].cells):
            if not counts and not are_names:
                raise found.refuse(header.line, "the line has one entry less than the rows below")
            return True
        if header:
            stems = [*map(_stem, names)]
            stands_out = len(stems) > 2 and len(set(stems[1:])) == 1 and stems[0] == names[0]
            is_corner = _CORNER.fullmatch(names[0]) is not None
            if are_names or (counts and (is_corner or (stands_out and stems[0] != stems[1]))):
                return True
            if is_corner and names[0].lower() != "i":
                rule = f"the column {show(names[0])} is no coordinate, yet does not count the rows"
                raise found.refuse(header.line, f"{rule}; remove it")
        if counts and len(rows) > 2:
            fate = "is taken for row numbers" if unread else "is kept, but may be row numbers"
            found.warn(rows[0].line, f"the first column counts up, and {fate}")
            return unread > 0
        return are_names and len(rows) > 1

    def without_labels(self, rows: list[Row]) -> list[Row]:
        found, header = self.found, self.take_header(rows)
        names = header.cells[bool(_CORNER.fullmatch(header.cells[0])) :] if header else []
        if header and (name := next(filter(_NO_COORDINATE.fullmatch, names), None)):
            raise found.refuse(header.line, f"the column {show(name)} is no coordinate; remove it")
        numbered = [x for label in self.labels.values() if (x := label.strip("():.")).isdigit()]
        if numbered and not (_counts_up(numbered) and len(numbered) == len(rows)):
            raise found.refuse(min(self.labels), "rows that have numbers must count up from 0 or 1")
        first = rows[0].cells
        is_longer = len(first) == len(rows[-1].cells) + 1
        if is_longer and (first[0] in ("G", "H") or _NAME.fullmatch(first[0])):
            self.labels[rows[0].line] = first.pop(0)
        elif self.has_label_column(header, rows):
            return [Row(line, cells[1:]) for line, cells in rows]
        if rows[0].line in self.labels:
            titles.read_title(found, Line(rows[0].line, self.labels[rows[0].line]))
        self.check_one_matrix(rows)
        if len(rows) > 1 and len(first) > 3 and _counts_up(first) and not header:
            found.warn(rows[0].line, "the first row counts up, and is kept, but may be a header")
        if len(rows) > 3 and len(first) == 3 and first[2] == str(len(rows) - 1):
            found.warn(
                rows[0].line, "these may be a size and triples, yet have no Matrix Market head"
            )
        return rows

    def check_one_matrix(self, rows: list[Row]) -> None:
        """Either each row has a label, or the first has one for all."""
        later = [row.line for row in rows[1:] if row.line in self.labels]
        if later and len(later) < len(rows) - 1:
            raise self.found.refuse(later[0], "a second matrix seems to begin here; give only one")

    def side_by_side(self, lines: list[Line]) -> list[Row]:
        """MATLAB displays a wide matrix as blocks of columns."""
        blocks: list[tuple[int, range, list[Line]]] = []
        for line in lines:
            if heading := COLUMNS.fullmatch(line.text):
                columns = range(int(heading[1]) - 1, int(heading[2] or heading[1]))
                blocks.append((line.number, columns, []))
            else:
                blocks[-1][2].append(line)
        rows = [Row(number, []) for number, _ in blocks[0][2]]
        for number, columns, block in blocks:
            parts = [text.split() for _, text in block]
            fits = rows and len(parts) == len(rows) and len(rows[0].cells) == columns.start
            if not fits or any(len(part) != len(columns) for part in parts):
                raise self.found.refuse(number, "these columns do not fit the rows or the others")
            for row, part in zip(rows, parts, strict=True):
                row.cells.extend(part)
        return rows


def read_table(found: Findings, lines: list[Line]) -> Array:
    table = _Table(found, lines)
    if COLUMNS.fullmatch(lines[0].text):
        return found.matrix(table.side_by_side(lines))
    return found.matrix(table.without_labels(table.rows(lines)))
