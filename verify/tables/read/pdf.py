"""A PDF with a text layer, as lines of words that know where they stand."""

import json
import re
import subprocess
import sys
import unicodedata
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from statistics import median
from typing import NamedTuple

from references.errors import InputError
from verify.tables.read.aligned import placed_rows
from verify.tables.read.limits import (
    MAX_PDF_BYTES_IN_USE,
    MAX_PDF_CHARACTERS,
    MAX_PDF_PAGES,
    MAX_PDF_SECONDS,
    check_size,
)
from verify.tables.read.numerals import is_word
from verify.tables.read.page_headings import page_headings
from verify.tables.read.rows import Row
from verify.tables.read.sheets import raised
from verify.tables.read.spaced_lines import PAGE_NUMBER, Line, Typeset, tokens

# Distances are in ems, that is, in multiples of the size of the type.
_SAME_BASELINE = 0.3
_SCRIPT_SHIFT = 0.6
"""A superscript or subscript stands at most so far from its line."""
_SCRIPT_SIZE = 0.95
_RAISED = 0.15
_NO_SPACE = 0.13
_ONE_SPACE = 0.42
_BLANK_LINE = 2.0
_WIDE_GAP = 1.4
"""A blank line is also so many times the page's usual distance between lines."""
_TYPEWRITER_PITCH, _TYPEWRITER_SPACE = 0.6, 0.65
_ACCENTS = {"¨": "\u0308", "¯": "\u0304", "ˉ": "\u0304", "˚": "\u030a", "\u02c6": "\u0302", "\xb4": "\u0301"}
_LEADERS = re.compile(r"[.…]{3,}$")
_SPECIAL_LETTERS = re.compile("[\ufb00-\ufb06\u2113\U0001d400-\U0001d7ff]")
_SENTENCE = 3
"""So many words in a row are prose."""
_LEFT = attrgetter("left")
_PATIENCE = 5
"""On a busy machine, so many seconds may pass for each one of CPU."""


class _Piece(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float


@dataclass(slots=True)
class _Level:
    baseline: float
    size: float
    pieces: list[_Piece] = field(default_factory=list)
    """From left to right."""


def pdf_pages(data: bytes) -> tuple[list[list[Row]], list[str]]:
    """The rows of each page, and notes on the reading."""
    pages: list[list[Row]] = []
    empty, is_recognised, count = [], False, 0
    for number, line in enumerate(_extracted(data), 1):
        page = json.loads(line)
        is_recognised |= page["is_invisible"]
        empty += [] if page["pieces"] else [number]
        lines = _without_prose_beside(list(_lines(_levels([_Piece(*piece) for piece in page["pieces"]]))))
        check_size(count := count + sum(len(line.cells) for line in lines))
        pages.append(placed_rows(lines, page_headings))
        for cell in (cell for row in pages[-1] for cell in row):
            cell.page, cell.span = number, None
    if len(empty) == len(pages):
        raise InputError("it is a PDF without text, such as a scan; have its text recognised (OCR) first")
    notes = []
    if empty:
        more = f", like {len(empty) - 1} more," if len(empty) > 1 else ""
        notes.append(f"Page {empty[0]}{more} has no text and was not read; it may be a scan.")
    if is_recognised:
        notes.append(
            "The text lies unseen over a picture, as OCR leaves it: a wrong digit may be the scanner's."
        )
    return pages, notes


def _extracted(data: bytes) -> list[bytes]:
    program = Path(__file__).with_name("pdf_pieces.py")
    limits = (MAX_PDF_PAGES, MAX_PDF_CHARACTERS, MAX_PDF_BYTES_IN_USE, MAX_PDF_SECONDS)
    too_much = InputError(
        f"it is a damaged PDF, or its text takes more than the limits of {MAX_PDF_BYTES_IN_USE >> 20:,} MiB "
        f"and {MAX_PDF_SECONDS} s to unpack"
    )
    try:
        command = [sys.executable, "-P", str(program), *map(str, limits)]
        run = subprocess.run(command, input=data, capture_output=True, timeout=_PATIENCE * MAX_PDF_SECONDS)
    except subprocess.TimeoutExpired:
        raise too_much from None
    if b"ModuleNotFoundError" in run.stderr:
        raise InputError("reading a PDF needs the package pypdfium2, which is not installed")
    if run.returncode:
        raise too_much
    lines = run.stdout.splitlines()
    if lines and lines[-1].startswith(b'{"error"'):
        raise InputError(json.loads(lines[-1])["error"])
    return lines


def _levels(pieces: Sequence[_Piece]) -> list[_Level]:
    """The pieces by line, from the top. Large type sets the lines, and smaller type joins the nearest."""
    levels: list[_Level] = []
    depths: list[float] = []
    for piece in sorted(pieces, key=lambda piece: -round(piece.size, 1)):
        place = bisect_left(depths, -piece.baseline)
        near = min(
            levels[max(place - 1, 0) : place + 1],
            key=lambda l: abs(l.baseline - piece.baseline),
            default=None,
        )
        if near is None or not _belongs(piece, near):
            levels.insert(place, near := _Level(piece.baseline, piece.size))
            depths.insert(place, -piece.baseline)
        insort(near.pieces, piece, key=_LEFT)
    return levels


def _belongs(piece: _Piece, level: _Level) -> bool:
    shift = abs(piece.baseline - level.baseline)
    if shift <= _SAME_BASELINE * piece.size:
        return True
    if shift > _SCRIPT_SHIFT * level.size or (
        piece.size > _SCRIPT_SIZE * level.size and piece.text not in _ACCENTS
    ):
        return False
    reach, place = _ONE_SPACE * level.size, bisect_left(level.pieces, piece.left, key=_LEFT)
    beside = level.pieces[max(place - 2, 0) : place + 1]
    return any(piece.left - reach < other.right and other.left < piece.right + reach for other in beside)


def _lines(levels: Sequence[_Level]) -> Iterator[Line]:
    """Each level as a line of text, with a blank line for a wide gap, and without the page's number."""
    space = (
        _TYPEWRITER_SPACE if _is_typewritten([p for level in levels for p in level.pieces]) else _ONE_SPACE
    )
    gaps = [0.0, *(upper.baseline - lower.baseline for upper, lower in pairwise(levels))]
    wide_gap = _WIDE_GAP * median(gaps)
    for number, level in enumerate(levels, 1):
        text, typeset = _set_out(level, space)
        if number in (1, len(levels)) and PAGE_NUMBER.fullmatch(text):
            continue
        if gaps[number - 1] > max(_BLANK_LINE * level.size, wide_gap):
            yield Line(number, 0, "", [])
        yield Line(number, 0, text, tokens(text, 0, number), typeset)


def _is_typewritten(pieces: Sequence[_Piece]) -> bool:
    """Whether points and letters are as wide as digits, and so a space is too."""
    pitches = [(p.right - p.left) / len(p.text) / p.size for p in pieces if not p.text.isdigit()]
    return 2 * sum(abs(pitch - _TYPEWRITER_PITCH) < 0.01 for pitch in pitches) > len(pitches)


def _set_out(level: _Level, space: float) -> tuple[str, Typeset]:
    """The words of a line, parted by one space where that is all the gap, and otherwise by two."""
    text, typeset = "", Typeset([], [], [])
    pieces = _with_accents(level.pieces)
    for piece in pieces:
        word = _LEADERS.sub("", piece.text if piece.text.isascii() else _legible(piece.text))
        gap = (piece.left - typeset.rights[-1]) / level.size if text else 0
        is_raised = (
            piece.size < _SCRIPT_SIZE * level.size and piece.baseline - level.baseline > _RAISED * level.size
        )
        if text and is_raised and gap < _ONE_SPACE:
            # Set apart, a mark that has no raised form cannot be taken for further digits.
            word = lifted if (lifted := raised(word)) != word or not word[:1].isdigit() else f"^{word}"
        if not word:
            continue
        if text and gap < _NO_SPACE:
            typeset.rights[-1] = max(typeset.rights[-1], piece.right)
        else:
            text += "" if not text else " " if gap < space else "  "
            typeset.add(len(text), piece.left, piece.right)
        text += word
    return text, typeset


def _legible(text: str) -> str:
    """With ordinary letters for ligatures and for the italics of formulas."""
    whole = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return _SPECIAL_LETTERS.sub(lambda match: unicodedata.normalize("NFKC", match[0]), whole)


def _without_prose_beside(lines: Sequence[Line]) -> list[Line]:
    """On a slide or a page of two columns, sentences may stand to the left or right of a table."""
    data = [index for index, line in enumerate(lines) if _has_adjacent_numbers(line)]
    if not data or not any(map(_sentences, lines[data[0] : data[-1] + 1])):
        return list(lines)
    figures = [e for i in data for e in lines[i].extents([p for p in lines[i].phrases() if p.number])]
    left, right = min((e[0] for e in figures), default=0), max((e[1] for e in figures), default=0)
    kept = []
    for index, line in enumerate(lines):
        sentences = _sentences(line) if figures and data[0] <= index <= data[-1] else []
        for sentence, (start, stop) in zip(sentences, line.extents(sentences), strict=True):
            if stop < left or start > right:
                words = line.words_of(sentence)
                line.cells = [cell for cell in line.cells if cell not in words]
        kept += [line] if line.cells or not sentences else []
    return kept


def _has_adjacent_numbers(line: Line) -> bool:
    gaps = zip(pairwise(line.cells), line.narrow_gaps(), strict=True)
    return any(a.number and b.number and not is_narrow for (a, b), is_narrow in gaps)


def _sentences(line: Line) -> Row:
    if sum(map(is_word, line.cells)) < _SENTENCE:
        return []
    return [phrase for phrase in line.phrases() if sum(map(is_word, line.words_of(phrase))) >= _SENTENCE]


def _with_accents(pieces: list[_Piece]) -> list[_Piece]:
    """Typesetters often draw `ä` as two characters, one over the other."""
    if not any(accent in piece.text for piece in pieces for accent in _ACCENTS):
        return pieces
    found = [piece for piece in pieces if piece.text not in _ACCENTS]
    for accent in (piece for piece in pieces if piece.text in _ACCENTS):
        middle = (accent.left + accent.right) / 2
        index = bisect_right(found, middle, key=_LEFT) - 1
        if index >= 0 and middle < (piece := found[index]).right:
            after = int((middle - piece.left) / (piece.right - piece.left) * len(piece.text)) + 1
            text = piece.text[:after] + _ACCENTS[accent.text] + piece.text[after:]
            found[index] = piece._replace(text=unicodedata.normalize("NFC", text))
    return found
