"""Section 3: lives under different laws."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from mpmath import mp, mpf

from references.domains import Domain, LogUniform, Rational, Uniform
from references.joint_lives import joint_annuity
from references.laws.base import Law
from references.laws.classical import Gauss
from references.laws.makeham import Makeham
from references.means import exponential_mean
from references.papers.claims import Below, Claim, Converges, Equal
from references.papers.index import Section
from references.papers.rufener1959.notation import (
    AGES,
    DELTA,
    PREFIX,
    UNEQUAL_AGES,
    WEIGHTS,
    Ages,
    Mean,
    StraightLines,
    abar,
    ages_uniformly,
    is_symmetric,
    keeps_a_common_value,
    lies_between,
    phi,
    reals,
    rises_continuously,
)
from references.papers.rufener1959.one_law import SOLUTIONS, boxed, solution, survivors_as_printed
from references.precision import real
from references.seniority import central_age

section = Section(PREFIX, 30, "Lives under different laws")

ANY_LAWS = Domain(ages=AGES, delta=DELTA)
FAMILIES = ANY_LAWS.but(b=WEIGHTS, c=Uniform(1, "1.15"), t=Rational(0, 50), x=Uniform(0, 100))
"""c = 1 stands for Gauss's laws."""
MAKEHAM = FAMILIES.but(c=Uniform("1.001", "1.2"))
_MOIVRE = "Tried under de Moivre's laws, which lack uniform seniority."


def _lines(ages: Ages, delta: mpf) -> StraightLines:
    return StraightLines([110, 120, 105, 115][: len(ages)], delta)


def _laws(b: Ages, c: mpf, count: int) -> list[Law]:
    """Laws with their own constants, but one c."""
    pairs = [(Fraction(j, 1000), weight / 10_000) for j, weight in enumerate(b[:count])]
    return [Gauss(*pair) if c == 1 else Makeham(*pair, c) for pair in pairs]


def _central(b: Ages, c: mpf) -> Mean:
    return lambda ages: central_age(_laws(b, c, len(ages)), ages)


section.definition(
    "different-laws",
    r"With $f_n = e^{-\delta x}l_n$ and $\Phi_n = f_n'/f_n$, "
    r"$\bar a = \int_0^\infty\prod_n\frac{f_n(x_n+u)}{f_n(x_n)}\,du = \chi(w)$, "
    r"where $\chi(w)$ is the same with every $x_n = w$.",
    joint_annuity,
    "The force of interest is again m delta.",
)


@section.check(
    "different-laws-derivatives",
    "identity",
    r"$-\frac{1}{\chi} = \sum_n\Phi_n(x_n) + \frac{\chi'}{\chi}\sum_n\frac{\partial w}{\partial x_n} "
    r"= \sum_n\Phi_n(w) + \frac{\chi'}{\chi}$.",
    ANY_LAWS,
    _MOIVRE,
)
def _differentiated(ages: Ages, delta: mpf) -> Claim:
    lives = _lines(ages, delta)
    w, growth, pace = lives.seniority(ages)
    sides = [lives.total_phi(ages) + growth * pace, lives.total_phi([w] * len(ages)) + growth]
    return Equal(sides, [-1 / abar(lives.laws, ages, delta)] * 2)


section.check(
    "16",
    "identity",
    r"$\sum_n(\Phi_n(w) - \Phi_n(x_n)) "
    r"= \frac{\chi'}{\chi}\left(\sum_n\frac{\partial w}{\partial x_n} - 1\right)$.",
    ANY_LAWS,
    _MOIVRE,
)(lambda ages, delta: boxed(_lines(ages, delta), ages, 1))
section.transcribed(
    "16",
    "The same with the opposite sign on the right, as in (7).",
    flaw="fault",
    why="The two lines before it give the other sign. No conclusion suffers, as the side is set to 0.",
)(lambda ages, delta: boxed(_lines(ages, delta), ages, -1))


@section.check("17", "identity", r"Under uniform seniority $\sum_n\Phi_n(w) = \sum_n\Phi_n(x_n)$.", FAMILIES)
def _total_force(ages: Ages, b: Ages, c: mpf, delta: mpf) -> Claim:
    laws, w = _laws(b, c, len(ages)), _central(b, c)(ages)
    at_own_ages = mp.fsum(phi(law, age, delta) for law, age in zip(laws, ages, strict=True))
    return Equal(mp.fsum(phi(law, w, delta) for law in laws), at_own_ages)


section.step("18", r"$\sum_n(\Phi_n'(x_n) - \Phi_n'(w)) = 0$.", "19")


@section.check("19", "ode", r"Then $\Phi_n'' = \gamma\Phi_n'$, with one $\gamma$ for all lives.", FAMILIES)
def _phi_equation(b: Ages, c: mpf, x: mpf, delta: mpf) -> Iterator[Claim]:
    for law in _laws(b, c, 3):
        slope = phi(law, x, delta, 1)
        yield Equal(phi(law, x, delta, 2), mp.log(c) * slope, scale=slope / 100)


@section.fails_without(
    "19",
    r"Makeham's laws with two values of $c$ have uniform seniority too.",
    Domain(ages=UNEQUAL_AGES, t=Rational(5, 20)),
)
def _two_bases(ages: Ages, t: Fraction) -> Claim:
    laws = [Makeham(0, "1e-4", c) for c in ("1.08", "1.12")]

    def common_age(pair: Sequence[Fraction]) -> mpf:
        total = mp.fsum(law.force(age) for law, age in zip(laws, pair, strict=True))
        return mp.findroot(lambda w: mp.log(mp.fsum(law.force(w) for law in laws) / total), real(pair[0]))

    return ages_uniformly(common_age, ages[:2], t)


@section.check("19-prime", "ode", r"Equally $\mu_n'' = \gamma\mu_n'$.", FAMILIES)
def _force_equation(b: Ages, c: mpf, x: mpf) -> Iterator[Claim]:
    for law in _laws(b, c, 3):
        _, slope, curvature = mp.diffs(law.force, x, 2)
        yield Equal(curvature, mp.log(c) * slope, scale=slope / 100)


@section.check(
    "20",
    "identity",
    r"The solutions are $\Phi_n = a_n - b_nx$ for $\gamma = 0$ and else $\Phi_n = a_n - b_nc^x$. "
    r"The $a_n$ do not affect $w$.",
    SOLUTIONS.but(b=WEIGHTS),
)
def _solutions(ages: Ages, x: mpf, a: mpf, b: Ages, gamma: mpf) -> Iterator[Claim]:
    constants = [(j * a, weight) for j, weight in enumerate(reals(b[: len(ages)]))]
    for level, weight in constants:
        _, slope, curvature = mp.diffs(partial(solution, a=level, b=weight, gamma=gamma), x, 2)
        yield Equal(curvature, gamma * slope, scale=slope / 100)
    w = exponential_mean(ages, mp.exp(gamma), b[: len(ages)])
    at_own_ages = mp.fsum(
        solution(age, *pair, gamma) for age, pair in zip(reals(ages), constants, strict=True)
    )
    yield Equal(mp.fsum(solution(w, *pair, gamma) for pair in constants), at_own_ages)


section.check(
    "20-prime",
    "identity",
    r"These are Gauss's laws $\mu_n = \alpha_n + b_nx$, $l_n = ks_n^xg_n^{x^2}$, "
    r"or Makeham's $\mu_n = \alpha_n + b_nc^x$, $l_n = ks_n^xg_n^{c^x}$ with one $c$.",
    Domain(
        x=Uniform(0, 100), alpha=Uniform(0, "0.01"), b=LogUniform("1e-6", "1e-3"), c=Uniform("1.01", "1.13")
    ),
)(survivors_as_printed)


@section.check(
    "21",
    "identity",
    r"$\bar a = \chi(w)$, each life keeping its law, with $w = \sum_n b_nx_n/\sum_n b_n$ for Gauss's laws "
    r"and $w = (\ln\sum_n b_nc^{x_n} - \ln\sum_n b_n)/\ln c$ for Makeham's.",
    FAMILIES,
)
def _central_ages(ages: Ages, b: Ages, c: mpf, delta: mpf) -> Iterator[Claim]:
    laws, x, weights = _laws(b, c, len(ages)), reals(ages), reals(b[: len(ages)])
    if c == 1:
        w = mp.fdot(weights, x) / mp.fsum(weights)
    else:
        w = (mp.log(mp.fdot(weights, [c**age for age in x])) - mp.log(mp.fsum(weights))) / mp.log(c)
    yield Equal(abar(laws, [w] * len(ages), delta), abar(laws, ages, delta))
    yield Equal(w, central_age(laws, ages))


@section.check(
    "weighted-properties",
    "theorem",
    r"These ages lie between the $x_n$, keep a common age, rise continuously and age uniformly.",
    FAMILIES,
)
def _properties(ages: Ages, b: Ages, c: mpf, t: Fraction) -> Iterator[Claim]:
    mean = _central(b, c)
    yield from [*lies_between(mean, ages), keeps_a_common_value(mean, ages), ages_uniformly(mean, ages, t)]
    yield from rises_continuously(mean, ages)


section.fails_without("weighted-properties", r"They are symmetric too, for unequal $b_n$.", FAMILIES)(
    lambda ages, b, c: is_symmetric(_central(b, c), ages)
)


@section.check(
    "weighted-limit",
    "identity",
    r"For $c > 1$, $x_m - w \to \ln(\sum_n b_n/b_m)/\ln c$ as $x_m$ grows.",
    MAKEHAM,
)
def _limit(ages: Ages, b: Ages, c: mpf) -> Claim:
    weights, oldest = b[: len(ages)], [100 + int(size / abs(mp.log(c))) for size in (20, 60, 140)]
    gaps = {x: x - exponential_mean([*ages[:-1], x], c, weights) for x in oldest}
    return Converges(gaps, mp.log(real(sum(weights) / weights[-1])) / mp.log(c))


section.transcribed(
    "weighted-limit",
    r"The same for every $c \ne 1$.",
    MAKEHAM.but(c=Uniform("0.8", "0.99")),
    flaw="condition",
    why=r"It needs $c > 1$; the text asks only for $c \ne 1$.",
)(_limit)


@section.check("22", "identity", r"$c^w = \sum_n b_nc^{x_n}/\sum_n b_n$.", MAKEHAM)
def _powers(ages: Ages, b: Ages, c: mpf) -> Claim:
    weights = reals(b[: len(ages)])
    return Equal(
        mp.fdot(weights, [c**age for age in reals(ages)]) / mp.fsum(weights), c ** _central(b, c)(ages)
    )


@section.check(
    "jensen-weighted",
    "inequality",
    r"For $c > 1$, $\sum_n b_nx_n/\sum_n b_n \le w$, with equality only if all ages are equal.",
    MAKEHAM,
)
def _jensen(ages: Ages, b: Ages, c: mpf) -> Claim:
    mean, w = (
        sum(weight * age for weight, age in zip(b, ages, strict=False)) / sum(b[: len(ages)]),
        _central(b, c)(ages),
    )
    return Below(mean, w) if len(set(ages)) > 1 else Equal(mean, w)


section.fails_without("jensen-weighted", r"The same for $c < 1$.", MAKEHAM.but(c=Uniform("0.8", "0.99")))(
    _jensen
)
