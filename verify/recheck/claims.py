"""What a certificate may claim. This is the format, which the prover uses too; nothing is computed here."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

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


@dataclass(frozen=True)
class Option:
    default: int | str
    numbers: range = range(0)
    words: tuple[str, ...] = ()

    def admits(self, value: Any) -> bool:
        return value in self.numbers if type(value) is int else value in self.words

    def __str__(self) -> str:
        span = [f"{self.numbers[0]} to {self.numbers[-1]}"] if self.numbers else []
        return " or ".join([*([str(self.numbers[0])] if len(self.numbers) == 1 else span), *self.words])


@dataclass(frozen=True)
class Kind:
    """The options of a claim, whether it takes a term, and the names of its conditions."""

    options: Mapping[str, Option] = field(default_factory=dict)
    term: Literal["never", "optional", "required"] = "never"
    conditions: tuple[str, ...] = ()
    formula: str = ""
    """An inequality in words; r is its order, k its split and m its frequency."""
    yearly: bool = False


_FREQUENCY = {"frequency": Option(12, range(1, 100_001), ("inf",))}
_YEARLY_OR_NOT = {"frequency": Option(1, range(1, 2), ("inf",))}
_EXPANSIONS = (
    "legendre",
    "nielsen-even",
    "nielsen-odd",
    "legendre-series",
    "alternating-series",
    "schloemilch-series",
)

APPROXIMATIONS = {
    "woolhouse": Kind(
        {
            **_FREQUENCY,
            "terms": Option(3, range(2, 4)),
            "force": Option("exact", words=("exact", "estimated")),
        },
        "optional",
        yearly=True,
    ),
    "udd": Kind(_FREQUENCY, "optional", yearly=True),
    "iff": Kind(_YEARLY_OR_NOT, "required"),
    "iff-series": Kind({**_YEARLY_OR_NOT, "terms": Option(3, range(1, 21))}, "optional"),
    "euler": Kind({**_YEARLY_OR_NOT, "order": Option(0, range(10)), "terms": Option(3, range(1, 21))}),
    "fraction": Kind(
        {"expansion": Option("nielsen-even", words=_EXPANSIONS), "terms": Option(5, range(1, 101))}
    ),
}

_ORDER = {"order": Option(1, range(1, 10))}
_SPLIT = {**_ORDER, "split": Option(1, range(1, 11))}
_MONTHLY = {"frequency": Option(12, range(1, 100_001))}
_FALLING, _MORTAL, _THETA = ("falling",), ("mortal",), ("theta",)
_JENSEN = "a(0)^(r+1) / (r+1)! < a(r)"
_FRIEDLI_II = "|R| < L^4 exp(lam) (1 - e/2 + e^2/7) / (30 (1 - exp(-e))"

INEQUALITIES = {
    "rufener1953.schwarz-annuity": Kind(_ORDER, "optional", (), "a(r)^2 < (r+1)/r a(r+1) a(r-1)"),
    "rufener1953.schwarz-assurance": Kind(_ORDER, "optional", _MORTAL, "A(r)^2 < (r+1)/r A(r+1) A(r-1)"),
    "rufener1953.55": Kind(
        {"order": Option(1, range(10))}, "optional", _FALLING, "a(r)^2 < (r+2)/(r+1) a(r+1) a(r-1)"
    ),
    "rufener1953.56a": Kind(_ORDER, "optional", (), "a(r)^2 < (r+1)/r a(r+1) a(r-1)", True),
    "rufener1953.56b": Kind(_ORDER, "optional", _MORTAL, "A(r)^2 < (r+1)/r A(r+1) A(r-1)", True),
    "rufener1953.57": Kind(_SPLIT, "never", (), "a(r) < a(k-1) a(r-k)"),
    "rufener1953.58": Kind(_ORDER, "never", (), "a(r) < a(0)^(r+1)"),
    "rufener1953.59": Kind(_ORDER, "never", (), "a(r) < (a(0) ... a(r-1))^(2/r)"),
    "rufener1953.annuity-force-bound": Kind({}, "never", _FALLING, "a(0) < 1/(mu + delta)"),
    "rufener1953.60": Kind(_SPLIT, "never", _FALLING, "a(r) < a(r-k) / (mu + delta)^k"),
    "rufener1953.61": Kind(_SPLIT, "never", (), "a(r) < a(k-1) a(r-k)", True),
    "rufener1953.62": Kind(_ORDER, "never", (), "a(r) < a(0)^(r+1)", True),
    "rufener1953.63": Kind(_ORDER, "never", (), "a(r) < (a(0) ... a(r-1))^(2/r)", True),
    "rufener1953.66": Kind(_ORDER, "never", _FALLING, _JENSEN),
    "rufener1953.67": Kind(
        {"order": Option(2, range(2, 10))}, "never", _FALLING, "a(0) ... (a(0) + r-1) / r! < a(r-1)", True
    ),
    "rufener1953.68": Kind(_ORDER, "never", _FALLING, _JENSEN, True),
    "rufener1953.69a": Kind(_ORDER, "never", _FALLING, f"{_JENSEN} < a(0)^(r+1)"),
    "rufener1953.69b": Kind(_ORDER, "never", _FALLING, f"{_JENSEN} < a(0)^(r+1)", True),
    "friedli1918.II.27a": Kind({}, "never", _FALLING, "a(0) < 1/(mu + delta)"),
    "friedli1918.II.27b": Kind({}, "never", _MORTAL, "mu < A(0) / a(0)"),
    "friedli1918.II.27c": Kind({}, "never", ("mortal", "interest"), "mu/(mu + delta) < A(0)"),
    "friedli1918.II.28d": Kind({}, "required", _FALLING, "a(0) < (1 - E)/(mu + delta)"),
    "friedli1918.II.33": Kind({}, "never", _MORTAL, "a(0) < 1/mu"),
    "friedli1918.II.60d": Kind({}, "never", _FALLING, "1/(mu + delta + L) < a(0)"),
    "friedli1918.II.difference": Kind({}, "never", _FALLING, "(mu + delta) a(0) + lam L^2 a(0)^2 < 1"),
    "friedli1918.bound-I": Kind({}, "never", _THETA, "|R| < L^4 exp(lam) / (30 (1 - exp(-e)))"),
    "friedli1918.bound-II": Kind({}, "never", _THETA, f"{_FRIEDLI_II})"),
    "friedli1918.bound-III": Kind({}, "never", _THETA, "|R| < L^4 exp(lam) / (30 e)"),
    "friedli1918.bound-IIa": Kind(_MONTHLY, "never", _THETA, f"{_FRIEDLI_II} m^5)"),
    "friedli1918.bound-IIIa": Kind(_MONTHLY, "never", _THETA, "|R| < L^4 exp(lam) / (30 e m^5)"),
    "iff1959.deviation-sign": Kind({}, "required", (), "Iff's approximation < a(0)", True),
}
KINDS = {**APPROXIMATIONS, **INEQUALITIES}

_HUGE, _RATE = 10**6, (Fraction(-9, 10), 10)
# A claim has one name from each group. Each value is a pair of limits, both excluded but for age 0.
GROUPS: tuple[dict[str, tuple[Fraction | int, Fraction | int]], ...] = (
    {"age": (0, 500)},
    {"term": (0, 500)},
    {"interest": _RATE, "delta": (-3, 3)},
    {"new_interest": _RATE},
    {"A": (-100, 100), "s": (0, 100), "log10_s": (-100, 100)},
    {"B": (0, _HUGE), "g": (0, 1), "log10_B": (-300, 6), "log10_g": (-_HUGE, 0), "log10_h": (-300, 6)},
    {"c": (1, 10), "log10_c": (0, 1)},
)
LIMITS = {name: limits for group in GROUPS for name, limits in group.items()}


@dataclass(frozen=True)
class Claim:
    """What is bounded, and over which ranges. It cannot be made unless it is well formed."""

    kind: str
    """A key of `APPROXIMATIONS`, or the id of an inequality."""
    options: Mapping[str, Any]
    ranges: Ranges
    """Both ends of every input; they are equal for a fixed one. No `term` means for life."""
    relative: bool = False

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise Malformed(f"no claim is called {shown(self.kind)}")
        self._require_options()
        self._require_ranges()
        self._require_sense()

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
            if not (least < low or (name == "age" and low == 0)) or not low <= high < most:
                span = (
                    f"from 0 to below {most}" if name == "age" else f"above {written(least)} and below {most}"
                )
                raise Malformed(f"{name} must run from low to high, {span}, for a proof")
            if max(low.denominator, high.denominator) > 10**MAX_INPUT_DIGITS:
                raise Malformed(f"{name} may have at most {MAX_INPUT_DIGITS} decimal places")
            if self.is_whole(name) and (low.denominator, high.denominator) != (1, 1):
                raise Malformed(f"term must be whole years for {self.kind}, which rests on a yearly annuity")
        rules = {
            "term": KINDS[self.kind].term,
            "new_interest": "required" if self.kind == "iff-series" else "never",
        }
        for group in GROUPS:
            rule, count = rules.get(next(iter(group)), "required"), len(group.keys() & self.ranges.keys())
            if count and rule == "never":
                raise Malformed(f"{self.kind} takes no {next(iter(group))}")
            if count > 1 or (not count and rule == "required"):
                raise Malformed(f"{self.kind} needs {'exactly one of ' * (len(group) > 1)}{', '.join(group)}")

    def _require_sense(self) -> None:
        options, fixed = self.options, {name: low for name, (low, high) in self.ranges.items() if low == high}
        no_interest = fixed.get("interest") == 0 or fixed.get("delta") == 0
        gompertz = fixed.get("A") == 0 or fixed.get("s") == 1 or fixed.get("log10_s") == 0
        if options.get("force") == "estimated" and options["terms"] == 2:
            raise Malformed("with 2 terms no force of mortality enters, so it cannot be estimated")
        if options.get("force") == "estimated" and self.ranges["age"][0] < 1:
            raise Malformed("age must be at least 1, for the estimated force needs the year before")
        if "split" in options and options["split"] > (
            most := options["order"] + (self.kind == "rufener1953.60")
        ):
            raise Malformed(f"split must be at most {most} at order {options['order']}")
        if self.kind == "euler" and not self.period and options["terms"] <= options["order"]:
            raise Malformed("terms must exceed order where the continuous annuity is approximated")
        if options.get("expansion") == "schloemilch-series" and not (no_interest and gompertz):
            raise Malformed("Schloemilch's series holds only under Gompertz's law without interest")
        if self.kind == "friedli1918.II.33" and not no_interest:
            raise Malformed(f"{self.kind} concerns the expectation of life, so interest must be 0")
        if self.kind == "iff1959.deviation-sign" and self.ranges["term"][0] < 2:
            raise Malformed(f"term must be at least 2 for {self.kind}: at 1 the two sides are equal")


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
