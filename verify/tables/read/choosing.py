"""Which of the tables found in a file are offered, under what names, and which of them the user asks for."""

from collections import Counter
from collections.abc import Sequence

from references.errors import InputError
from verify.tables.model import FileFormat
from verify.tables.read.block import Block, position
from verify.tables.read.numerals import is_word

_LONGEST_NAME = 60
_LONGEST_ASIDE = 10
_SHORTEST_IN_PROSE = 3
_LISTED = 5


def without_asides(
    found: Sequence[Block], wanted: str | None, kind: FileFormat
) -> tuple[list[Block], list[str]]:
    """Beside tables by age, a few rows without ages are a list of contents, settings or an example."""
    short = [block for block in found if len(block.rows) <= _LONGEST_ASIDE and not block.declared]
    asides = {id(block) for block in short if kind == "pdf" and _is_prose(block)}
    if short and any(_is_by_age(block) for block in found if id(block) not in asides):
        asides |= {id(b) for b in short if not _is_by_age(b) and (wanted is None or b.sheet != wanted)}
    places = list(dict.fromkeys(b.sheet or position(b.rows[0], kind) for b in short if id(b) in asides))
    more = "; ..." if len(places) > _LISTED else ""
    notes = [f"Short lists of numbers were not read as tables: {'; '.join(places[:_LISTED])}{more}."]
    return [block for block in found if id(block) not in asides], notes if asides else []


def _is_prose(block: Block) -> bool:
    """Headlines and formulas, too, may begin with numbers."""
    cells = [cell for row in block.rows for cell in row]
    return len(block.rows) < _SHORTEST_IN_PROSE or sum(cell.number is None for cell in cells) * 2 >= len(
        cells
    )


def _is_by_age(block: Block) -> bool:
    """`Price at 68` alone is no column of ages."""
    return bool(block.age_columns()) and (len(block.rows) > 1 or not any(map(is_word, block.rows[0])))


def give_names(found: Sequence[Block]) -> None:
    """Name each table by its sheet and, if it has company there, by its title or else its number."""
    company = Counter(block.sheet for block in found)
    counted: Counter[str | None] = Counter()
    taken: set[str] = set()
    for block in found:
        counted[block.sheet] += 1
        own = block.name
        if not own and company[block.sheet] > 1:
            title = block.title[-1].strip("#: ") if block.title else ""
            own = title if 0 < len(title) <= _LONGEST_NAME else f"table {counted[block.sheet]}"
        name = ": ".join(filter(None, (block.sheet, own)))
        block.name = name
        copy = 1
        while block.name in taken:
            copy += 1
            block.name = f"{name} ({copy})"
        taken.add(block.name)


def chosen_tables(found: Sequence[Block], sheets: Sequence[str], wanted: str) -> list[Block]:
    """The tables that --sheet asks for. A name goes before a number."""
    names = sheets or [block.name for block in found]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = dict.fromkeys([*names, *(block.name for block in found)])
    matches = [name for name in known if name.casefold() == wanted.casefold()]
    name = wanted if wanted in known else matches[0] if matches else numbered.get(wanted)
    labelled = [b for b in found if any(value.casefold() == wanted.casefold() for _, value in b.labels)]
    if name is None and labelled:
        return labelled
    if name is None:
        listed = ", ".join(filter(None, names[:12])) + (", ..." if len(names) > 12 else "")
        raise InputError(f"--sheet {wanted!r} is not in it; it has {listed or 'only one table'}")
    chosen = [block for block in found if name in (block.sheet, block.name)]
    if not chosen:
        raise InputError(f"sheet {name} has no rows of numbers")
    return chosen
