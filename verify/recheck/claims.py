"""What a certificate may claim. This is the format, which the prover uses too; nothing is computed here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from verify.recheck.kinds import INEQUALITIES, KINDS, ON_ANY_MORTALITY, OTHER_AGES, WEIGHTS
from verify.recheck.mortality import Mortality, Table
from verify.recheck.numbers import Malformed, shown, written

FORMAT_VERSIONS = (1, 2)
MAX_PAYMENTS_A_YEAR = 366
MAX_BOXES = 20_000
MAX_LEVEL = 3
MAX_DEGREE = 3
MAX_INPUT_DIGITS = 100

Point: TypeAlias = Mapping[str, Fraction]
Ranges: TypeAlias = Mapping[str, tuple[Fraction, Fraction]]
Status: TypeAlias = Literal["proved", "refuted", "undecided"]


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
    mortality: Mortality | None = None
    """A table or a formula, on which ages and terms are whole. None: Makeham's constants are in `ranges`."""

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise Malformed(f"no claim is called {shown(self.kind)}")
        self._require_offered()
        self._require_options()
        self._require_ranges()
        self._require_inputs()
        self._require_sense()
        self._require_lives()
        if self.mortality:
            self._require_years(self.mortality)

    @property
    def format_version(self) -> int:
        """The oldest version of the format that can hold the claim."""
        return 2 if self.mortality else 1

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
        if self.mortality:
            return ON_ANY_MORTALITY[self.kind]
        expansion = self.options.get("expansion", "series")
        return KINDS[self.kind].conditions if expansion.endswith("series") else ("stieltjes",)

    @property
    def splits(self) -> list[int]:
        """The k of an inequality, or the k1, k2, ... of a chain."""
        split = self.options.get("split", [])
        return split if isinstance(split, list) else [split]

    def is_whole(self, name: str) -> bool:
        """Whether the range of that name holds whole numbers only."""
        return self.is_listed(name) or (name == "term" and self.is_yearly)

    def is_listed(self, name: str) -> bool:
        """Whether the whole numbers of that range are tried one by one."""
        return self.mortality is not None and name in ("age", "term")

    @property
    def uses_force(self) -> bool:
        """Whether Woolhouse's third term enters."""
        return self.kind in ("woolhouse", "between-ages") and self.options["terms"] == 3

    @property
    def estimates_force(self) -> bool:
        return self.uses_force and self.options.get("force") != "exact"

    def _require_offered(self) -> None:
        if self.kind == "between-ages" and not isinstance(self.mortality, Table):
            raise Malformed("between-ages needs a life table: a law leaves nothing open between whole ages")
        if self.mortality and self.kind not in ON_ANY_MORTALITY:
            raise Malformed(f"{self.kind} is offered for the plain laws of Makeham and Gompertz only")
        if isinstance(self.mortality, Table) and (self.mortality.between == "any") != (
            self.kind == "between-ages"
        ):
            raise Malformed("between-ages, and no other claim, leaves survival between whole ages open")

    def _require_years(self, mortality: Mortality) -> None:
        """Every year that the claim looks at must be there."""
        if self.period and self.period.denominator > MAX_PAYMENTS_A_YEAR:
            raise Malformed(f"frequency must be at most {MAX_PAYMENTS_A_YEAR}, or inf, on this mortality")
        (youngest, oldest), terms = self.ranges["age"], self.ranges.get("term")
        for age in range(int(youngest), int(oldest) + 1):
            years = mortality.life(age)
            end, closed = age + len(years), years[-1].is_last
            if not closed and (len(years) < terms[1] + self.uses_force if terms else mortality.tail is None):
                raise Malformed(
                    f"the mortality stops at age {end} with people alive, and the claim needs more at age "
                    f"{age}; give a shorter term, or close a table with --close-at AGE"
                )
            if closed and len(years) == 1 and self.is_inequality and self.is_yearly:
                raise Malformed(f"age must be below {age}: with one payment left, the two sides can be equal")
            ends_in_last = len(years) == 1 or (terms and terms[0] <= len(years) - 1 <= terms[1])
            if self.estimates_force and (mortality.year_before(age) is None or (closed and ends_in_last)):
                raise Malformed(
                    f"at age {age}, the estimated force needs survivors a year before and a year after the "
                    "start and the end of the term; use two terms, or other ages"
                )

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
            if self.is_listed(name) and (low.denominator, high.denominator) != (1, 1):
                raise Malformed(f"{name} must be whole years, except under Makeham's plain law")
            if self.is_whole(name) and (low.denominator, high.denominator) != (1, 1):
                raise Malformed(f"term must be whole years for {self.kind}, which rests on a yearly annuity")

    def _require_inputs(self) -> None:
        always = ("age", "interest") if self.mortality else ("age", "interest", "A", "B", "c")
        rules = {**dict.fromkeys(always, "required"), **KINDS[self.kind].inputs}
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
        if options.get("approximation") == "udd" and options["terms"] == 3:
            raise Malformed("terms belongs to Woolhouse's formula, not to udd")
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
    if claim.kind == "between-ages":
        return "proved"
    return "proved" if 100 * (bound - attained) <= closeness(claim, attained) else "undecided"


def halves(claim: Claim, ranges: Ranges, name: str) -> tuple[Ranges, Ranges]:
    """The two boxes that result from cutting one range in the middle."""
    low, high = ranges[name]
    middle = Fraction((low + high) // 2) if claim.is_whole(name) else (low + high) / 2
    return {**ranges, name: (low, middle)}, {**ranges, name: (middle + claim.is_whole(name), high)}
