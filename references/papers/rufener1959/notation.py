"""The paper's notation, and the domains that its sections share.

Its delta is a force of interest for each life, so an annuity on m lives is valued at m delta.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from random import Random
from typing import Any, TypeAlias

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Axis, Uniform
from references.exact import exact
from references.joint_lives import joint_annuity
from references.laws.base import Law
from references.laws.classical import DeMoivre
from references.papers.claims import Below, Claim, Converges, Equal, rising
from references.precision import real
from references.quadrature import integral

PREFIX = "rufener1959"

Ages: TypeAlias = tuple[Fraction, ...]
Mean: TypeAlias = Callable[[Sequence[Any]], mpf]

DELTA = Uniform(0, "0.04")


class Lists(Axis):
    """Lists of decimals from `low` to `high`, of any of the `lengths`. The `edges` are given in full."""

    def __init__(self, low: int, high: int, lengths: Sequence[int], *edges: Sequence[int]) -> None:
        self.low, self.high, self.lengths = low, high, lengths
        self.edges = tuple(tuple(map(Fraction, edge)) for edge in edges)

    def at(self, share: float) -> Ages:
        random = Random(share)
        tenths = random.sample(range(10 * self.low, 10 * self.high + 1), random.choice(self.lengths))
        return tuple(Fraction(value, 10) for value in tenths)


AGES = Lists(0, 90, (2, 3, 4), (0, 90), (60, 60, 60))
UNEQUAL_AGES = Lists(20, 80, (2, 3, 4))
WEIGHTS = Lists(1, 9, (4,), (1, 1, 1, 1))


def reals(values: Sequence[Any]) -> list[mpf]:
    """The values as mpf."""
    return [real(value) for value in values]


def abar(laws: Sequence[Law], ages: Sequence[Any], delta: mpf) -> mpf:
    """The continuous annuity to the first death, by the library."""
    basis = Basis(laws[0], delta=len(ages) * delta)
    return joint_annuity(basis, ages, other_laws=laws[1:], frequency="inf")


def product_integral(law: Law, ages: Sequence[Any], power: Fraction | int, delta: mpf) -> mpf:
    """The integral over u > 0 of the product of (f(x + u) / f(x))^power over the ages, by quadrature."""
    hazards, multiple = [law.hazard_from(exact(age)) for age in ages], real(power)

    def exponent(u: mpf) -> mpf:
        return multiple * mp.fsum(delta * u + hazard(u) for hazard in hazards)

    end = next(u for u in count(8, 8) if exponent(mpf(u)) > 0.75 * mp.prec)
    return integral(lambda u: mp.exp(-exponent(u)), 0, end, scale=end // 4)


def phi(law: Law, x: Any, delta: Any = 0, order: int = 0) -> mpf:
    """A derivative of Phi = f'/f, by differentiating the logarithm of f = exp(-delta x) l."""
    return mp.diff(lambda u: -delta * u - law.hazard_from(exact(x))(u), 0, order + 1)


def advancing(function: Callable[[list[mpf]], mpf], ages: Sequence[Any]) -> mpf:
    """The derivative as all ages advance together: the sum of the partial derivatives."""
    start = reals(ages)
    return mp.diff(lambda t: function([age + t for age in start]), 0)


class StraightLines:
    """Lives under de Moivre's laws. They lack uniform seniority, and their annuity is cheap to evaluate."""

    def __init__(self, omegas: Sequence[int], delta: mpf) -> None:
        self.omegas, self.delta = omegas, delta
        self.laws = [DeMoivre(omega) for omega in omegas]

    def abar(self, ages: Sequence[Any]) -> mpf:
        """The annuity to the first death: a polynomial times the discount, integrated term by term."""
        spans = [omega - real(age) for omega, age in zip(self.omegas, ages, strict=True)]
        end, coefficients = min(spans), [mpf(1)]
        for span in spans:
            coefficients = [
                a - b * end / span for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)
            ]
        discount = -len(spans) * self.delta * end
        return end * mp.fsum(c * mp.hyp1f1(j, j + 1, discount) / j for j, c in enumerate(coefficients, 1))

    def chi(self, w: mpf) -> mpf:
        """The annuity if all have the age w."""
        return self.abar([w] * len(self.omegas))

    def common_age(self, ages: Sequence[Any], offsets: Sequence[Any] | None = None) -> mpf:
        """The w at which the lives, aged w plus their `offsets`, have the annuity of `ages`."""
        value, shifts = self.abar(ages), offsets or [0] * len(ages)
        bracket = (
            min(reals(ages)) - 20,
            min(omega - shift for omega, shift in zip(self.omegas, shifts, strict=True)) - 1,
        )
        return mp.findroot(
            lambda w: self.abar([w + shift for shift in shifts]) - value, bracket, solver="anderson"
        )

    def total_phi(self, ages: Sequence[Any]) -> mpf:
        """The sum of each life's Phi at its age."""
        return mp.fsum(phi(law, age, self.delta) for law, age in zip(self.laws, ages, strict=True))

    def seniority(self, ages: Sequence[Any]) -> tuple[mpf, mpf, mpf]:
        """w, chi'(w) / chi(w), and the derivative of w as all ages advance."""
        w = self.common_age(ages)
        return w, mp.diff(self.chi, w) / self.chi(w), advancing(self.common_age, ages)


def lies_between(mean: Mean, values: Ages) -> list[Below]:
    """Property (I)."""
    return rising([min(values), mean(values), max(values)], strict=len(set(values)) > 1)


def keeps_a_common_value(mean: Mean, values: Ages) -> Claim:
    """Property (II)."""
    return Equal(mean([values[-1]] * len(values)), values[-1])


def is_symmetric(mean: Mean, values: Ages) -> Claim:
    """Property (III). A rotation and a swap generate every permutation."""
    first, second, *rest = values
    return Equal([mean([second, *rest, first]), mean([second, first, *rest])], [mean(values)] * 2)


def rises_continuously(mean: Mean, values: Ages) -> Iterator[Claim]:
    """Property (IV)."""
    before = mean(values)
    for j, value in enumerate(values):
        raised = {10**k: mean([*values[:j], value + Fraction(1, 10**k), *values[j + 1 :]]) for k in (0, 20)}
        yield Below(before, raised[1])
        yield Converges(raised, before, digits=15, scale=1)


def ages_uniformly(mean: Mean, values: Ages, t: Fraction) -> Claim:
    """Property (V)."""
    return Equal(mean([value + t for value in values]), mean(values) + real(t))
