"""A policy: a kind of benefit and the premiums for it, checked once for every arithmetic."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from references.basis import Basis
from references.benefits import Claims, checked_claims
from references.contracts import Contract, Timing
from references.errors import InputError
from references.exact import Frequency, Number, exact, is_infinite, one_of, spelled, years
from references.laws.makeham import is_ageless
from references.laws.table import LifeTable

ContractName: TypeAlias = Literal["endowment", "term", "whole-life", "pure-endowment", "annuity"]


@dataclass(frozen=True)
class Cover:
    """What a kind of contract pays: 1 on death, 1 at the end of the term, 1 a year while alive."""

    on_death: bool = False
    at_maturity: bool = False
    yearly: bool = False


_COVERS = {
    "endowment": Cover(on_death=True, at_maturity=True),
    "term": Cover(on_death=True),
    "whole-life": Cover(on_death=True),
    "pure-endowment": Cover(at_maturity=True),
    "annuity": Cover(yearly=True),
}


def cover_of(contract: ContractName) -> Cover:
    return _COVERS[one_of(contract, "contract", get_args(ContractName))]


def covered(contract: ContractName, life: Contract) -> Cover:
    """The cover of a contract, refused if its name and its term contradict each other."""
    if contract == "whole-life" and life.term is not None:
        raise InputError("a whole-life contract has no term; to limit its premiums, give premium_term")
    if contract == "pure-endowment" and life.term is None:
        raise InputError("a pure endowment needs a term")
    return cover_of(contract)


@dataclass(frozen=True)
class Policy:
    """Benefits from the end of the deferral, for level premiums in advance from entry."""

    life: Contract
    cover: Cover
    claims: Claims
    premium_term: Fraction | None
    """None: for life."""

    @classmethod
    def of(
        cls,
        basis: Basis,
        age: Number,
        term: Number | None,
        contract: ContractName,
        premium_term: Number | None,
        deferral: Number,
        frequency: Frequency,
        claims: Claims,
    ) -> "Policy":
        life = Contract.of(basis, age, term, deferral, frequency)
        cover, end = covered(contract, life), life.end
        checked_claims(claims)
        life.require_premiums()
        life.require_whole_periods(life.deferral, "deferral")
        if premium_term is None:
            paying = life.deferral if cover.yearly else end
            if paying == 0:
                raise InputError("an annuity needs a deferral or a premium_term in which premiums are paid")
            return cls(life, cover, claims, paying)
        paying = None if is_infinite(premium_term) else years(premium_term, "premium_term", life.per_year)
        life.require_whole_periods(paying, "premium_term")
        if paying == 0 or (end is not None and (paying is None or paying > end)):
            limit = "" if end is None else f" and at most {spelled(end)}, when the contract ends"
            raise InputError(f"premium_term must be greater than 0{limit}; not {premium_term}")
        return cls(life, cover, claims, paying)

    @property
    def is_plain_endowment(self) -> bool:
        """Whether the reserve is 1 - a(x + t, n - t) / a(x, n)."""
        life, cover = self.life, self.cover
        pays_for_sure = cover.on_death and (cover.at_maturity or life.term is None)
        at_the_end = self.claims == "end" or life.per_year is None
        return pays_for_sure and at_the_end and not life.deferral and self.premium_term == life.term

    def is_paid_as_it_goes(self, elapsed: Fraction) -> bool:
        """Whether the premiums so far have bought just the benefits so far, so that the reserve is 0."""
        life, cover, law = self.life, self.cover, self.life.basis.law
        if life.deferral or self.premium_term != life.term or (cover.at_maturity and life.term is not None):
            return False
        if cover.yearly or not isinstance(law, LifeTable) or life.term is None:
            return cover.yearly or is_ageless(law)
        rates = set(law.q[math.floor(life.age) - law.start : math.ceil(life.age + life.term) - law.start])
        in_step = law.assumption == "constant-force" or elapsed.denominator == life.term.denominator == 1
        return in_step and len(rates) == 1 and 1 not in rates

    def premiums_left(self, elapsed: Fraction) -> Fraction | None:
        return None if self.premium_term is None else max(self.premium_term - elapsed, Fraction(0))


def require_timing(contract: ContractName, arrears: bool) -> None:
    if arrears and not cover_of(contract).yearly:
        raise InputError(f"timing belongs to an annuity, not to the contract {contract}")


def benefit_at_random(
    basis: Basis,
    age: Number,
    term: Number | None,
    contract: ContractName,
    deferral: Number,
    frequency: Frequency,
    timing: Timing,
) -> tuple[Contract, Cover, bool]:
    """The terms of `variance`, and whether they make it 0: 1 is paid sooner or later, and earns nothing."""
    life = Contract.of(basis, age, term, deferral, frequency, timing)
    cover, law = covered(contract, life), life.basis.law
    require_timing(contract, life.arrears)
    outlives = law.dies_out and life.end is not None and life.age + life.end >= exact(law.last_age)
    sure = cover.on_death and not life.deferral and (cover.at_maturity or outlives or life.end is None)
    return life, cover, sure and not (life.basis.interest or life.basis.delta)
