"""One table in several parts: over pages, or in panels whose ages go on."""

import re
from collections.abc import Sequence

from verify.tables.read.block import Block
from verify.tables.read.continuation import bare_title

_PAGE = re.compile(r"\b(?:page|seite|p[aá]gina)\b", re.IGNORECASE)
_PAGE_NUMBER = re.compile(r"^\W*\d{1,4}(?![\d.,%])|(?<![\d.,])\d{1,4}(?:\W+(?:of|von|de|di)\W+\d+)?[^\w%]*$")
_SLIPS = 0.1
"""The share of a part's ages that may stand in an earlier part too, by misprint."""

_Key = tuple[str, ...]


class _Whole:
    """A table, with what tells whether a further part belongs to it."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.shape = _shape(block)
        self.title = _words(block.title)
        self.columns = _key_columns(block)
        self.keys = self._keys_of(block)

    def _keys_of(self, block: Block) -> set[_Key]:
        return {tuple([row[index].text for index in self.columns]) for row in block.rows}

    def takes(self, part: Block) -> bool:
        keys = self._keys_of(part)
        if len(keys & self.keys) > _SLIPS * len(keys):
            return False
        self.keys |= keys
        self.block.rows += part.rows
        self.block.notes += part.notes
        self.block.passed_over += part.passed_over
        return True


def joined(parts: Sequence[Block]) -> list[Block]:
    """The tables that the parts make: those with equal headings, no new title and other ages are one."""
    wholes: list[_Whole] = []
    latest: dict[tuple[object, ...], _Whole] = {}
    last = None
    running = _running_heads(parts)
    for part in parts:
        shape, title = _shape(part), gist([line for line in part.title if line not in running])
        same_title = latest.get((*shape, frozenset(title)))
        follows = last and last.shape == shape and title <= last.title
        last = next((each for each in (follows and last, same_title) if each and each.takes(part)), None)
        if last is None:
            wholes.append(last := _Whole(part))
            latest[*shape, frozenset(title)] = last
    return [whole.block for whole in wholes]


def _running_heads(parts: Sequence[Block]) -> set[str]:
    """The top lines of pages that are the same but for the page's number."""
    lines: dict[tuple[str, int], set[str]] = {}
    for part in (part for part in parts if part.title):
        line, page = part.title[0], part.rows[0][0].page
        for number in _PAGE_NUMBER.finditer(line) if page else ():
            offset = int(re.findall(r"\d+", number[0])[0]) - page
            lines.setdefault((_PAGE_NUMBER.sub("", line).strip(), offset), set()).add(line)
    return {line for same in lines.values() if len(same) > 1 for line in same}


def _shape(block: Block) -> tuple[str, ...]:
    """The name and the headings, whatever spaces and dashes were set in them."""
    return block.name, *(
        re.sub(r"[\s\-\u2010-\u2015]", "", "".join(parts)) for parts in block.heading_parts()
    )


def gist(title: Sequence[str]) -> set[str]:
    """The words of a title, but for page numbers and words such as `continued`."""
    return _words([_PAGE_NUMBER.sub("", _PAGE.sub("", bare_title(line)).strip()) for line in title])


def _words(title: Sequence[str]) -> set[str]:
    return set(re.findall(r"\d+[.,]\d+|\w+", " ".join(title).casefold()))


def _key_columns(block: Block) -> range:
    """The columns up to the age, and as many more as it takes to tell most rows apart."""
    stop = next(iter(block.age_columns()), 0) + 1
    while stop < block.width - 1:
        if 2 * len({tuple([cell.text for cell in row[:stop]]) for row in block.rows}) > len(block.rows):
            break
        stop += 1
    return range(stop)
