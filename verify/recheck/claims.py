"""What a certificate may claim. This is the format, which the prover uses too; nothing is computed here."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from verify.recheck.kinds import INEQUALITIES, KINDS, OTHER_AGES, WEIGHTS

FORMAT_VERSION = 1
MAX_BOXES = 20_000
MAX_LEVEL = 3
MAX_DEGREE = 3
MAX_NUMBER_LENGTH = 1_000
MAX_INPUT_DIGITS = 100

Point: TypeAlias = Mapping[str, Fraction]
Ranges: TypeAlias = Mapping[str, tuple[Fraction, Fraction]]
Status: TypeAlias = Literal["proved", "refuted", "undecided"]


class Malformed(ValueError):
    """A claim or a certificate cannot be read. The message is one line that names the cause."""


# A group holds the spellings of one input, each with its limits. They are excluded, but for age 0.
Group: TypeAlias = Mapping[str, tuple[Fraction | int, Fraction | int]]
_HUGE, _RATE = 10**6, (Fraction(-9, 10), 10)
AGES = ("age", *OTHER_AGES)
CONSTANTS: tuple[Group, ...] = (
    {"A": (-100, 100), "s": (0, 100), "log10_s": (-100, 100)},
    {"B": (0, _HUGE), "g": (0, 1), "log10_B": (-300, 6), "log10_g": (-_HUGE, 0), "log10_h": (-300, 6)},
    {"c": (1, 10), "log10_c": (0, 1)},
)
_GROUPS: tuple[Group, ...] = (
    *({name: (0, 500)} for name in AGES),
    *({name: (0, _HUGE)} for name in WEIGHTS),
    {"term": (0, 500)},
    {"interest": _RATE, "delta": (-3, 3)},
    {"new_interest": _RATE},
    *CONSTANTS,
)
_ALWAYS = dict.fromkeys(("age", "interest", "A", "B", "c"), "required")
LIMITS = {name: limits for group in _GROUPS for name, limits in group.items()}


@dataclass(frozen=True)
class Claim:
    """What is bounded, and over which ranges. It cannot be made unless it is well formed."""

    kind: str
    """A key of `KINDS`: an approximation, or the id of an inequality."""
    options: Mapping[str, Any]
    ranges: Ranges
    """Both ends of every input; they are equal for a fixed one. No `term` means for life."""
    relative: bool = False

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise Malformed(f"no claim is called {shown(self.kind)}")
        self._require_options()
        self._require_ranges()
        self._require_inputs()
        self._require_sense()
        self._require_lives()

    @property
    def is_inequality(self) -> bool:
        return self.kind in INEQUALITIES

    @property
    def is_yearly(self) -> bool:
        """Whether a yearly annuity enters, which is a step function of its term."""
        return KINDS[self.kind].yearly or self.options.get("frequency") == 1

    @property
    def period(self) -> Fraction:
        """The time between two payments; 0 for continuous payment."""
        frequency = self.options.get("frequency", 1)
        return Fraction(0) if frequency == "inf" else Fraction(1, frequency)

    @property
    def conditions(self) -> tuple[str, ...]:
        expansion = self.options.get("expansion", "series")
        return KINDS[self.kind].conditions if expansion.endswith("series") else ("stieltjes",)

    @property
    def splits(self) -> list[int]:
        """The k of an inequality, or the k1, k2, ... of a chain."""
        split = self.options.get("split", [])
        return split if isinstance(split, list) else [split]

    def is_whole(self, name: str) -> bool:
        """Whether the range of that name holds whole numbers only."""
        return name == "term" and self.is_yearly

    def _require_options(self) -> None:
        allowed = KINDS[self.kind].options
        for name in self.options:
            if name not in allowed:
                raise Malformed(
                    f"{self.kind} takes no {shown(name)}; it takes {', '.join(allowed) or 'none'}"
                )
        for name, option in allowed.items():
            if not option.admits(value := self.options.get(name)):
                raise Malformed(f"{name} must be {option} for {self.kind}, not {shown(value)}")
        if self.relative and self.is_inequality:
            raise Malformed("an inequality is always measured by the ratio of its sides; leave out relative")

    def _require_ranges(self) -> None:
        for name, (low, high) in self.ranges.items():
            if name not in LIMITS:
                raise Malformed(f"a claim has no input called {shown(name)}")
            least, most = LIMITS[name]
            if not (least < low or (name in AGES and low == 0)) or not low <= high < most:
                span = (
                    f"from 0 to below {most}" if name in AGES else f"above {written(least)} and below {most}"
                )
                raise Malformed(f"{name} must run from low to high, {span}, for a proof")
            if max(low.denominator, high.denominator) > 10**MAX_INPUT_DIGITS:
                raise Malformed(f"{name} may have at most {MAX_INPUT_DIGITS} decimal places")
            if self.is_whole(name) and (low.denominator, high.denominator) != (1, 1):
                raise Malformed(f"term must be whole years for {self.kind}, which rests on a yearly annuity")

    def _require_inputs(self) -> None:
        rules = {**_ALWAYS, **KINDS[self.kind].inputs}
        for group in _GROUPS:
            name, count = next(iter(group)), len(group.keys() & self.ranges.keys())
            if count and name not in rules:
                raise Malformed(f"{self.kind} takes no {name}")
            if count > 1 or (not count and rules.get(name) == "required"):
                owner = "the law" if group in CONSTANTS else self.kind
                raise Malformed(f"{owner} needs {'exactly one of ' * (len(group) > 1)}{', '.join(group)}")

    def _require_sense(self) -> None:
        options, fixed = self.options, {name: low for name, (low, high) in self.ranges.items() if low == high}
        no_interest = fixed.get("interest") == 0 or fixed.get("delta") == 0
        gompertz = fixed.get("A") == 0 or fixed.get("s") == 1 or fixed.get("log10_s") == 0
        if options.get("force") == "estimated" and options["terms"] == 2:
            raise Malformed("with 2 terms no force of mortality enters, so it cannot be estimated")
        if options.get("force") == "estimated" and self.ranges["age"][0] < 1:
            raise Malformed("age must be at least 1, for the estimated force needs the year before")
        if sum(self.splits) > (most := options.get("order", 0) + (self.kind == "rufener1953.60")):
            total = " in sum" * (len(self.splits) > 1)
            raise Malformed(f"split must be at most {most}{total} at order {options['order']}")
        if self.kind == "euler" and not self.period and options["terms"] <= options["order"]:
            raise Malformed("terms must exceed order where the continuous annuity is approximated")
        if options.get("expansion") == "schloemilch-series" and not (no_interest and gompertz):
            raise Malformed("Schloemilch's series holds only under Gompertz's law without interest")
        if KINDS[self.kind].interest == "zero" and not no_interest:
            raise Malformed(f"{self.kind} concerns the expectation of life, so interest must be 0")
        if self.kind == "iff1959.deviation-sign" and self.ranges["term"][0] < 2:
            raise Malformed(f"term must be at least 2 for {self.kind}: at 1 the two sides are equal")

    def _require_lives(self) -> None:
        ages = [self.ranges[name] for name in AGES if name in self.ranges]
        if len(ages) > 1 and max(low for low, _ in ages) <= min(high for _, high in ages):
            raise Malformed("no age may lie in the ranges of all lives: there the two sides are equal")
        for age, weight in zip(OTHER_AGES, WEIGHTS, strict=True):
            if weight in KINDS[self.kind].inputs and (age in self.ranges) != (weight in self.ranges):
                raise Malformed(f"{self.kind} needs one weight for each life after the first")


def closeness(claim: Claim, attained: Fraction) -> Fraction:
    """What the 1% between `bound` and `attained` is 1% of: for an inequality, its ratio and its margin."""
    return min(abs(attained), abs(1 - attained)) if claim.is_inequality else attained


def status_of(
    claim: Claim, bound: Fraction | None, attained: Fraction | None, tolerance: Fraction | None
) -> Status:
    """The status that a proved `bound` and a proved `attained` justify. None: there is no such number."""
    if tolerance is not None:
        if attained is not None and attained > tolerance:
            return "refuted"
        return "proved" if bound is not None and bound <= tolerance else "undecided"
    if attained is not None and claim.is_inequality and attained >= 1:
        return "refuted"
    if bound is None or attained is None:
        return "undecided"
    return "proved" if 100 * (bound - attained) <= closeness(claim, attained) else "undecided"


def halves(claim: Claim, ranges: Ranges, name: str) -> tuple[Ranges, Ranges]:
    """The two boxes that result from cutting one range in the middle."""
    low, high = ranges[name]
    middle = Fraction((low + high) // 2) if claim.is_whole(name) else (low + high) / 2
    return {**ranges, name: (low, middle)}, {**ranges, name: (middle + claim.is_whole(name), high)}


def written(value: Fraction | int) -> str:
    """A number as a certificate holds it: a decimal where there is one, else a fraction.

    >>> written(Fraction(27, 10**7)), written(Fraction(5, 12)), written(100)
    ('2.7e-6', '5/12', '100')
    """
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1 or not scaled:
        return str(value)
    # Decimal, for Python refuses to write a very long int.
    sign, digits, _ = Decimal(scaled.numerator).as_tuple()
    kept = "".join(map(str, digits)).rstrip("0")
    decimal = Decimal((sign, digits[: len(kept)], len(digits) - len(kept) - places))
    return format(decimal, "f" if -5 < decimal.adjusted() < 12 else "e")


_NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?([eE][-+]?0*[0-3]?[0-9]{1,2})?)")


def number(text: Any, name: str) -> Fraction:
    """The number that `written` wrote."""
    if type(text) not in (str, int) or len(str(text)) > MAX_NUMBER_LENGTH or not _NUMBER.fullmatch(str(text)):
        raise Malformed(f"{name} must be a number such as 0.05, 2.7e-6 or 5/12, not {shown(text)}")
    return Fraction(text)


def shown(value: Any) -> str:
    """Untrusted data, fit for one line of a message."""
    text = ascii(value) if isinstance(value, str | int | None) else type(value).__name__
    return text if len(text) <= 40 else text[:37] + "..."
