"""Tables side by side in one block of rows."""

from collections.abc import Sequence
from itertools import pairwise

from verify.tables.read.block import Block
from verify.tables.read.limits import check_tables
from verify.tables.read.rows import filled
from verify.tables.words import names_age, names_term


def panels(block: Block) -> list[Block]:
    """The block, cut wherever the heading of its ages or terms comes again."""
    starts = _starts(block)
    if not starts:
        return [block]
    check_tables(len(starts))
    shared = [_take_shared(row, starts) for row in block.headings[:-1]]
    found = []
    for left, right in pairwise([0, *starts, block.width]):
        panel = block.part(range(left, right), (row for row in block.rows if filled(row[left:right])))
        if panel.rows:
            _take_title(panel, [text for texts in shared for text in texts])
            found.append(panel)
    for panel in found[1:]:
        panel.passed_over = []
    return found


def _starts(block: Block) -> list[int]:
    """The first column of each panel after the first."""
    parts = block.heading_parts()
    names = [each[-1] if each else "" for each in parts]
    keys = (index for index, each in enumerate(parts) if any(names_age(t) or names_term(t) for t in each))
    key = next(keys, None)
    if key is None or not any(row[key].number for row in block.rows):
        key = next(iter(block.age_columns()), None)
    if key is None or not names[key]:
        return []
    # Ages repeated at the right edge, as an aid to the eye, begin no panel.
    repeats = [index for index in range(key + 2, block.width - 1) if names[index] == names[key]]
    if all(_only_repeats(block, key, index, parts) for index in repeats):
        return []
    return [index - key if names[index - key : index] == names[:key] else index for index in repeats]


def _only_repeats(block: Block, key: int, index: int, parts: Sequence[tuple[str, ...]]) -> bool:
    """Whether the same ages stand amid one table, before further columns of it, and under no new name."""
    before, after = ({each[-1:] for each in side} for side in (parts[key + 1 : index], parts[index + 1 :]))
    is_named = len(block.headings) > 1 and block.headings[0][index] not in ("", block.headings[0][key])
    differing = sum(row[key].text != row[index].text for row in block.rows)
    return before.isdisjoint(after) and not is_named and 5 * differing <= len(block.rows)


def _take_shared(row: list[str], starts: Sequence[int]) -> list[str]:
    """Remove from a row of headings the texts that reach over a cut."""
    shared = list(
        dict.fromkeys(row[start] for start in starts if row[start] and row[start] == row[start - 1])
    )
    row[:] = ["" if text in shared else text for text in row]
    return shared


def _take_title(panel: Block, shared: list[str]) -> None:
    """A text that stands alone over a panel, such as `Males` or `3%`, is its title and name."""
    own: list[str] = []
    while len(panel.headings) > 1:
        texts = set(panel.headings[0]) - {""}
        is_group = len(texts) == 1 and _is_over_all(panel.headings, min(texts))
        if texts and not is_group:
            break
        own += texts
        del panel.headings[0]
    panel.name = " ".join(own)
    panel.title += [" ".join([*shared, *own])] if shared or own else []


def _is_over_all(headings: Sequence[Sequence[str]], text: str) -> bool:
    """Not so `Life` over `Estate`: the upper half of one heading is a word that the others lack."""
    covered = [index for index, each in enumerate(headings[0]) if each == text]
    return not names_age(text) and (covered[0] < 2 or len(covered) > 1 or any(c.isdigit() for c in text))
