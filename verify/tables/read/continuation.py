"""The words that say that a table goes on over pages: `(continued)`, `Fortsetzung`, `(Conclusão)`."""

import re

from verify.tables.read.rows import Row, filled

_PLAINLY = (
    r"(?:to be )?continue[ds](?: (?:on|from) (?:the )?\w+ page| overleaf)?"
    r"|continuation|cont['\u2019]?d|concluded"
    r"|fortsetzung(?: folgt| nächste seite)?|forts|schlu(?:ss|ß)|suite(?: et fin)?|[àa] suivre"
    r"|continúa|continuaci[óo]n|conclusi[óo]ne?|sigue|continua[çc][ãa]o|conclus[ãa]o|continuazione|segue|seguito"
)
# A `renta continua` is a continuous annuity, and `fin` may be the end of an interval.
_PERHAPS = r"continua|cont|fine?|noch"
_ANYWHERE = re.compile(rf"\b(?:{_PLAINLY}|{_PERHAPS})\b", re.IGNORECASE)
_ALONE = re.compile(rf"\W*(?:{_PLAINLY}|(?P<perhaps>{_PERHAPS}))\W*", re.IGNORECASE)
_IN_A_HEADING = re.compile(rf"^\W*(?:{_PLAINLY})\W*$| ?[(\[](?:{_PLAINLY})\.?[)\]]", re.IGNORECASE)


def is_continuation(row: Row, above: Row) -> bool:
    """Whether the row holds such a word and nothing else. `continua` under `Renta` is part of a heading."""
    cells = filled(row)
    match = _ALONE.fullmatch(cells[0].text) if len(cells) == 1 else None
    if match is None or not match["perhaps"]:
        return match is not None
    column = row.index(cells[0])
    return not (len(filled(above)) > 1 and any(cell.problem for cell in above[column : column + 1]))


def bare_heading(text: str) -> str:
    """The heading without what can only be such a word.

    >>> bare_heading("Age (continued)"), bare_heading("Renta (continua)")
    ('Age', 'Renta (continua)')
    """
    return _IN_A_HEADING.sub("", text).strip()


def bare_title(line: str) -> str:
    """The line without all that may be such a word, for comparing it with another page's."""
    return _ANYWHERE.sub("", line)
