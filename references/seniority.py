"""Uniform seniority: few ages that can stand for many lives at every time and every rate of interest.

`laws` holds one law for all lives, or one for each. The lives keep their own laws at the new ages.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import Any, TypeAlias

from mpmath import mp, mpf

from references.basis import Basis
from references.errors import InputError
from references.exact import Arithmetic, Number, bounded
from references.joint_lives import MAX_AGE
from references.laws.base import Law
from references.laws.classical import Gauss, Quiquet
from references.laws.derived import Shifted
from references.laws.makeham import Makeham
from references.means import log_mean_exp, require_list
from references.precision import GUARD_BITS, MPMATH, log_of, real, settled
from references.signatures import plainly_signed

__all__ = ["central_age", "replacement_ages"]

_FAR = 20
_MAX_STEPS = 60
_MAX_HALVINGS = 12


def one_law_each(laws: Sequence[Law], ages: Sequence[object]) -> list[Law]:
    """The laws, as many as the ages."""
    require_list(laws, "laws")
    require_list(ages, "ages")
    if len(ages) == 0:
        raise InputError("ages must hold at least one age")
    if len(laws) not in (1, len(ages)):
        raise InputError(f"laws must be one for all ages or one for each, not {len(laws)} for {len(ages)}")
    return [Basis(law).law for law in laws] * (len(ages) // len(laws))


def entry_ages(laws: Sequence[Law], ages: Sequence[Number]) -> list[Fraction]:
    """The ages, checked."""
    entries = [bounded(age, "ages", at_least=0, at_most=MAX_AGE) for age in ages]
    for law, age in zip(laws, entries, strict=True):
        law.require_alive(age)
    return entries


@dataclass(frozen=True)
class Family:
    """Laws that have a central age: all Gauss's, or all Makeham's with one c, each with its shift in age."""

    members: tuple[tuple[Law, Fraction], ...]

    @classmethod
    def of(cls, laws: Sequence[Law]) -> "Family":
        members = []
        for law in laws:
            shift = Fraction(0)
            while isinstance(law, Shifted):
                shift += law.shift
                law = law.law
            members.append((law, shift))
        bases = [law.given[2] for law, _ in members if isinstance(law, Makeham) and law.growth]
        one_base = len(bases) == len(members) and len(set(bases)) == 1
        if not (one_base or all(isinstance(law, Gauss) for law, _ in members)):
            raise InputError(
                "laws must all be Gauss's, or all Makeham's with B > 0 and one c other than 1, "
                "spelled alike; for Quiquet's use replacement_ages"
            )
        return cls(tuple(members))

    def weights(self, arithmetic: Arithmetic) -> tuple[list[Any], Any]:
        """The weight of each life, and ln c; for Gauss's laws, None."""
        weights, log_c = [], None
        for law, shift in self.members:
            if isinstance(law, Makeham):
                _, B, log_c = law.constants(arithmetic)
                weights.append(B * arithmetic.exp(log_c * arithmetic.number(shift)))
            elif isinstance(law, Gauss):
                weights.append(arithmetic.number(law.B))
        return weights, log_c


@settled
def central_age(laws: Sequence[Law], ages: Sequence[Number]) -> mpf:
    """The common age at which the lives have the same joint-life values as at their own ages.

    `laws` holds one law for all lives, or one for each. For Gauss's laws A + B x the age is the mean with
    the weights B; for Makeham's laws A + B c^x with one c it is the exponential mean. No other laws have
    such an age. Source: Rufener (1959), (14) and (21).

    >>> mp.nstr(central_age([Makeham(A="0.00022", B="2.7e-6", c="1.124")], [60, 70]), 6)
    '66.3849'
    """
    each = one_law_each(laws, ages)
    entries, (weights, log_c) = entry_ages(each, ages), Family.of(each).weights(MPMATH)
    if not any(entries):
        return 0
    if log_c is None:
        return mp.fdot(weights, map(real, entries)) / mp.fsum(weights)
    return log_mean_exp(log_c, list(zip(entries, weights, strict=True)))


@plainly_signed
def replacement_ages(laws: Sequence[Law], ages: Sequence[Number]) -> list[mpf]:
    """The k ages, rising, that stand for m >= k lives under Quiquet's laws with the same terms c^x x^n.

    Here k is the order of the differential equation of the force's slope: each c counts its highest n
    plus 1, but c = 1 only its highest n. The joint survival of the lives is the geometric mean, over the
    k ages, of their joint survival at that common age. They may be negative, and real ones need not
    exist: an `InputError` says that the search found none.
    For the laws of `central_age`, k is 1. Source: Rufener (1959), (23) to (31).

    >>> [mp.nstr(age, 6) for age in replacement_ages([Quiquet(0, ["1e-5"], [1], [2])], [30, 30, 50, 50])]
    ['30.0', '50.0']
    """
    each = one_law_each(laws, ages)
    quiquets = [law for law in each if isinstance(law, Quiquet)]
    if not quiquets:
        return [central_age(each, ages)]
    if len(quiquets) < len(each) or len({frozenset(zip(law.c, law.n, strict=True)) for law in quiquets}) > 1:
        raise InputError("laws must all be Quiquet's with the same c and n, or have a central age")
    entries = entry_ages(each, ages)
    highest = {c: max(n for _, other, n in quiquets[0].terms if other == c) for c in quiquets[0].c}
    order = sum(n + (c != 1) for c, n in highest.items())
    if order > len(entries):
        raise InputError(f"ages must be at least {order}, the order of the law, not {len(entries)}")
    distinct = sorted(set(entries))
    if len(distinct) == 1:
        return [real(entries[0])] * order
    if len(set(quiquets)) == 1 and all(entries.count(age) * order % len(entries) == 0 for age in distinct):
        return [real(age) for age in distinct for _ in range(entries.count(age) * order // len(entries))]
    centre, spread = Fraction(sum(entries), len(entries)), distinct[-1] - distinct[0]
    # Terms that are nearly alike over the ages make the equations nearly dependent.
    rates = sorted({Fraction(1), *highest})
    closeness = max([0, *(-mp.mag(log_of(b / a) * real(spread)) for a, b in pairwise(rates))])
    steepness, noise = int(log_of(rates[-1]) * real(spread)), +mp.eps
    with mp.extraprec(mp.prec + 2 * GUARD_BITS + 2 * order * closeness + 4 * steepness):
        shares = [(age - centre) / spread for age in entries]
        nodes = _nodes(_moments(quiquets, shares, centre, spread, highest), shares) or []
        replaced = sorted(real(centre) + real(spread) * mp.re(u) for u in nodes if abs(mp.im(u)) < noise)
    if len(replaced) < order:
        raise InputError("ages lie too unevenly for this law: no real ages were found to replace them")
    return [+age for age in replaced]


Moments: TypeAlias = list[tuple[mpf, int, mpf]]
"""Triples (rate, r, mean of u^r exp(rate u)), with u the age on a scale that spans about 1."""


def _moments(
    laws: list[Quiquet],
    shares: list[Fraction],
    centre: Fraction,
    spread: Fraction,
    highest: dict[Fraction, int],
) -> Moments:
    """The means that the replacement ages must have, for the total force to agree at all times."""
    moments: Moments = []
    for c, top in highest.items():
        rate, means = log_of(c) * real(spread), list[mpf]()
        # Each life's polynomial factor of c^x, in powers of u.
        polynomials = [[(B, n) for B, base, n in law.terms if base == c] for law in laws]
        factors = [
            [
                real(sum(B * comb(n, r) * centre ** max(n - r, 0) * spread**r for B, n in polynomial))
                for r in range(top + 1)
            ]
            for polynomial in polynomials
        ]
        totals = [mp.fsum(column) for column in zip(*factors, strict=True)]
        for r in range(top + 1):
            # Compare the coefficients of t^(top - r) as all ages advance by t.
            lowest = top - r
            actual = mp.fsum(
                factor[lowest + j] * comb(lowest + j, j) * real(u**j) * mp.exp(rate * real(u))
                for factor, u in zip(factors, shares, strict=True)
                for j in range(r + 1)
            )
            known = mp.fsum(totals[lowest + j] * comb(lowest + j, j) * means[j] for j in range(r))
            means.append((actual - known) / (totals[top] * comb(top, r)))
        moments += [(rate, r, mean) for r, mean in enumerate(means) if rate or r]
    return moments


def _roots(coefficients: Any) -> list[Any]:
    """The roots of the monic polynomial with these further coefficients, repeated ones too."""
    order = len(coefficients)
    rows = [[-value for value in coefficients], *mp.eye(order).tolist()[:-1]]
    return mp.eig(mp.matrix(rows), right=False) if order > 1 else rows[0]


def _nodes(moments: Moments, shares: list[Fraction]) -> list[Any] | None:
    """The points with these means; None if the search runs off, as it does where there are none.

    Newton's method works on the coefficients of the polynomial with these roots, so that it can pass
    between real and complex points. It starts from the points with the first powers' means of `shares`.
    """
    order = len(moments)

    def misses(coefficients: Any) -> Any:
        roots = _roots(coefficients)
        if max(map(abs, roots)) > _FAR:
            return None
        means = (mp.re(mp.fsum(u**r * mp.exp(rate * u) for u in roots)) / order for rate, r, _ in moments)
        return mp.matrix(
            [
                (mean - goal) * mp.exp(-rate * top)
                for mean, (rate, _, goal) in zip(means, moments, strict=True)
            ]
        )

    top, start = real(max(shares)), [Fraction(1)]
    sums = [sum(u**j for u in shares) * Fraction(order, len(shares)) for j in range(order + 1)]
    for j in range(1, order + 1):
        start.append(-sum(start[i] * sums[j - i] for i in range(j)) / Fraction(j))
    point, nudge = mp.matrix([real(value) for value in start[1:]]), mp.sqrt(mp.eps)
    miss = misses(point)
    for _ in range(_MAX_STEPS):
        nudged = [misses(point + nudge * mp.eye(order)[:, j]) for j in range(order)]
        if miss is None or any(column is None for column in nudged):
            return None
        slopes = mp.matrix([list((column - miss) / nudge) for column in nudged]).T
        try:
            step = mp.lu_solve(slopes, miss)
        except ZeroDivisionError:
            return None
        if mp.norm(step) < nudge:
            return _roots(point - step)
        for halvings in range(_MAX_HALVINGS):
            moved = point - step / 2**halvings
            after = misses(moved)
            if after is not None and mp.norm(mp.lu_solve(slopes, after)) < mp.norm(step):
                point, miss = moved, after
                break
        else:
            return None
    return None
