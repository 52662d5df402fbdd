"""From a heading to the columns that it may mean."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

from references.errors import InputError
from references.exact import MAX_FREQUENCY, exact, one_of, payments_a_year, whole
from verify.quantities.columns.column import Column, Kind
from verify.quantities.columns.kinds import KINDS
from verify.quantities.columns.words import kinds_in_words

MAX_TERM = 1_000
_MAX_HEADING = 200
_MAX_SCALE = 30
_OF_ANY_KIND = ("gap", "last", "select", "offset", "duration", "scale", "multiple")
_BAR = "\N{COMBINING MACRON}"

# In this order. What is left is symbols, digits, and the punctuation of ages and terms.
_RESPELLINGS = (
    (r"\\ddot\s*\{?([aA])\}?|([aA])(?:\u0308|\"|''|[-_ ]?(?i:due|dd))|(?i:ddot)([aA])", "ä"),
    (r"\\(?:bar|overline)\s*\{?([aA])\}?|([aA])(?:[\u0304\u0305]|[-_ ]?(?i:bar))", rf"\1\2{_BAR}"),
    (r"\\mathring\s*\{?e\}?|(?<![a-zA-Z])[eE][_^]?(?:[\u030a°oO0]|(?i:circ))(?![a-wzA-WZ])", "e°"),
    (r"(?<![a-zA-Z\d])[eE]_?[xX]\^?[°oO0]$", "e°x"),
    (r"(?<=\d)\s*\|\s*(?=[_^{}\s]*[aAä])", "/"),
    (r"\\(?:angl|overline|lcroof)|[\\_^{}$|⌉¬˥\u0304\u0305](?<![aA]\u0304)", ""),
    (r"\(\s*([xX])\s*[,;]\s*(?:[xX]\s*\+\s*\w+|[nN])\s*\)", r"\1"),
    (r"\(\s*([xXyY](?:[^()]*))\)", r"\1"),
    (r"\(([iI][aAä])\)", r"\1"),
    (r"\s+", ""),
    (r"^\((.*)\)$|^\[(.{2,})\]$", r"\1\2"),
)
_POWER = r"(?:10(?:\^|\*\*)(?P<power>\d\d?)|1[eE](?P<exponent>\d\d?)|(?P<digits>1(?:0*(?:[,' ]000)+|00+)))"
_SCALES = (
    re.compile(rf"^{_POWER}\s*(?:[*·\u00d7.]|x\s)?\s*"),
    re.compile(rf"\s*\(?\s*(?:[*·\u00d7]|(?<=[\s(])x|(?i:per|pro|pour))\s*{_POWER}\s*\)?$"),
)
_PER = re.compile(
    r"(?i:\b(?:per|pro|pour|por|je|auf|p\.)\s*)"
    r"(?:(?P<digits>1(?:0*(?:[,.' ]000)+|00+))\b"
    r"|(?i:(?P<mille>mil(?:le)?|thousand|tausend)|(?P<cent>cent))\b)"
    r"|(?P<sign>‰)"
)
_SCALE_SIGNS = re.compile(
    r"\s*[(\[]?\s*(?:in\s*)?(?:(?P<mille>‰|(?i:p(?:er|ro) ?mille))|(?<![\d.]\s)(?<![\d.])%)\s*[)\]]?$"
)
_HEADING = re.compile(
    r"(?:(?P<deferral>\d{1,3})/)?(?:(?P<before>\d{1,3})[*·\u00d7]?|(?P<any>[nt])(?=[qpdlmaev][(x\[]))?"
    r"(?P<symbol>mu|i[aä]|e°|[a-zäμ])(?P<bar>\u0304)?"
    r"(?:\((?P<parts>\d{1,5})\)|(?P<after>\d{1,3}))?"
    r"(?:\[[xy](?P<selected>[-+]\d{1,3})?\](?:\+(?P<duration>\d{1,3}))?"
    r"|[xy](?P<second>[:,]?[xy](?P<gap>[-+]\d{1,3})?)?(?P<offset>\+\d{1,3})?)?"
    r"(?P<first>1(?=:))?(?:[:,](?:(?P<to_age>\d{1,3})-x|(?P<term>\d{1,3})|(?P<any_term>n)))?"
    r"(?:\((?P<parts_last>\d{1,5})\))?",
    re.IGNORECASE,
)


def readings(heading: str) -> list[Column]:
    """Everything that a heading may mean, the likeliest first. Its case counts only for that order.

    >>> [str(column) for column in readings("1000 A_x:10")][:2]
    ['endowment_assurance(term=10,scale=1000)', 'assurance(term=10,scale=1000)']
    """
    with suppress(InputError):
        if len(heading.strip()) > 1:
            return [_in_full(heading)]
    return symbolic_readings(heading) or _read(heading, _in_words)


def symbolic_readings(heading: str) -> list[Column]:
    """Those of a symbol, alone or among words. A symbol says more surely than words what is meant."""
    return _read(heading, _as_symbol) or _read(heading, _among_words)


def column_named(text: str) -> Column:
    """The column of a name such as `annuity_due(term=10,frequency=12)`, or the likeliest for a symbol.

    A plain `a` is the annuity in advance; `annuity_immediate` is the one in arrears.
    """
    found = [] if text.strip() in KINDS else _read(text, _as_symbol)
    return found[0] if found else _in_full(text)


def _read(heading: str, read: Callable[[str], list[Column]]) -> list[Column]:
    text = re.sub(r"(?<=10)([⁰¹²³⁴-⁹]+)", r"^\1 ", heading.strip()[:_MAX_HEADING])
    text = unicodedata.normalize("NFKD", text).replace("\N{MINUS SIGN}", "-")
    # Beside a number of lives, "per 100,000" is the radix.
    found = (
        replace(column, scale=0 if column.kind.counts_lives and _PER.search(text) else scale)
        for rest, scale in _scales(text)
        for column in read(rest)
    )
    return list(dict.fromkeys(found))


def _in_full(text: str) -> Column:
    name, _, rest = text.strip().removesuffix(")").partition("(")
    kind = KINDS[one_of(name.strip(), "a column, if not a heading such as lx or äx:10,", KINDS)]
    allowed = [*(() if kind.term == "none" else ("term", "to_age")), *kind.takes, *_OF_ANY_KIND]
    given: dict[str, Any] = {}
    for part in filter(str.strip, rest.split(",")):
        key, _, value = (piece.strip() for piece in part.partition("="))
        one_of(key, f"a parameter of {kind.name}", allowed)
        given[key] = _PARAMETERS[key](value)
    if kind.term == "needed" and not given.keys() & {"term", "to_age"}:
        raise InputError(f"{kind.name} needs a term, as in {kind.name}(term=10); term=n is each row's own")
    if given.get("select") and "gap" in given:
        raise InputError(f"{kind.name} can be select or on two lives, not both")
    return Column(kind, **given)


def _scale(text: str) -> int:
    factor = exact(text, "scale")
    for power in range(-_MAX_SCALE, _MAX_SCALE + 1):
        if factor == exact(f"1e{power}"):
            return power
    raise InputError(f"scale must be a power of ten such as 1000 or 0.1, not {text}")


_PARAMETERS = {
    "term": lambda text: None if text == "n" else whole(text, "term", at_least=1, at_most=MAX_TERM),
    "to_age": lambda text: whole(text, "to_age", at_least=1, at_most=MAX_TERM),
    "deferral": lambda text: whole(text, "deferral", at_most=MAX_TERM),
    "multiple": lambda text: whole(text, "multiple", at_least=1, at_most=MAX_FREQUENCY),
    "last": lambda text: one_of(text or "true", "last", ("true", "false")) == "true",
    "frequency": lambda text: payments_a_year(text) or float("inf"),
    "moment": lambda text: whole(text, "moment", at_least=1, at_most=10),
    "gap": lambda text: whole(text, "gap", at_least=-MAX_TERM, at_most=MAX_TERM),
    "select": lambda text: one_of(text or "true", "select", ("true", "false")) == "true",
    "offset": lambda text: whole(text, "offset", at_least=-MAX_TERM, at_most=MAX_TERM),
    "duration": lambda text: whole(text, "duration", at_most=MAX_TERM),
    "scale": _scale,
}


def _scales(text: str) -> Iterator[tuple[str, int]]:
    """The heading without its scale, and the scale; and then whole, since `100Ex` has a term."""
    for pattern in _SCALES:
        if found := pattern.search(text):
            power = found["power"] or found["exponent"] or found["digits"].count("0")
            rest = text[: found.start()] + text[found.end() :]
            yield rest, min(int(power), _MAX_SCALE)
            if len(found[0].strip()) > len("100"):
                return
    if found := _SCALE_SIGNS.search(text):
        yield text[: found.start()], 3 if found["mille"] else 2
    else:
        yield _PER.sub("", text), scale_in_words(text)


def scale_in_words(text: str) -> int:
    """The power of ten that a heading or a title declares anywhere in its words.

    >>> scale_in_words("Quotient pour 100 000 survivants"), scale_in_words("Riesgo (por mil) de muerte")
    (5, 3)
    """
    found = _PER.search(text)
    if found is None:
        return 0
    return min(found["digits"].count("0"), _MAX_SCALE) if found["digits"] else 2 if found["cent"] else 3


def _as_symbol(text: str) -> list[Column]:
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    found = _HEADING.fullmatch(text)
    if found is None:
        return []
    # A capital X shows that the whole heading was put in capitals.
    symbol = found["symbol"].lower() if "X" in text else found["symbol"]
    columns = [
        (symbol not in kind.symbols, column)
        for kind in KINDS.values()
        # A small v is the discount, and no reserve.
        if symbol.casefold() in (own.casefold() for own in kind.symbols) and found["symbol"] != "v"
        for column in _with_numbers(kind, found)
    ]
    # In France and elsewhere, S is the number surviving.
    columns += [(True, column) for column in _with_numbers(KINDS["survivors"], found) if symbol in "sS"]
    return [column for _, column in sorted(columns, key=lambda pair: pair[0])]


def _with_numbers(kind: Kind, found: re.Match[str]) -> Iterator[Column]:
    """A number beside the symbol is a term, a moment, a frequency, or the 1 over a term assurance's age."""
    parts = found["parts"] or found["parts_last"]
    fixed: list[tuple[str, float]] = [("term", int(found["term"]))] if found["term"] else []
    fixed += [("frequency", int(parts))] if parts else []
    fixed += [("frequency", float("inf"))] if found["bar"] else []
    fixed += [("first", 1)] if found["first"] else []
    fixed += [(role, int(found[role])) for role in ("to_age", "deferral") if found[role]]
    before, after = (found[name] and int(found[name]) for name in ("before", "after"))
    roles = (
        [None] if before is None else [(role, before) for role in ("term", "moment", "multiple")],
        [None] if after is None else [(role, after) for role in ("first", "moment", "frequency", "term")],
    )
    lives = {
        "select": "[" in found[0],
        "offset": int(found["selected"] or 0),
        "duration": int(found["duration"] or found["offset"] or 0),
        "gap": int(found["gap"] or 0) if found["second"] else None,
    }
    prefixed = kind.term == "a year" or "E" in kind.symbols
    allowed = {
        "term": lambda n: kind.term != "none" and n > 0 and (prefixed or found["term"]),
        "moment": lambda n: "moment" in kind.takes and n == 2,
        "frequency": lambda n: "frequency" in kind.takes and (1 < n <= MAX_FREQUENCY or n == float("inf")),
        "first": lambda n: "A¹" in kind.symbols and n == 1,
        "to_age": lambda n: kind.term in ("life", "needed") and n > 0,
        "deferral": lambda n: "deferral" in kind.takes,
        "multiple": lambda n: kind.discounted and not prefixed and n > 1 and n % 10,
    }
    for chosen in product(*roles):
        pairs = fixed + [pair for pair in chosen if pair]
        given: dict[str, Any] = dict(pairs)
        if len(given) == len(pairs) and all(allowed[role](number) for role, number in pairs):
            given.pop("first", None)
            if (
                kind.term != "needed"
                or given.keys() & {"term", "to_age"}
                or found["any"]
                or found["any_term"]
            ):
                yield Column(kind, **given, **lives)  # type: ignore[arg-type]


def _among_words(text: str) -> list[Column]:
    """A symbol with its age among other words, as in `Number living l(x)` or `qx_male`."""
    for separators in (r"[\s,;/]+(?![^()]*\))", r"[\s,;/]+", r"[\s,;/_.-]+"):
        for word in re.split(separators, text):
            if re.search(r"[xXyY]", word) and len(word) > 1 and (found := _as_symbol(word)):
                return found
    return []


def _in_words(text: str) -> list[Column]:
    return [Column(KINDS[name]) for name in kinds_in_words(text)]
