"""The ways in which a row's age is written: `60`, `60세`, `15-19 years`, `<1`, `85 and over`, `Y_GE85`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from verify.tables.words import names_age

__all__ = ["MAX_AGE", "AgeLabel", "Spelling", "age_labels", "spelling"]

MAX_AGE = 2_000
_LONGEST = 40

_FOOTNOTE = re.compile(r"(?<=\S) ?(?:[*†‡§]+|[⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ]+[⁾)]?|\([a-z\d]\))$|[ .…]*[.…]$")
_LABEL = re.compile(
    r"(?P<before>[^\d]*?)(?P<first>\d{1,4}(?:[.,]\d{1,30})?)"
    r"(?:(?P<between> ?[-\u2010-\u2015\u2212~\u301ct_] ?<?|\D{0,6} \D{1,14}?|to)"
    r"(?P<last>\d{1,3}))?(?P<after>[^\d]*)"
)
_OPEN = re.compile(
    r"[+≥>]|(?:\b|_)ge$|over|older|above|more|\bup\b|mehr|älter|darüber|plus|más|\bmas\b|mais|più|oltre"
    r"|ouder|meer|以上|이상|старше|более|więcej"
)
_BEYOND = re.compile(
    r">(?! ?=)|\b(?:than|over|above|als|über|(?:plus|m[aá]s|mais) de|più di|oltre|dan|старше|более|powyżej)\b"
)
"""Before a number, these leave the number itself out."""
_UNDER = re.compile(r"<|(?:\b|_)lt$|under|less|below|unter|moins|menos|menor|meno|未満|미만|до$")
# What a spreadsheet program makes of the first groups of ages, by day and month or by month and day.
_MADE_DATES = {
    **dict.fromkeys(("1-apr", "01-apr", "4-jan", "04-jan"), "1-4"),
    **dict.fromkeys(("5-sep", "05-sep", "9-may", "09-may"), "5-9"),
    **dict.fromkeys(("oct-14", "14-oct"), "10-14"),
}
_DITTO = re.compile(r"(?<=\d) +(?:>>|»|,,|[“”„″〃]|do\.?)$")
_YEARS = re.compile(r"years?|yrs?|jahre?|ans?|años?|anos?|ann[oi]")
_COMPLETED = ("만", "満", "满", "aged")
_PART_OF_A_YEAR = re.compile(
    r"\b(?:days?|weeks?|months?|tage?|wochen?|monate?|jours?|semaines?|mois|d[ií]as?|semanas?|m[eê]s(?:es)?"
    r"|giorn[oi]|settiman[ae]|mes[ei])\b|[日週周月일주월]"
)


@dataclass(frozen=True, slots=True)
class AgeLabel:
    first: int | Fraction
    """The age at which the row begins."""
    width: int | None = None
    """The years that it covers, where the label itself says so: 4 for `1-4`, and 1 for `<1`."""
    open: bool = False
    """Whether it stands for all later ages, as `100+` does."""


class Spelling(NamedTuple):
    """A label taken apart. What it means may depend on the other labels of its column."""

    first: int | Fraction
    last: int | None
    before: str
    after: str

    @property
    def words(self) -> str:
        return f"{self.before} {self.after}".strip()


@lru_cache(maxsize=4096)
def spelling(text: str) -> Spelling | None:
    """One number or a range, with any words around it; None for other text.

    >>> spelling("De 15 a 19 años")
    Spelling(first=15, last=19, before='de', after='años')
    """
    if len(text) > _LONGEST:
        return None
    text = _MADE_DATES.get(text.casefold().replace(" ", "-"), text)
    match = _LABEL.fullmatch(
        unicodedata.normalize("NFKC", _FOOTNOTE.sub("", _DITTO.sub("", text))).casefold()
    )
    if match is None or match["before"].endswith(("-", "\u2212", ".", ",")) or "%" in text:
        return None
    first = Fraction(match["first"].replace(",", "."))
    last = None if match["last"] is None else int(match["last"])
    if first > MAX_AGE or (last is not None and (last < first or first.denominator > 1)):
        return None
    before, after = (match[side].strip(" [()]'\"=") for side in ("before", "after"))
    return Spelling(int(first) if first.denominator == 1 else first, last, before, after)


def age_labels(texts: Sequence[str]) -> list[AgeLabel | None]:
    """What each label of a column means. Ages in weeks or months give None, as all other text does.

    >>> [(age.first, age.width, age.open) for age in age_labels(["<1", "1-4", "5-9", "10 or so"])]
    [(0, 1, False), (1, 4, False), (5, 5, False), (10, None, True)]
    """
    spelled = {text: found for text in dict.fromkeys(texts) if (found := spelling(text))}
    in_months = {text: each for text, each in spelled.items() if _PART_OF_A_YEAR.search(each.words)}
    spelled = {text: each for text, each in spelled.items() if text not in in_months}
    in_order = sorted(spelled.values(), key=lambda each: each.first)
    gaps = Counter(b.first - a.last for a, b in pairwise(in_order) if a.last is not None)
    # `20-25, 25-30` leave their ends out, while `20-24, 25-29` take them in.
    end = 0 if gaps[0] > gaps[1] else 1
    wordings = Counter(each.words for each in in_order)
    usual = max(wordings, key=wordings.__getitem__, default="")
    youngest = [each for each in in_order[:2] if each.first == in_order[0].first]
    is_said = len(youngest) < 2 or any(map(_says_under, youngest))
    twin = None if is_said else max(youngest, key=lambda each: len(each.words))
    labels = {}
    for text, each in spelled.items():
        # In any language, further words at the oldest age say "and over", and at the youngest "under".
        stands_out = wordings[each.words] == 1 and len(in_order) > 2 and len(each.words) > len(usual)
        if each.last is not None:
            labels[text] = AgeLabel(each.first, max(each.last - int(each.first) + end, 1))
        elif each.before == "≤":
            labels[text] = AgeLabel(0, int(each.first) + 1)
        elif _says_under(each) or (stands_out and each is twin):
            labels[text] = AgeLabel(0, int(each.first) or None)
        elif (
            _OPEN.search(each.before)
            or _OPEN.search(each.after)
            or each.before in ("über", "powyżej")
            or (stands_out and each is in_order[-1] and not each.before.isalpha())
        ):
            labels[text] = AgeLabel(each.first, None, True)
        elif not _is_garbled(each, wordings):
            labels[text] = AgeLabel(each.first)
    ages = list(map(labels.get, texts))
    for row in _further_months(texts, spelled, in_months) if in_months else ():
        ages[row] = None
    for row, (earlier, age) in enumerate(pairwise(ages), 1):
        if age and age.open and earlier and _begins_after(texts[row], age, earlier):
            ages[row] = AgeLabel(age.first + 1, None, True)
    return ages


def _begins_after(text: str, age: AgeLabel, earlier: AgeLabel) -> bool:
    """`over 100` begins at 101 if the row before it holds 100. After 99 it is loosely said for `100+`."""
    is_held = not earlier.open and age.first == earlier.first + (earlier.width or 1) - 1
    return is_held and bool(_BEYOND.search(re.split(r"\d", text.casefold())[0]))


def _says_under(label: Spelling) -> bool:
    return bool(_UNDER.search(label.before) or _UNDER.search(label.after))


def _further_months(
    texts: Sequence[str], spelled: dict[str, Spelling], in_months: dict[str, Spelling]
) -> Iterator[int]:
    """After `2 months`, a bare `3` and `6` are months too, for as long as the numbers rise."""
    latest = None
    for row, text in enumerate(texts):
        label = spelled.get(text)
        if latest and label and not label.words and label.first > latest.first:
            latest = label
            yield row
        elif text:
            latest = in_months.get(text)


def _is_garbled(label: Spelling, wordings: Counter[str]) -> bool:
    """`P12` is a code, and among bare ages `2O` is none. The first ages alone may carry the unit for all."""
    if label.before and not (names_age(label.before) or label.before in _COMPLETED):
        return True
    is_odd = bool(label.words) and not _YEARS.fullmatch(label.words)
    return is_odd and label.first > 1 and wordings[label.words] == 1 < wordings.total()
