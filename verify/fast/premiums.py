"""Net premiums and reserves, over arrays."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from references.basis import Basis
from references.benefits import Claims, checked_claims
from references.exact import MAX_YEARS, Frequency, payments_a_year
from references.laws.makeham import is_ageless
from references.laws.table import LifeTable
from references.policies import ContractName, Cover, cover_of
from verify.fast.annuities import annuity_due
from verify.fast.arrays import Numbers, all_zero, on_payment_date, or_for_life, term_in_years, twin, years
from verify.fast.assurances import earlier_claims, level_assurance
from verify.fast.constants import Flags, Floats, delta_pair
from verify.fast.double import Double, maximum, minimum, where, zeros
from verify.fast.falling_force import Policies, levels_off
from verify.fast.life_sums import life_sum, payment_count
from verify.fast.lives import Lives, require_basis
from verify.fast.look_ups import PLAIN_RESERVE, PREMIUM, RESERVE, Request, looked_up
from verify.fast.quadrature import TOLERANCE

__all__ = ["premium", "reserve"]

# How much of a reserve's annuities may cancel. Sums are good to 2^-96, and these integrals to about 2^-80.
_LEAST_SHARE_OF_SUMS, _LEAST_SHARE_OF_INTEGRALS = 2.0**-40, 2.0**-24
_RESERVE_TOLERANCE = 2.0**-66

_TERMS = {"whole-life": (math.inf, math.inf), "pure-endowment": (0.0, MAX_YEARS)}
"""The least and the most that a term may be, where the name of the contract says so."""


def whole_term(term: Double, per_year: int | None) -> Double:
    """The term; NaN unless it is a positive whole number of periods."""
    time = on_payment_date(term_in_years(term, per_year), per_year)
    return where(time.hi > 0, time, math.nan)


def term_of(contract: ContractName, term: Double) -> Double:
    """The term; NaN where it contradicts the name of the contract."""
    least, most = _TERMS.get(contract, (0.0, math.inf))
    return where((term.hi >= least) & (term.hi <= most), term, math.nan)


def _between(since: Double, until: Double) -> Double:
    """until - since, and 0 where only rounding tells them apart, as in 1/12 + 4/12 and 5/12."""
    gap = until - since
    return where((since == until) | (np.abs(gap.hi) < 2.0**-90 * since.hi), 0.0, gap)


@dataclass(frozen=True)
class _Book:
    """Policies of one kind, as flat arrays of one length. A bad one has NaN for its `end`."""

    lives: Lives
    cover: Cover
    claims: Claims
    per_year: int | None
    wait: Double
    end: Double
    paying: Double
    """The term of the premiums."""

    @classmethod
    def of(
        cls, lives: Lives, contract: ContractName, claims: Claims, per_year: int | None, *times: Double
    ) -> "_Book":
        """The times are the term, the deferral and, if it was given, the term of the premiums."""
        cover, wait = cover_of(contract), on_payment_date(years(times[1], "deferral", per_year), per_year)
        end = wait + term_of(contract, whole_term(times[0], per_year))
        paying = whole_term(times[2], per_year) if times[2:] else wait if cover.yearly else end
        good = (paying.hi > 0) & (_between(paying, end).hi >= 0)
        return cls(lives, cover, claims, per_year, wait, where(good, end, math.nan), paying)

    def __getitem__(self, chosen: Flags) -> "_Book":
        times = (time[chosen] for time in (self.wait, self.end, self.paying))
        return _Book(self.lives[chosen], self.cover, self.claims, self.per_year, *times)

    def benefits(self, since: Double, until: Double | None = None, tolerance: float = TOLERANCE) -> Double:
        """The value at `since` of the benefits from then on; or of those before `until`, without maturity."""
        lives, start = self.lives.after(since), maximum(since, self.wait)
        wait, length = (
            _between(since, start),
            maximum(_between(start, self.end if until is None else until), 0.0),
        )
        value = length * 0.0 if until is not None else zeros(lives.shape)
        if self.cover.yearly:
            value = lives.value_of(annuity_due(lives.after(wait), length, self.per_year, tolerance), wait)
        if self.cover.on_death:
            claims = level_assurance(lives.after(wait), length, self.per_year, self.claims, 1, tolerance)
            value = lives.value_of(claims, wait)
        if self.cover.at_maturity and until is None:
            value += where(self.end.hi == math.inf, 0.0, lives.discounted_survival(_between(since, self.end)))
        return where(np.isnan(length.hi), math.nan, value)

    def premium(self) -> Double:
        return self.benefits(zeros(self.wait.shape)) / annuity_due(self.lives, self.paying, self.per_year)

    def reserve(self, elapsed: Double) -> Double:
        t = where(_between(elapsed, self.end).hi >= 0, elapsed, math.nan)
        cover, in_step = self.cover, (self.wait.hi == 0) & (self.paying == self.end)
        at_the_end = self.claims == "end" or self.per_year is None
        plain = in_step & (cover.on_death and at_the_end) & (cover.at_maturity | (self.end.hi == math.inf))
        balanced = in_step & ~plain & self._is_paid_as_it_goes(t)
        result, other = where(np.isnan(t.hi), math.nan, zeros(t.shape)), ~(plain | balanced)
        if plain.any():
            result[plain] = _endowment_reserve(self.lives[plain], t[plain], self.end[plain], self.per_year)
        if other.any():
            result[other] = self[other]._any_reserve(t[other])
        return result

    def _is_paid_as_it_goes(self, t: Double) -> Flags:
        """Whether premiums for the whole term have bought just the benefits up to t, leaving no reserve.

        That is so for an annuity, and for cover against a risk that stays the same: a table's rate often
        does, for some years of youth.
        """
        lives, cover, end = self.lives, self.cover, self.end
        if cover.yearly:
            return np.isfinite(annuity_due(lives, end, self.per_year).hi + lives.after(t).age.hi)
        law, cover_only = lives.basis.law, (end.hi == math.inf) | (not cover.at_maturity)
        if is_ageless(law) and not lives.basis.select:
            return cover_only & np.isfinite(annuity_due(lives, end, self.per_year).hi)
        if cover.at_maturity or not isinstance(law, LifeTable):
            return np.zeros(t.shape, bool)
        in_whole_years = (t == t.floor()) & (end == end.floor())
        return lives.keep_their_rate(end) & (in_whole_years | (law.assumption == "constant-force"))

    def _any_reserve(self, t: Double) -> Double:
        """With the benefits B and the annuity a split at t, the reserve is (B' a - a' B) / (a + E a').

        The primes mark the parts after t. This cancels less than the prospective or the retrospective form.
        """
        lives, cover, m = self.lives, self.cover, self.per_year
        paid = annuity_due(lives, minimum(t, self.paying), m, _RESERVE_TOLERANCE)
        to_pay = annuity_due(lives.after(t), maximum(_between(t, self.paying), 0.0), m, _RESERVE_TOLERANCE)
        received = self.benefits(zeros(t.shape), t, _RESERVE_TOLERANCE)
        owed = self.benefits(t, None, _RESERVE_TOLERANCE) * paid
        excess = owed - to_pay * received
        share = _LEAST_SHARE_OF_SUMS if m else _LEAST_SHARE_OF_INTEGRALS
        value = where(np.abs(excess.hi) < share * np.abs(owed.hi), math.nan, excess)
        value /= paid + lives.value_of(to_pay, t)
        last = abs(paid + received + lives.reach(t)) * 0.0 + float(cover.at_maturity)
        return where(_between(t, self.end).hi == 0, last, value)


def _request(
    result: float, basis: Basis, contract: ContractName, frequency: Frequency, claims: Claims
) -> Request:
    require_basis(basis)
    per_year, cover = payments_a_year(frequency), cover_of(contract)
    claim = earlier_claims(Double(*delta_pair(basis)), per_year, checked_claims(claims), 1)
    terms = _TERMS.get(contract, (0.0, math.inf))
    return Request(basis, per_year, cover, result, claim=claim if cover.on_death else 1.0, terms=terms)


def _times(term: Numbers | None, deferral: Numbers, premium_term: Numbers | None) -> dict[str, Numbers]:
    given = {} if premium_term is None else {"premium_term": premium_term}
    return {"term": or_for_life(term), "deferral": deferral, **given}


@twin
def premium(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    contract: ContractName = "endowment",
    premium_term: Numbers | None = None,
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    claims: Claims = "end",
) -> Floats:
    """The net premium a year, paid in advance, for a benefit of 1; see `references.premium`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> premium(basis, 45, contract="whole-life", premium_term=[1, 20]).round(6).tolist()
    [0.151609, 0.011717]
    """
    request = _request(PREMIUM, basis, contract, frequency, claims)
    per_year = request.per_year

    def value(x: Double, *times: Double) -> Double:
        return _Book.of(Lives.of(basis, x), contract, claims, per_year, *times).premium()

    return looked_up(request, value, age=age, **_times(term, deferral, premium_term))


@twin
def reserve(
    basis: Basis,
    age: Numbers,
    duration: Numbers,
    term: Numbers | None = math.inf,
    *,
    contract: ContractName = "endowment",
    premium_term: Numbers | None = None,
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    claims: Claims = "end",
) -> Floats:
    """The net reserve of the contract of `premium` after `duration` years; see `references.reserve`.

    Where benefits and premiums agree too closely to tell, as beside a change of sign, the result is NaN,
    not noise.

    >>> reserve(Basis("demoivre:omega=100"), 96, [0, 1, 2], 2, contract="term").round(6).tolist()
    [0.0, 0.047619, 0.0]
    """
    plain = contract in ("endowment", "whole-life") and claims == "end" and premium_term is None
    request = _request(
        PLAIN_RESERVE if plain and all_zero(deferral=deferral) else RESERVE,
        basis,
        contract,
        frequency,
        claims,
    )
    per_year = request.per_year

    def value(x: Double, t: Double, *times: Double) -> Double:
        elapsed = on_payment_date(years(t, "duration", per_year), per_year)
        return _Book.of(Lives.of(basis, x), contract, claims, per_year, *times).reserve(elapsed)

    return looked_up(request, value, age=age, duration=duration, **_times(term, deferral, premium_term))


def _endowment_reserve(lives: Lives, elapsed: Double, term: Double, per_year: int | None) -> Double:
    """1 - a(x + t, n - t) / a(x, n)."""
    found = _by_annuities(lives, elapsed, term, per_year)
    if levels_off(lives.basis) and (lost := np.isnan(found.hi)).any():
        found[lost] = Policies(lives[lost], elapsed[lost], term[lost], per_year).reserve()
    return found


def _by_annuities(lives: Lives, elapsed: Double, term: Double, per_year: int | None) -> Double:
    if is_ageless(lives.basis.law) and not lives.basis.select:
        share = annuity_due(lives, elapsed, per_year) / annuity_due(lives, term, per_year)
        return where((term - elapsed).hi == math.inf, share * 0.0, lives.value_of(share, term - elapsed))
    if per_year is None:
        return _continuous_reserve(lives, elapsed, term)
    # The first payment of each annuity is certain, and at high ages it is nearly all. So leave it out.
    step = Fraction(1, per_year)
    at_entry, now = (
        life_sum(some, first=step, step=step, count=payment_count(term, per_year) - paid - 1)
        for some, paid in ((lives, 0), (lives.after(elapsed), payment_count(elapsed, per_year)))
    )
    excess = where(elapsed == term, at_entry + 1, at_entry - now)
    lost = (np.abs(excess.hi) < _LEAST_SHARE_OF_SUMS * at_entry.hi) & (elapsed.hi > 0)
    return where(lost, math.nan, excess / (at_entry + 1))


def _continuous_reserve(lives: Lives, elapsed: Double, term: Double) -> Double:
    """a(x, n) = past + E future, so the difference of the two annuities is of the size of the duration."""
    past = annuity_due(lives, elapsed, None, _RESERVE_TOLERANCE)
    future = where(
        elapsed == term, 0.0, annuity_due(lives.after(elapsed), term - elapsed, None, _RESERVE_TOLERANCE)
    )
    exponent = -lives.delta * elapsed - lives.hazard(elapsed)
    excess = past + exponent.expm1() * future
    lost = np.abs(excess.hi) < _LEAST_SHARE_OF_INTEGRALS * past.hi
    return where(lost, math.nan, excess / (past + exponent.exp() * future))
