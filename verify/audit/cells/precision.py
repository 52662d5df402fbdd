"""The last place of each number in a column, where trailing zeros may have been dropped."""

import struct
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from verify.tables.model import Cell

# A float that was computed and never rounded is trusted to this many digits, and this many decimals.
_FLOAT_DIGITS, _FLOAT_DECIMALS = 11, 13
_SINGLE_DIGITS = 6
# Four different numbers in a row end in a zero once in 10,000 times; fewer places are the likelier cause.
_LONGEST_PADDED_RUN = 3
_ENOUGH_TO_OUTVOTE = 8


class Digits(NamedTuple):
    """The number `whole` times 10 to the power `last`."""

    whole: int
    last: int
    length: int
    """Its digits from the first that is not 0."""
    zeros: int
    """Those in which it ends."""

    @classmethod
    def of(cls, number: str) -> "Digits":
        mantissa, _, exponent = number.partition("e")
        before, _, decimals = mantissa.partition(".")
        digits = (before + decimals).lstrip("-0")
        zeros = len(digits) - len(digits.rstrip("0"))
        return cls(int(before + decimals), int(exponent or 0) - len(decimals), len(digits), zeros)

    def without(self, zeros: int) -> "Digits":
        cut = zeros if self.whole else 0
        return Digits(self.whole // 10**zeros, self.last + zeros, self.length - cut, self.zeros - cut)


def last_places(cells: Sequence[Cell], numbers: Sequence[Digits]) -> tuple[list[int], str]:
    """The exponent of each number's unit, and the column's precision in words.

    A column has so many decimals, or so many significant figures, or whichever of the two is fewer.
    """
    for kind, digits, test in (
        (" of single precision", _SINGLE_DIGITS, _single),
        ("", _FLOAT_DIGITS, _unrounded),
    ):
        if test(cells, numbers):
            places = [max(n.last + n.length - digits, -_FLOAT_DECIMALS) for n in numbers]
            return places, f"unrounded floats{kind}, judged to {digits} significant figures"
    numbers = _without_filler(numbers)
    if len({n.last for n in numbers}) == 1 and numbers[0].last < 0:
        return [numbers[0].last] * len(numbers), _in_words(numbers, [numbers[0].last] * len(numbers))
    places = _of_round_integers(numbers) or _padded(numbers)
    places = [
        n.last if cell.precision == "format" else p for cell, n, p in zip(cells, numbers, places, strict=True)
    ]
    return places, _in_words(numbers, places)


def _single(cells: Sequence[Cell], numbers: Sequence[Digits]) -> bool:
    """Whether the numbers are floats of 24 bits with more digits than those hold. By chance, 1 in 3
    would be."""
    told = 0
    for cell, n in zip(cells, numbers, strict=True):
        if abs(n.whole) > 3 << 24 and abs(n.last + n.length) < 30:
            value = float(cell.number or 0)
            if abs(struct.unpack("f", struct.pack("f", value))[0] - value) > 0.501 * 10.0**n.last:
                return False
            told += 1
    # They are written with at most 9 digits, or else in full as the doubles that they were turned into.
    longest = max((n.length for n in numbers), default=0)
    return told >= _ENOUGH_TO_OUTVOTE // 2 + 1 and (longest <= 9 or longest >= 15)


def _unrounded(cells: Sequence[Cell], numbers: Sequence[Digits]) -> bool:
    lengths = [n.length for n in numbers if n.length > 1]
    if any(cell.precision == "format" for cell in cells) or not lengths or max(lengths) > 17:
        return False
    if any(cell.precision == "float" for cell in cells):
        return 2 * sum(length >= 14 for length in lengths) > len(lengths)
    # The shortest decimal of a float has 15 to 17 digits, as it happens, and never ends in a zero.
    ragged = len({n.last for n in numbers if n.length > 14}) > 1 and len({n for n in lengths if n > 14}) > 1
    kept = any(n.zeros and n.last < -1 for n in numbers)
    return ragged and not kept and 4 * sum(length >= 15 for length in lengths) > 3 * len(lengths)


def _without_filler(numbers: Sequence[Digits]) -> Sequence[Digits]:
    """Decimal zeros in which every number ends were added after rounding, as when 98997 becomes 98997.0."""
    telling = {n for n in numbers if n.last < 0 and n.length - n.zeros > 1}
    if len(telling) <= _LONGEST_PADDED_RUN or not all(n.zeros for n in telling):
        return numbers
    filler = min(min(n.zeros, -n.last) for n in telling)
    cuts = (max(0, min(filler, n.zeros if n.whole else filler, -n.last)) for n in numbers)
    return [n.without(cut) for n, cut in zip(numbers, cuts, strict=True)]


def _of_round_integers(numbers: Sequence[Digits]) -> list[int] | None:
    """Significant figures that end before the decimal point, as in 123400."""
    figures = _all_but_one([n.length - n.zeros for n in numbers if n.whole])
    longer = {n for n in numbers if n.last == 0 and n.length > figures}
    if len(longer) <= _LONGEST_PADDED_RUN or figures < 2:
        return None
    finest = _padded(numbers)
    return [
        max(place, min(n.length - figures, n.zeros)) if n.last == 0 and n.length > figures else place
        for n, place in zip(numbers, finest, strict=True)
    ]


def _padded(numbers: Sequence[Digits]) -> list[int]:
    finest = -_all_but_one([-n.last for n in numbers])
    figures = _all_but_one([n.length for n in numbers])
    wanted = [min(n.last, max(finest, n.last + n.length - figures) if n.whole else finest) for n in numbers]
    # A column that shows trailing zeros has dropped none, unless a lone number is short.
    keeps_zeros = len({n for n in numbers if n.zeros and n.last < 0 and (n.last < -1 or finest == -1)}) > 0
    longest = 1 if keeps_zeros else _LONGEST_PADDED_RUN
    places: list[int] = []
    for short, group in groupby(zip(numbers, wanted, strict=True), lambda pair: pair[1] < pair[0].last):
        run = list(group)
        # Zero, one and the like are typed short in any column.
        distinct = {n for n, _ in run if n.length - n.zeros > 1}
        at_end = len(places) + len(run) == len(numbers)
        as_typed = short and len(distinct) > (0 if keeps_zeros and at_end else longest)
        places += [n.last if as_typed and n in distinct else place for n, place in run]
    return places


def _all_but_one(values: list[int]) -> int:
    """The greatest value, leaving out one that may be a slip."""
    ranked = sorted(values) or [0]
    return ranked[-2] if len(ranked) >= _ENOUGH_TO_OUTVOTE else ranked[-1]


def _in_words(numbers: Sequence[Digits], places: Sequence[int]) -> str:
    if not numbers:
        return ""
    place, by_place = Counter(places).most_common(1)[0]
    lengths = Counter(n.length + n.last - p for n, p in zip(numbers, places, strict=True) if n.whole)
    figures, by_figures = lengths.most_common(1)[0] if lengths else (0, 0)
    mostly = "mostly " if 10 * max(by_place, by_figures) < 9 * len(numbers) else ""
    if by_figures > by_place + 1 or place > 0:
        return f"{mostly}{figures} significant figures"
    return mostly + ("whole numbers" if place == 0 else f"{-place} decimal{'s' * (place < -1)}")
