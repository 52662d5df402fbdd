"""Long headings, shortened as far as they can still be told apart."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from verify.audit.result import AuditedTable

_LONGEST = 32
_OPENING = 20
"""The characters that are kept of a heading without a symbol."""
_MOST_COMPARED = 300
"""Each heading is compared with each other, so more than these stay as they are."""
_SYMBOL = re.compile(r"[(\[]?\d*(?:[^\W\d_]{1,2}[(\[]x\S*|n?[^\W\d_]_?x[)\]]?)[,;:]?")


def short_headings(tables: Iterable[AuditedTable]) -> dict[str, str]:
    """For each heading of these tables, what a report calls it."""
    return shortened(tuple(dict.fromkeys(column.header for table in tables for column in table.columns)))


@lru_cache(maxsize=8)
def shortened(headers: tuple[str, ...]) -> dict[str, str]:
    """A long heading keeps its symbol, or else its opening, and the words that tell it from the others.

    >>> list(shortened(("Men Probability of dying within a year q(x)", "lx",
    ...                 "Women Probability of dying within a year q(x)")).values())
    ['Men … q(x)', 'lx', 'Women … q(x)']
    """
    words = {header: header.split() for header in headers}
    short = {
        header: _shortened(words[header], [words[other] for other in headers if other != header])
        if len(header) > _LONGEST and len(headers) <= _MOST_COMPARED
        else header
        for header in headers
    }
    uses = Counter(short.values())
    return {
        header: name if uses[name] == 1 and len(name) < len(header) - 3 else header
        for header, name in short.items()
    }


def _shortened(words: list[str], others: list[list[str]]) -> str:
    symbols = [j for j, word in enumerate(words) if _SYMBOL.fullmatch(word)]
    kept = set(symbols[:1]) or {
        j for j in range(len(words)) if j == 0 or len(" ".join(words[: j + 1])) <= _OPENING
    }
    for other in others:
        if all(words[j] in other for j in kept):
            own = next((j for j, word in enumerate(words) if word not in other), None)
            if own is None:
                return " ".join(words)
            kept.add(own)
    shown = [word if j in kept else "…" for j, word in enumerate(words) if j in kept or j - 1 in kept]
    return " ".join(shown).removesuffix(" …") if symbols else " ".join(shown)
