"""A line of text whose words are parted by spaces, and where each of them stands."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from verify.tables.model import Cell
from verify.tables.read.numerals import AGE_SUFFIX, FOOTNOTE, PLAIN, THIN_SPACES, text_cell
from verify.tables.read.rows import Row

Extent: TypeAlias = tuple[float, float]

# A piece of a number that stands apart stays with it: thousands after a thin space, a mark, an open end.
_TOKEN = re.compile(
    rf""""[^"\t]{{0,200}}"(?!\S)|\S+(?:(?<=\d)[{THIN_SPACES}]\d{{3}}(?!\d)\S*)*"""
    rf"(?:(?<=\d)[ {THIN_SPACES}](?:[%‰]|{FOOTNOTE}|{AGE_SUFFIX})(?!\S))?"
)
_LEADERS = re.compile(r"\.{5,}(?!\d)")
_PLAIN_LINE = re.compile(rf" *+(?:{PLAIN}(?: ++|$))++")
PAGE_NUMBER = re.compile(r"\s*(?:[-\u2013\u2014] ?)?\d{1,4}(?: ?[-\u2013\u2014])?\s*")


@dataclass(slots=True)
class Typeset:
    """Where the words of a line stand on a page: each one's offset in the text, and its two ends."""

    offsets: list[int]
    lefts: list[float]
    rights: list[float]

    def add(self, offset: int, left: float, right: float) -> None:
        self.offsets.append(offset)
        self.lefts.append(left)
        self.rights.append(right)

    def extent(self, start: int, stop: int) -> Extent:
        first, last = bisect_right(self.offsets, start), bisect_right(self.offsets, stop - 1)
        return self.lefts[first - 1], self.rights[last - 1]


@dataclass(slots=True)
class Line:
    number: int
    start: int
    text: str
    cells: Row
    typeset: Typeset | None = None

    def extents(self, cells: Row | None = None) -> list[Extent]:
        """Where the cells stand on the screen or the page."""
        spans = [cell.span or (0, 0) for cell in (self.cells if cells is None else cells)]
        if self.typeset:
            return [self.typeset.extent(left, right) for left, right in spans]
        if "\t" not in self.text:
            return [(left - self.start, right - self.start) for left, right in spans]
        return [(self._shown(left), self._shown(right)) for left, right in spans]

    def _shown(self, offset: int) -> int:
        return len(self.text[: offset - self.start].expandtabs())

    def joined(self, cells: Sequence[Cell], column: int = 1) -> Cell:
        left, right = (cells[0].span or (0, 0))[0], (cells[-1].span or (0, 0))[1]
        return text_cell(
            self.text[left - self.start : right - self.start], self.number, column, (left, right)
        )

    def whole(self) -> Row:
        return [text_cell(self.text.strip(), self.number, 1)] if self.cells else []

    def grouped(self, joins: Sequence[bool]) -> Row:
        """The cells, each joined to the one before where `joins` says so."""
        groups = [[self.cells[0]]]
        for cell, join in zip(self.cells[1:], joins, strict=True):
            groups[-1].append(cell) if join else groups.append([cell])
        return [self.joined(group) if len(group) > 1 else group[0] for group in groups]

    def words_of(self, phrase: Cell) -> Row:
        left, right = phrase.span or (0, 0)
        return [cell for cell in self.cells if cell.span and left <= cell.span[0] < right]

    def narrow_gaps(self) -> list[bool]:
        spans = [cell.span or (0, 0) for cell in self.cells]
        return [self.text[a[1] - self.start : b[0] - self.start] == " " for a, b in pairwise(spans)]

    def phrases(self) -> Row:
        return self.grouped(self.narrow_gaps())


def tokens(line: str, start: int = 0, number: int = 1) -> Row:
    cells = []
    if _PLAIN_LINE.fullmatch(line):
        right = 0
        for column, text in enumerate(line.split(), 1):
            left = line.index(text, right)
            right = left + len(text)
            cells.append(Cell(text, number, column, text, None, "written", "", (start + left, start + right)))
        return cells
    visible = _LEADERS.sub(lambda dots: " " * len(dots[0]), line) if "....." in line else line
    for column, match in enumerate(_TOKEN.finditer(visible), 1):
        left, right = match.span()
        if len(match[0]) > 1 and match[0][0] == match[0][-1] == '"':
            left, right = left + 1, right - 1
        cells.append(text_cell(line[left:right], number, column, (start + left, start + right)))
    return cells
