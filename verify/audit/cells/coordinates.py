"""The coordinates that headings, titles and labels supply."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, TypeAlias

from verify.audit.cells.model import NOWHERE, Coordinates

Axis: TypeAlias = Literal["second_age", "term", "duration", "interest", "year"]

UNNAMED_AXES: tuple[Axis, ...] = ("term", "second_age", "duration", "interest")
"""What bare numbers along an axis may be, in the order in which they are tried."""

_LONGEST = 1_000
_CALENDAR = range(1_600, 2_301)
_NUMBER = r"(-?\d{1,3}(?:[.,]\d{1,6})?|[.,]\d{1,6})(?:\s?([¼½¾]|[1357]/[248]))?"
_PERCENT = re.compile(
    rf"(?<![\d.,/]){_NUMBER}\s*(?:%|per\s?cent|prozent|pour\s?cent|por\s?c[i]?ento|per\s?cento)",
    re.IGNORECASE,
)
_QUARTERS = {"¼": "1/4", "½": "1/2", "¾": "3/4"}
_WORDS: dict[Axis, str] = {
    "duration": r"durations?|dur\.?|policy years?|elapsed|t|k|abgelaufene dauer|antidurata",
    "term": r"terms?|n|years|number of years|laufzeit|dauer|jahre"
    r"|durée|années|plazo|años|prazo|anos|durata|anni",
    "interest": r"interest(?: rates?)?|rates? of interest|discount rate|i"
    r"|zins(?:satz|fu[sß]+)?|taux(?: d'intérêt)?"
    r"|interés|juros?|tasso(?: di interesse)?",
    "second_age": r"y|(?:second|other|younger|older|spouse|partner)\W*(?:s\W+)?(?:age|life)?"
    r"|age\W*(?:y|2)|ages?\W+\w+",
    "year": r"(?:calendar )?year|jahr|année|año|ano|anno",
}
_NAMES = {
    axis: re.compile(rf"\W*(?:{words})\W*(?:\(.*\)|in \w+)?\W*", re.IGNORECASE)
    for axis, words in _WORDS.items()
}
_NAMED_VALUES: dict[Axis, re.Pattern[str]] = {
    "duration": re.compile(r"\b(?:durations?|dur\.?|t\s*=)\s*(\d{1,3})\b(?!\s*\+)", re.IGNORECASE),
    "term": re.compile(
        r"\b(?:term|laufzeit|n\s*=)\s*(\d{1,3})\b|^(\d{1,3})\W?(?:years?|jahre|ans)$", re.IGNORECASE
    ),
    "second_age": re.compile(r"\by\s*=\s*(\d{1,3})\b"),
}


def axis_named(heading: str) -> Axis | None:
    """The coordinate that a column holds, if its heading says so.

    >>> axis_named("Term (years)"), axis_named("Zins"), axis_named("lx")
    ('term', 'interest', None)
    """
    text = heading.replace("_", " ")
    return next((axis for axis, pattern in _NAMES.items() if pattern.fullmatch(text)), None)


def rates_in(text: str) -> list[Fraction]:
    """The different percentages in a text.

    >>> rates_in("Commutation columns at 3½ per cent"), rates_in("äx 2,25 %")
    ([Fraction(7, 200)], [Fraction(9, 400)])
    """
    found = (
        (Fraction(match[1].replace(",", ".")) + Fraction(_QUARTERS.get(match[2], match[2] or 0))) / 100
        for match in _PERCENT.finditer(text)
    )
    return list(dict.fromkeys(rate for rate in found if -1 < rate < 1))


def coordinate(axis: Axis, text: str) -> int | Fraction | None:
    """What a cell or a bare heading says on an axis. A rate of 1 or more is a percentage."""
    if axis == "interest":
        if rates := rates_in(text):
            return rates[0]
        if re.fullmatch(r"-?\d{0,2}(?:[.,]\d{1,10})?", text) and any(map(str.isdigit, text)):
            number = Fraction(text.replace(",", "."))
            return number / 100 if abs(number) >= Fraction(1, 4) else number
        return None
    whole = re.fullmatch(r"(\d{1,4})(?:[.,]0*)?", text)
    if whole is None:
        return None
    return (
        int(whole[1])
        if (int(whole[1]) in _CALENDAR if axis == "year" else int(whole[1]) <= _LONGEST)
        else None
    )


def in_heading(parts: tuple[str, ...], unnamed: Axis | None) -> Coordinates:
    """What the parts of one heading supply. A bare number is on the axis named above it, or else
    `unnamed`."""
    found: dict[str, int | Fraction | None] = {}
    named = next(filter(None, map(axis_named, parts)), None)
    for part in parts:
        if len(rates := rates_in(part)) == 1:
            found["interest"] = rates[0]
        for axis, pattern in _NAMED_VALUES.items():
            if match := pattern.search(part):
                found[axis] = int(match[match.lastindex or 1])
        if (year := coordinate("year", part)) is not None:
            found["year"] = year
        elif is_bare(part) and (on := named or unnamed):
            found[on] = coordinate(on, part)
    return Coordinates(**found) if found else NOWHERE  # type: ignore[arg-type]


def is_bare(part: str) -> bool:
    return re.fullmatch(r"\d{1,3}(?:[.,]\d{1,4})?", part) is not None


def in_labels(labels: Iterable[tuple[str, str]]) -> Coordinates:
    """What the columns supply that split a file's rows into tables."""
    found = {axis: coordinate(axis, value) for heading, value in labels if (axis := axis_named(heading))}
    return Coordinates(**found) if found else NOWHERE  # type: ignore[arg-type]
