"""A quantity for each policy: in Arb for one, and in floats for many."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from references.basis import Basis
from references.errors import InputError, PrecisionError
from verify.audit.cells.coordinates import rates_in
from verify.audit.policies.portfolio import Floats, Indices, Portfolio, as_written
from verify.audit.policies.sexes import laws_by_sex
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation, on_basis
from verify.quantities.columns.methods import EXACT, METHODS

NO_INTEREST = "no rate of interest is given; use --interest"
MOST_VALUATIONS = 100_000
"""In Arb for one column, at whole ages, which share their sums."""
COST_OF_A_REAL_AGE = 50
"""In valuations at whole ages."""

_FOR_LIFE = {"endowment_assurance": "assurance", "term_premium": "premium", "term_reserve": "reserve"}
_TWINS: dict[str, tuple[str, dict[str, str]]] = {
    "annuity_due": ("annuity", {}),
    "annuity_immediate": ("annuity", {"timing": "arrears"}),
    "assurance": ("assurance", {}),
    "endowment_assurance": ("endowment_assurance", {}),
    "pure_endowment": ("pure_endowment", {}),
    "premium": ("premium", {}),
    "term_premium": ("premium", {"contract": "term"}),
    "reserve": ("reserve", {}),
    "term_reserve": ("reserve", {"contract": "term"}),
}


class Meaning(NamedTuple):
    """A quantity, and how a policy's columns go into it."""

    column: Column
    is_attained: bool = False
    """Whether the age at entry is the row's age less its duration."""
    at_entry: bool = False
    """Whether it is the value at entry, and not after the duration."""
    for_life: bool = False
    """Whether the row's term plays no part."""
    times_amount: bool = False
    method: str | None = None

    @property
    def title(self) -> str:
        parts = {
            self.column.title: True,
            "for life": self.for_life,
            "without regard to the duration": self.at_entry and not self.is_attained,
            "at entry": self.at_entry and self.is_attained,
            "with the age as that now attained": self.is_attained,
            "times the sum assured": self.times_amount,
            f"by {METHODS[self.method].title}" if self.method else "": self.method,
        }
        return ", ".join(text for text, applies in parts.items() if applies)


class Values:
    """For use at one Arb precision."""

    def __init__(self, policies: Portfolio) -> None:
        self.policies, spec = policies, policies.spec
        titled = rates_in(policies.raw.title)
        self.rate = spec.rate if spec.rate is not None or len(titled) != 1 else titled[0]
        self.by_sex = laws_by_sex(spec.law_choices, policies.sexes)
        laws = [self.by_sex.get(sex) if self.by_sex else spec.law_choices for sex in policies.sexes]
        self.bases = [Basis(law.chosen.law, self.rate, select=spec.select) if law else None for law in laws]
        self.is_fast = False
        """Whether the fast path has been used."""
        ages = policies.age[~np.any(list(policies.faults.values()), axis=0)]
        self.cost = 1 if (ages % 1 == 0).all() else COST_OF_A_REAL_AGE
        self._span = as_written(ages.min(initial=1e3)), math.ceil(ages.max(initial=0))
        self._valuations: dict[Basis, Valuation] = {}
        self._known: dict[tuple[Any, ...], arb] = {}

    def exact(self, meaning: Meaning, row: int) -> arb:
        """`InputError` says why there is none."""
        value = self._per_unit(meaning, *(each[row].item() for each in self._arrays()))
        return value * ball(as_written(self.policies.amount[row])) if meaning.times_amount else value

    def floats(self, meaning: Meaning, rows: Indices) -> Floats:
        """NaN where there is none, or where it would take too long."""
        policies, found = self.policies, np.full(len(rows), math.nan)
        keys = policies.sex[rows] * len(policies.rates) + policies.rate[rows]
        for key in np.unique(keys):
            some = rows[keys == key]
            try:
                twin = self._twin(meaning, some)
            except InputError:
                continue
            found[keys == key] = self._by_arb(meaning, some) if twin is None else twin
        return found * policies.amount[rows] if meaning.times_amount else found

    def _arrays(self) -> tuple[Any, ...]:
        each = self.policies
        second = each.second_age if each.has("second_age") else each.age
        return each.sex, each.rate, each.age, each.term, each.duration, second

    def _valuation(self, sex: int, rate: int, column: Column) -> Valuation:
        basis, spec, own = self.bases[sex], self.policies.spec, self.policies.rates[rate]
        if basis is None:
            raise InputError(
                f"no name in the file of mortality is that of the sex {self.policies.sexes[sex]!r}"
            )
        if own is None and self.rate is None and column.kind.discounted:
            raise InputError(NO_INTEREST)
        if basis not in self._valuations:
            radix = spec.survivors and (spec.survivors[1] or self._span[0], spec.survivors[0])
            last = self._span[1] + (math.ceil(basis.select.period) if basis.select else 0)
            self._valuations[basis] = on_basis(basis, last, radix, METHODS.get(spec.assumption or "", EXACT))
        return self._valuations[basis].varied(interest=None if own is None else Fraction(own))

    def _per_unit(self, meaning: Meaning, *policy: Any) -> arb:
        if (found := self._known.get((meaning, policy))) is not None:
            return found
        sex, rate, age, term, duration, second = policy
        column, entry = meaning.column, as_written(age) - int(duration) * meaning.is_attained
        valuation = self._valuation(sex, rate, column).varied(method=METHODS.get(meaning.method or ""))
        term, duration = _years(meaning, term, duration)
        if self.policies.has("second_age"):
            column = replace(column, gap=round(second - age))
        if term == math.inf and column.to_age is None:
            column = replace(column, kind=KINDS[_FOR_LIFE.get(column.kind.name, column.kind.name)])
        left = None if term == math.inf else int(term)
        column = replace(column, term=left, duration=column.duration + int(duration))
        found = arb(0) if left == 0 and "annuity" in column.kind.name else valuation.value(column, entry)
        self._known[meaning, policy] = found
        return found

    def _by_arb(self, meaning: Meaning, rows: Indices) -> Floats:
        known: dict[tuple[Any, ...], float] = {}
        most = MOST_VALUATIONS * len(rows) // (self.cost * self.policies.size) + 1

        def value(policy: tuple[Any, ...]) -> float:
            if policy not in known and len(known) < most:
                try:
                    found = self._per_unit(meaning, *policy)
                    known[policy] = float(found) if found.rad() < 1e-20 else math.nan
                except (InputError, PrecisionError):
                    known[policy] = math.nan
            return known.get(policy, math.nan)

        policies = zip(*(each[rows].data for each in self._arrays()), strict=True)
        return np.fromiter(map(value, policies), float, len(rows))

    def _twin(self, meaning: Meaning, rows: Indices) -> Floats | None:
        """By `verify.fast`, if it has the quantity and the policies are many. They share one basis."""
        each, column = self.policies, meaning.column
        valuation = self._valuation(each.sex[rows[0]], each.rate[rows[0]], column)
        term, duration = _years(meaning, each.term[rows], each.duration[rows])
        is_reserve = column.kind.name.endswith("reserve")
        plain = Column(column.kind, column.term, column.frequency, select=bool(valuation.basis.select))
        if (
            column.kind.name not in _TWINS
            or replace(column, scale=0, multiple=1) != plain
            or each.has("second_age")
            or (column.frequency != 1 and (meaning.method or valuation.method is not EXACT))
            or (column.select and not is_reserve and np.any(duration))
            or each.size * self.cost < MOST_VALUATIONS // 10
        ):
            return None
        from verify import fast

        name, options = _TWINS[column.kind.name]
        given: dict[str, Any] = {
            **options,
            **({} if column.frequency == 1 else {"frequency": column.frequency}),
        }
        entry = each.age[rows] - each.duration[rows] * meaning.is_attained
        ages = (entry, duration) if is_reserve else (entry + duration,)
        self.is_fast = True
        return getattr(fast, name)(valuation.basis, *ages, term, **given) * column.factor


def _years(meaning: Meaning, term: Any, duration: Any) -> tuple[Any, Any]:
    """The term and the duration of the quantity, for floats or arrays.

    A premium is fixed at entry. A benefit is valued for what is left of its term.
    """
    column = meaning.column
    if meaning.at_entry or column.kind.name.endswith("premium"):
        duration = 0 * duration
    if column.term or meaning.for_life or column.to_age or column.kind.term in ("none", "a year"):
        return column.term or math.inf, duration
    return term if column.kind.name.endswith("reserve") else term - duration, duration
