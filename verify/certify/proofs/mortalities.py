"""From a basis to the mortality that a certificate holds: just the years that the claim looks at."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import arb, ctx
from mpmath import mp

from references.basis import Basis
from references.errors import InputError
from references.laws.base import Law
from references.laws.classical import DeMoivre
from references.laws.derived import Shifted
from references.laws.table import LifeTable
from verify.certify.laws import force_at, least_force
from verify.certify.proofs.force_texts import force_text
from verify.certify.proofs.forms import fraction_of
from verify.recheck.mortality import MAX_END, MAX_RATE_LENGTH, Formula, Mortality, Piece, Table, clipped
from verify.recheck.numbers import written

# A law without end is followed until payments are worth less than this. The rest is bounded, not dropped.
_NEGLIGIBLE = 1e-18


@dataclass(frozen=True)
class Reach:
    """How far a claim looks."""

    ages: range
    years: int | None
    """After entry; None for life."""
    looks_back: bool
    """Whether the year before entry is of use."""
    least_delta: float
    order: int
    """Payments grow at most like this power of time."""


def mortality_of(basis: Basis, reach: Reach, between_is_open: bool) -> Mortality:
    lives = {age: basis.for_life_aged(Fraction(age)).law for age in reach.ages}
    for age, law in lives.items():
        law.require_alive(Fraction(age))
        if law.last_age is not None and not law.dies_out and age + 1 > law.last_age:
            raise InputError(f"the mortality stops at age {written(law.last_age)}; age must be a year lower")
    is_select, youngest = basis.select is not None, reach.ages[0]
    first = youngest - (reach.looks_back and not is_select and lives[youngest].first_age <= youngest - 1)
    tables = {age: table for age, law in lives.items() if (table := _as_table(law))}
    if tables:
        between = "any" if between_is_open else tables[youngest].assumption
        return _table(tables, first, reach.years, between, is_select)
    return _formula(lives, first, reach, is_select)


def _as_table(law: Law) -> LifeTable | None:
    """The law as rates, if they say all."""
    if isinstance(law, DeMoivre) and law.omega.denominator == 1:
        return LifeTable(l=range(int(law.omega), -1, -1))
    if isinstance(law, Shifted) and law.shift.denominator == 1 and (table := _as_table(law.law)):
        start = table.start - int(law.shift)
        return LifeTable(table.q[max(-start, 0) :], start=max(start, 0), assumption=table.assumption)
    return law if isinstance(law, LifeTable) else None


def _table(
    lives: dict[int, LifeTable], first: int, years: int | None, between: str, is_select: bool
) -> Table:
    end = MAX_END if years is None else max(lives) + years
    rates = {age: dict(enumerate(table.q[: end - table.start], table.start)) for age, table in lives.items()}
    # At each age the longest life gives the common rate; of equally long ones the youngest, as least select.
    common: dict[int, Fraction] = {}
    for age in sorted(lives, key=lambda age: (max(rates[age]), -age)):
        common |= rates[age]
    q = tuple(common[age] for age in range(first, max(common) + 1))
    select = {}
    for age in lives if is_select else ():
        last = max((y for y, rate in rates[age].items() if y >= age and rate != common[y]), default=age - 1)
        select[age] = tuple(rates[age][y] for y in range(age, last + 1))
    if any(rate.denominator > 10 ** (MAX_RATE_LENGTH // 2 - 1) for rate in q):
        raise InputError("the rates have too many digits for a certificate; round the table or the scale")
    table = Table(first, q, between, select)
    for age in lives:
        if table.rates(age) != tuple(rate for y, rate in rates[age].items() if y >= age):
            raise InputError(f"the rates for age {age} stop before those of other ages; leave that age out")
    return table


def _formula(lives: dict[int, Law], first: int, reach: Reach, is_select: bool) -> Formula:
    oldest, youngest = max(lives), min(lives)
    law, tail = lives[oldest], None
    if reach.years is not None:
        end = Fraction(oldest + reach.years)
    elif law.last_age is not None:
        end = law.last_age
    else:
        end, tail = _tail(law, oldest, reach)
    dies_out = law.dies_out and law.last_age is not None and end >= law.last_age
    if law.last_age is not None and end >= law.last_age:
        end = law.last_age if dies_out else Fraction(math.floor(law.last_age))
    pieces, select = _pieces(lives[youngest], Fraction(first), end), {}
    for age in lives if is_select else ():
        own = _pieces(lives[age], Fraction(age), end)
        differing = [p.end for p in own if clipped(pieces, p.start, p.end) != (p,)]
        select[age] = clipped(own, Fraction(age), max(differing, default=Fraction(age)))
    return Formula(pieces, dies_out, tail, select)


def _pieces(law: Law, start: Fraction, end: Fraction) -> tuple[Piece, ...]:
    ages = [start, *(age for age in law.joins() if start < age < end), end]
    return tuple(Piece(low, high, force_text(law, low, "x")) for low, high in pairwise(ages))


def _tail(law: Law, age: int, reach: Reach) -> tuple[Fraction, Fraction]:
    """A whole age past which little is left, and a proved least force from there on."""
    with mp.workdps(15), ctx.workprec(64):
        hazard = law.hazard_from(Fraction(age))
        for t in range(1, MAX_END - age):
            left = (reach.order + 1) * math.log(t + 1) - reach.least_delta * t - hazard(Fraction(t))
            if left < math.log(_NEGLIGIBLE):
                force_at(law, Fraction(age + t))  # loads the module that knows this law's least force
                force = least_force(law, Fraction(age + t))
                if force is not None and force + reach.least_delta > arb("0.001"):
                    least = Fraction(math.floor(fraction_of(force.lower()) * 10**4), 10**4)
                    return Fraction(age + t), least
    raise InputError(
        f"at the lowest rate of interest, payments past age {written(MAX_END)} still count under this law; "
        "give a term"
    )
