"""What a claim bounds: at each point, the largest of a few smooth functions."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from typing import TypeAlias

from references.errors import InputError
from verify.certify.proofs import cohorts
from verify.certify.proofs.approximations import APPROXIMATIONS
from verify.certify.proofs.conditions import require_years
from verify.certify.proofs.forms import Form, Unbounded, fraction_of
from verify.certify.proofs.inequalities import CONDITIONS, RATIOS, REMAINDER_RATIOS, Values, friedli_bound
from verify.certify.proofs.lives import Life
from verify.recheck import wording
from verify.recheck.claims import Claim, Point, Ranges

Measures: TypeAlias = Callable[[Ranges, int, int], list[tuple[Point, Form]]]

FRIEDLI_BOUNDS = ("I", "II", "III")
_SERIES_WITH_POLES = ("legendre-series", "alternating-series")


def measure(claim: Claim, life: Life) -> list[Form]:
    """The error and its negative, or the ratios of an inequality's sides. The conditions must hold."""
    if not all(_holds(name, life) for name in claim.conditions):
        raise Unbounded
    if claim.is_inequality:
        return RATIOS[claim.kind](Values(claim, life))
    approximation = APPROXIMATIONS[claim.kind]
    error = approximation.error(claim, life)
    if claim.relative:
        error /= approximation.value(claim, life)
    return [error, -error]


def measures(claim: Claim, ranges: Ranges, level: int, degree: int) -> list[tuple[Point, Form]]:
    """The claim's functions on a box, each with its whole age and term if those are tried one by one."""
    if claim.mortality:
        return cohorts.measures(claim, ranges, level, degree)
    return [({}, form) for form in measure(claim, Life.over(ranges, level, degree))]


def degree_for(claim: Claim) -> int:
    """The degree of the Taylor models. With many inputs a high one costs more than it saves."""
    if claim.mortality:
        return 3
    varying = sum(low < high for low, high in claim.ranges.values())
    if claim.kind in APPROXIMATIONS:
        wanted = APPROXIMATIONS[claim.kind].degree
    else:
        # The others are ratios of nearly equal values.
        wanted = 1 if claim.kind in REMAINDER_RATIOS else 3
    return wanted if varying <= 3 else min(wanted, 2)


def _holds(condition: str, life: Life) -> bool:
    return all(form.range > 0 for form in CONDITIONS[condition](life))


def corners(ranges: Ranges) -> Iterator[Point]:
    for values in product(*(sorted(set(ends)) for ends in ranges.values())):
        yield dict(zip(ranges, values, strict=True))


def _corner_lives(claim: Claim) -> Iterator[tuple[Ranges, Life]]:
    for corner in map(wording.at, corners(claim.ranges)):
        try:
            yield corner, Life.over(corner, 0)
        except Unbounded:
            where = wording.place(corner)
            raise InputError(
                f"the force of mortality is too large for a proof, or c or g too close to 1, at {where}"
            ) from None


def require_conditions(claim: Claim) -> None:
    """Refuse a range that breaks a condition at a corner. The proof checks them again on every box."""
    if claim.mortality:
        require_years(claim)
        return
    orders: list[Fraction] = []
    for corner, life in _corner_lives(claim):
        for name in claim.conditions:
            if not _holds(name, life):
                needed, where = wording.CONDITIONS[name], wording.place(corner)
                raise InputError(f"{claim.kind} needs that {needed}; that is not so at {where}")
        theta = (life.decay / life.L).range
        orders += [fraction_of(theta.lower()), fraction_of(theta.upper())]
    pole, has_poles = max(orders) // 1, claim.options.get("expansion") in _SERIES_WITH_POLES
    if has_poles and pole >= 0 and pole >= min(orders):
        raise InputError(f"the series has a pole within the range, where (A + delta) / ln c = {pole}")


def has_friedli_bounds(claim: Claim) -> bool:
    """Whether Friedli bounds this very error. His condition is monotone in each input, so corners decide."""
    return (
        claim.kind == "woolhouse"
        and not claim.mortality
        and (claim.options["terms"], claim.options["force"]) == (3, "exact")
        and not (claim.relative or "term" in claim.ranges or claim.period == 1)
        and all(_holds("theta", life) for _, life in _corner_lives(claim))
    )


def friedli_measures(
    claim: Claim, name: str, ranges: Ranges, level: int, degree: int
) -> list[tuple[Point, Form]]:
    """Friedli's bound of the claim's error, which is his R less his R' for the same frequency."""
    life = Life.over(ranges, level, degree)
    bound = friedli_bound(life, name, Fraction(1))
    return [({}, bound + friedli_bound(life, name, claim.period) if claim.period else bound)]
