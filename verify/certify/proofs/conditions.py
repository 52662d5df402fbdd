"""The conditions of an inequality on a table or a formula, checked year by year."""

from itertools import pairwise

from flint import arb

from references.errors import InputError
from verify.certify.enclosure import ball, log_ball
from verify.certify.proofs.cohorts import year_of
from verify.certify.proofs.forms import Unbounded
from verify.certify.proofs.stretches import FormulaYear, force_series
from verify.recheck import wording
from verify.recheck.claims import Claim
from verify.recheck.mortality import Piece, Rate, Stretch, Year


def require_years(claim: Claim) -> None:
    """Refuse a claim that has a year which cannot be enclosed or breaks a condition, and name the ages."""
    assert claim.mortality
    ranges, longest = claim.ranges, int(claim.ranges["term"][1]) if "term" in claim.ranges else None
    delta = ball(ranges["delta"][0]) if "delta" in ranges else log_ball(1 + ranges["interest"][0])
    if "interest" in claim.conditions and not delta > 0:
        raise InputError(f"{claim.kind} needs that {wording.CONDITIONS['interest']}")
    steps: dict[tuple[int, Year | None, Year], None] = {}
    for entry in range(int(ranges["age"][0]), int(ranges["age"][1]) + 1):
        years = claim.mortality.life(entry)[:longest]
        steps |= dict.fromkeys(zip(range(entry, entry + len(years)), [None, *years], years, strict=False))
    for age, _, year in steps:
        try:
            if isinstance(year, Stretch):
                year_of(year, 0)
        except Unbounded:
            raise InputError(
                f"the force of mortality has no bound that a proof can use at age {age}"
            ) from None
    yearly = claim.is_yearly
    tests = {
        "rising": lambda before, year: _rates_rise(before, year) if yearly else _force_rises(before, year),
        "falling": lambda _, year: year_of(year, 0).p < delta.exp() if yearly else _least(year) + delta > 0,
        "mortal": lambda _, year: (
            isinstance(year, Rate) or (year_of(year, 0).p <= 1 if yearly else _least(year) >= 0)
        ),
    }
    for name in filter(tests.__contains__, claim.conditions):
        if ages := sorted({age for age, before, year in steps if not tests[name](before, year)}):
            is_table = isinstance(year, Rate)
            hint = "; --between constant-force may help" * (name == "rising" and is_table and not yearly)
            raise InputError(
                f"{claim.kind} needs that {wording.YEAR_BY_YEAR[name][yearly]}; that is not "
                f"{'so' if is_table else 'shown'} at {wording.ages_in_words(ages)}{hint}"
            )


def _forces(year: Stretch) -> list[tuple[arb, arb]]:
    enclosed = year_of(year, 0)
    assert isinstance(enclosed, FormulaYear)
    return enclosed.forces


def _least(year: Year) -> arb:
    if isinstance(year, Stretch):
        return min(force.lower() for force, _ in _forces(year))
    return -log_ball(1 - year.q) if year.between == "constant-force" else ball(year.q)


def _rates_rise(before: Year | None, year: Year) -> bool:
    if isinstance(before, Rate) and isinstance(year, Rate):
        return before.q <= year.q
    return before is None or bool(year_of(year, 0).p <= year_of(before, 0).p)


def _force_rises(before: Year | None, year: Year) -> bool:
    """From the end of the year before to the end of this one."""
    if isinstance(year, Stretch):
        pieces = (before.pieces[-1:] if isinstance(before, Stretch) else ()) + year.pieces
        return all(slope >= 0 for _, slope in _forces(year)) and all(_steps_up(*p) for p in pairwise(pieces))
    if year.between == "balducci" and year.q:
        return False
    if not isinstance(before, Rate):
        return True
    if before.between == "udd":
        return before.q / (1 - before.q) <= year.q
    if before.between == "constant-force" and year.is_last:
        return bool(_least(before) < 1)
    return before.q <= year.q


def _steps_up(first: Piece, second: Piece) -> bool:
    def at_join(piece: Piece) -> arb:
        return force_series(piece.force, ball(second.start), 1)[0]

    return first.force == second.force or bool(at_join(first) <= at_join(second))
