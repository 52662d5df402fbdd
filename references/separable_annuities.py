"""Life annuities as sums of annuities-certain, in which age and term stand apart."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import singledispatch
from typing import Any, NamedTuple

from mpmath import mp, mpf

from references.annuities_certain import continuous_certain, due_at_force, power_to_binomial
from references.basis import Basis
from references.contracts import Contract
from references.errors import InputError, PrecisionError
from references.exact import Frequency, Number, years
from references.laws.base import Law
from references.laws.classical import DeMoivre
from references.laws.derived import Shifted
from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.exponential_sums import cancelling_sum
from references.laws.makeham import Makeham, is_ageless
from references.life_sums import payment_count, require_convergence
from references.precision import GUARD_BITS, MPMATH, guarded, log_of, real, settled
from references.signatures import plainly_signed

__all__ = ["annuity_decomposition", "makeham_limit_annuity", "separable_annuity"]

MAX_COMPONENTS = 2_000
MAX_SERIES_ARGUMENT = 4_000


class Component(NamedTuple):
    """`weight` times the annuity-certain of this `order` at the force of interest `delta`."""

    weight: Any
    delta: Any
    order: int


def require_separable(basis: Basis) -> None:
    """Refuse a basis on which no finite sum of annuities-certain gives the life annuity."""
    law = basis.law
    while isinstance(law, Shifted):
        law = law.law
    if basis.select or not (isinstance(law, ExponentialPolynomial | Albrecht | DeMoivre) or is_ageless(law)):
        raise InputError("law must be exponential, albrecht, demoivre or constant, and without selection")
    if isinstance(law, Albrecht) and law.power >= MAX_COMPONENTS:
        raise InputError(f"power must be less than {MAX_COMPONENTS} for a sum of annuities-certain")


def require_makeham(basis: Basis) -> Makeham:
    """The law, refused unless it is Makeham's with a force that changes."""
    if basis.select or not isinstance(basis.law, Makeham) or is_ageless(basis.law):
        raise InputError("law must be Makeham's, with B > 0 and c other than 1, and without selection")
    return basis.law


@singledispatch
def _survival(law: Law, age: Fraction) -> list[Component]:
    """l(age + t) / l(age) as the sum of weight t^order exp(-delta t) / order!. Here for a constant force."""
    return [Component(mpf(1), law.force(age), 0)]


@_survival.register
def _(law: Shifted, age: Fraction) -> list[Component]:
    return _survival(law.law, age + law.shift)


@_survival.register
def _(law: DeMoivre, age: Fraction) -> list[Component]:
    return [Component(mpf(1), mpf(0), 0), Component(-law.force(age), mpf(0), 1)]


@_survival.register
def _(law: Albrecht, age: Fraction) -> list[Component]:
    ratio, log_s, log_c = law.senescence(age), log_of(law.s), log_of(law.c)
    scale = law.base(age) ** -law.power
    return [
        Component(scale * math.comb(law.power, n) * ratio**n, -log_s - n * log_c, 0)
        for n in range(law.power + 1)
    ]


@_survival.register
def _(law: ExponentialPolynomial, age: Fraction) -> list[Component]:
    # Exact derivatives of each root's polynomial; a cos + b sin is the real part of (a - ib) exp(iqx).
    derivatives: dict[tuple[Fraction, Fraction, int], list[Fraction]] = defaultdict(lambda: [Fraction(0)] * 2)
    for p, n, q, a, b in law.l.terms:
        for order in range(n + 1):
            derivatives[p, q, order][0] += a * math.perm(n, order) * age ** (n - order)
            derivatives[p, q, order][1] -= b * math.perm(n, order) * age ** (n - order)
    alive, found = law.l.at(age), []
    for (p, q, order), (a, b) in derivatives.items():
        if q:
            root = mp.mpc(real(p), real(q))
            weight = mp.mpc(real(a), real(b)) * mp.exp(root * real(age)) / (2 * alive)
            found += [Component(weight, -root, order), Component(mp.conj(weight), -mp.conj(root), order)]
        else:
            found.append(Component(real(a) * mp.exp(real(p * age)) / alive, -real(p), order))
    return found


def _components(life: Contract) -> list[Component]:
    delta, m = life.basis.force_of_interest(), life.per_year
    found = [part._replace(delta=part.delta + delta) for part in _survival(life.basis.law, life.age)]
    if m is None:
        return found
    weights: dict[tuple[Any, int], Any] = defaultdict(int)
    for weight, force, order in found:
        for lower, share in enumerate(power_to_binomial(order)):
            weights[force, lower] += weight * share / (math.factorial(order) * m ** (order - lower))
    return [Component(weight, force, order) for (force, order), weight in weights.items()]


def separable_contract(basis: Basis, age: Number, term: Number | None, frequency: Frequency) -> Contract:
    """The contract, refused unless its law is separable."""
    life = Contract.of(basis, age, term, frequency=frequency)
    require_separable(basis)
    return life


@plainly_signed
def annuity_decomposition(basis: Basis, age: Number, *, frequency: Frequency = 1) -> list[Component]:
    """The (weight, delta, order) of the annuities-certain that make up the life annuity, for every term.

    The life annuity, continuous or due, is the sum of weight * `annuity_certain`(delta, term, order) for
    any term that the law covers. Complex roots give conjugate pairs of weights and forces. The weights of
    nearly equal roots are large and cancel; `separable_annuity` allows for that. Source: Rufener (1955),
    (5), (10) and (65).

    >>> for weight, delta, order in annuity_decomposition(Basis("demoivre:omega=100"), 60, frequency="inf"):
    ...     print(weight, delta, order)
    1.0 0.0 0
    -0.025 0.0 1
    """
    life = separable_contract(basis, age, None, frequency)
    with mp.extraprec(mp.prec + GUARD_BITS):
        found = _components(life)
    return [Component(+weight, +delta, order) for weight, delta, order in found]


@settled
def separable_annuity(
    basis: Basis, age: Number, term: Number | None = math.inf, *, frequency: Frequency = 1
) -> mpf:
    """The life annuity, continuous or due, in closed form: the sum over its `annuity_decomposition`.

    The law is an `ExponentialPolynomial`, `Albrecht`, `DeMoivre` or `ConstantForce`. No others have such
    a form. Source: Rufener (1955), theorems 1, 4 and 10.

    >>> print(separable_annuity(Basis("demoivre:omega=100"), 60, frequency=math.inf))
    20.0
    """
    life = separable_contract(basis, age, term, frequency)
    law, m = life.basis.law, life.per_year
    if m and life.term:
        # Only the dates of payment need lie within the law.
        dates = math.ceil(life.term * m)
        reach = law.reach(life.age, Fraction(dates - 1, m))
        time = life.term if reach == Fraction(dates - 1, m) else reach
    else:
        time = law.reach(life.age, life.term)
    if time is None:
        require_convergence(life.basis)
    if time == 0:
        return 0

    def certain(delta: Any, order: int) -> Any:
        if m is None:
            return continuous_certain(delta, time and real(time), order)
        return due_at_force(delta / m, payment_count(time, m), order) / m ** (order + 1)

    return mp.re(cancelling_sum(lambda: [w * certain(delta, order) for w, delta, order in _components(life)]))


def makeham_contract(basis: Basis, age: Number, term: Number) -> tuple[Makeham, Fraction, Fraction]:
    """The law, the age and the finite term, checked."""
    life = Contract.of(basis, age)
    return require_makeham(basis), life.age, years(term, "term")


@guarded
def makeham_limit_annuity(basis: Basis, age: Number, term: Number) -> mpf:
    """The continuous temporary annuity under Makeham's law, as a series of annuities-certain.

    With lam = c^x ln(1/g), it is exp(lam) times the sum of (-lam)^n / n! times the annuity-certain at the
    force A + delta - n ln c: the limit of `separable_annuity` under `Albrecht.approaching` the law. The
    terms cancel by about exp(lam c^t), and lam c^t may be 4,000 at most. Source: Rufener (1955), (11).

    >>> mp.nstr(makeham_limit_annuity(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 65, 80), 15)
    '13.045257302558'
    """
    law, x, t = makeham_contract(basis, age, term)
    if t == 0:
        return mpf(0)
    _, B, log_c = law.constants(MPMATH)
    peak = abs(B / log_c) * mp.exp(max(log_c * real(x), log_c * real(x + t)))
    if peak > MAX_SERIES_ARGUMENT:
        raise PrecisionError(f"the series cancels too much at lam c^t = {mp.nstr(peak, 3)}; use annuity")

    def terms() -> list[mpf]:
        A, B, log_c = law.constants(MPMATH)
        lam, force = B * mp.exp(log_c * real(x)) / log_c, A + basis.force_of_interest()
        weight, largest = mp.exp(lam), mpf(0)
        found: list[mpf] = []
        # Past n = 2 peak each term is at most half the one before.
        while (n := len(found)) <= 2 * peak or abs(found[-1]) > mp.eps * largest:
            found.append(weight * continuous_certain(force - n * log_c, real(t)))
            weight, largest = -weight * lam / (n + 1), max(largest, abs(found[-1]))
        return found

    return cancelling_sum(terms, GUARD_BITS + 3 * int(peak))
