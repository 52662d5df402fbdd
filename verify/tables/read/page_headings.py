"""The headings above a typeset table, given to its columns by where they stand on the page."""

from collections.abc import Sequence
from itertools import pairwise

from verify.tables.model import Cell
from verify.tables.read.numerals import is_word
from verify.tables.read.rows import Row, is_rule
from verify.tables.read.spaced_lines import Extent, Line
from verify.tables.words import is_a_period, is_a_sex, names_age, names_term

_MAX_LINES = 8
_CENTRED = 0.06
"""A title's middle lies within this share of the table's width from the table's."""
_SPACED = 0.02
"""Words of one title may stand this share of the table's width apart."""
_COVERED = 0.25
"""A heading stands over each column that has this share of it."""


def page_headings(above: Sequence[Line], columns: Sequence[Extent] | None, width: int) -> list[Row]:
    """The lines above the data: the nearest cut into headings, the others left whole."""
    rows = [line.whole() for line in above]
    written = [index for index, line in enumerate(above) if line.cells and not is_rule(line.text)]
    written = written[-_MAX_LINES:]
    if columns is None:
        for index in written[-1:]:
            rows[index] = next(
                (r for r in (above[index].phrases(), above[index].cells) if len(r) == width), rows[index]
            )
        return rows
    top = min((index for index in written if _names_rows(above[index], columns)), default=len(above))
    is_lowest = True
    for index in reversed(written):
        line = above[index]
        is_band = is_lowest and (is_a_sex(line.text) or is_a_period(line.text))
        if is_band:
            continue
        is_apart = not is_lowest and not above[index + 1].cells
        if index < top and (_is_title(line, columns) or (is_apart and len(line.phrases()) < 3)):
            break
        if is_lowest and index > top and _is_title(line, columns):
            continue
        rows[index] = _over_columns(line, columns, is_lowest)
        is_lowest = False
    return rows


def _names_rows(line: Line, columns: Sequence[Extent]) -> bool:
    """Whether the line begins with the heading of the ages or terms, so that it is surely no title."""
    first = line.phrases()[:1]
    is_left = line.extents(first)[0][0] < columns[min(1, len(columns) - 1)][0]
    return is_left and (names_age(first[0].text) or names_term(first[0].text))


def _is_title(line: Line, columns: Sequence[Extent]) -> bool:
    """A long sentence, or one or two phrases that stand in the middle or at the edge of the page."""
    left, right = columns[0][0], columns[-1][1]
    extents = line.extents(line.phrases())
    if any(2 * (stop - start) > right - left for start, stop in extents):
        return len(line.cells) != len(columns)
    if len(extents) >= len(columns):
        return False
    for index in reversed(range(1, len(extents))):
        if extents[index][0] - extents[index - 1][1] < _SPACED * (right - left):
            extents[index - 1 : index + 1] = [(extents[index - 1][0], extents[index][1])]
    if len(extents) > 2 or sum(map(is_word, line.cells)) * 3 < len(line.cells):
        return False
    is_centred = any(abs(sum(extent) - left - right) < 2 * _CENTRED * (right - left) for extent in extents)
    is_outside = any(stop < left or start > right for start, stop in extents)
    return is_centred or is_outside or (len(extents) == 1 and extents[0][0] <= left)


def _over_columns(line: Line, columns: Sequence[Extent], is_lowest: bool) -> Row:
    """In the lowest line each column has words of its own; higher up, a phrase may cover several."""
    gutters = [(before[1] + after[0]) / 2 for before, after in pairwise(columns)]
    zones = list(pairwise([float("-inf"), *gutters, float("inf")]))
    phrases = line.phrases()
    if len(phrases) == len(columns):
        return phrases
    groups: list[Row] = [[] for _ in columns]
    covers = {}
    for phrase, extent in zip(phrases, line.extents(phrases), strict=True):
        covered = _covered(extent, columns, zones)
        words = line.words_of(phrase)
        if is_lowest and len(covered) > 1:
            for word, (start, stop) in zip(words, line.extents(words), strict=True):
                groups[sum(gutter < (start + stop) / 2 for gutter in gutters)].append(word)
        else:
            first = next((index for index in covered if not groups[index]), covered[0])
            groups[first].append(phrase)
            covers[first] = covered[-1] - first + 1
    row = [
        line.joined(group, column) if group else Cell("", line.number, column)
        for column, group in enumerate(groups, 1)
    ]
    for index, count in covers.items():
        row[index].across = count
    return row


def _covered(extent: Extent, columns: Sequence[Extent], zones: Sequence[Extent]) -> list[int]:
    start, stop = extent
    shares = [min(stop, right) - max(start, left) for left, right in zones]
    least = min(_COVERED * (stop - start), max(shares))
    return [j for j, share in enumerate(shares) if share >= least or start < sum(columns[j]) / 2 < stop]
