"""Section 2: lives under one law, and their central age."""

from collections.abc import Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Domain, LogUniform, OneOf, Rational, Uniform, Whole
from references.exact import exact
from references.joint_lives import joint_annuity
from references.laws.base import Law
from references.laws.classical import Gauss, Weibull
from references.laws.makeham import Makeham
from references.laws.samples import FRENCH, STANDARD
from references.means import exponential_mean, quasi_arithmetic_mean
from references.mortality import force_of_mortality, survival
from references.papers.claims import Below, Claim, Converges, Equal
from references.papers.index import Section
from references.papers.rufener1959.notation import (
    AGES,
    DELTA,
    PREFIX,
    UNEQUAL_AGES,
    Ages,
    Mean,
    StraightLines,
    abar,
    advancing,
    ages_uniformly,
    is_symmetric,
    keeps_a_common_value,
    lies_between,
    phi,
    product_integral,
    reals,
    rises_continuously,
)
from references.precision import real
from references.quadrature import integral
from references.seniority import central_age

section = Section(PREFIX, 20, "Lives under one law")

LINEAR = Gauss("0.001", "0.0008")
WEIBULL = Weibull("2e-9", 4)
BASES = {STANDARD: "1.124", FRENCH: "1.0916817", LINEAR: "1"}

ANY_LAW = Domain(ages=AGES, delta=DELTA)
UNIFORM = ANY_LAW.but(law=OneOf(*BASES), t=Rational(0, 50), x=Uniform(0, 100))
OTHER = UNIFORM.but(law=OneOf(WEIBULL), ages=UNEQUAL_AGES, x=Uniform(20, 80))
GROWTH = Domain(ages=AGES, c=Uniform("1.001", "1.2"))
_MOIVRE = "Tried under de Moivre's law, which lacks uniform seniority."


def _lines(ages: Ages, delta: mpf) -> StraightLines:
    return StraightLines([110] * len(ages), delta)


def _central(law: Law) -> Mean:
    return lambda ages: central_age([law], ages)


def _makeham(c: mpf) -> Mean:
    return _central(Makeham("0.001", "1e-5", c))


section.definition("3", r"$f(x) = e^{-\delta x}l(x)$ and $\Phi = f'/f = -\mu - \delta$.", force_of_mortality)


@section.check(
    "joint-annuity",
    "definition",
    r"$\bar a = \int_0^\infty \prod_n \frac{f(x_n+u)}{f(x_n)}\,du$ is the annuity to the first of $m$ "
    r"deaths, at the force of interest $m\delta$.",
    UNIFORM.but(law=OneOf(LINEAR)),
    "The text does not say that delta is a force for each life.",
)
def _annuity(law: Law, ages: Ages, delta: mpf) -> Claim:
    return Equal(product_integral(law, ages, 1, delta), abar([law], ages, delta))


@section.fails_without(
    "joint-annuity", r"The same at the force of interest $\delta$.", UNIFORM.but(law=OneOf(LINEAR))
)
def _annuity_at_delta(law: Law, ages: Ages, delta: mpf) -> Claim:
    return Equal(
        product_integral(law, ages, 1, delta), joint_annuity(Basis(law, delta=delta), ages, frequency="inf")
    )


@section.check(
    "4",
    "definition",
    r"$\bar a = \chi(w)$ with $w(z, \dots, z) = z$, so that $\chi(w)$ is the annuity on $m$ lives aged $w$.",
    ANY_LAW,
    "Such a w exists under other laws too, as here under de Moivre's, but then depends on delta.",
)
def _common_age(ages: Ages, delta: mpf) -> Iterator[Claim]:
    lives = _lines(ages, delta)
    yield Equal(abar(lives.laws, [lives.common_age(ages)] * len(ages), delta), abar(lives.laws, ages, delta))
    yield keeps_a_common_value(lives.common_age, ages)


@section.check(
    "5",
    "identity",
    r"$-\frac{1}{\chi} = \sum_n\Phi(x_n) + \frac{\chi'}{\chi}\sum_n\frac{\partial w}{\partial x_n}$.",
    ANY_LAW,
    _MOIVRE,
)
def _differentiated(ages: Ages, delta: mpf) -> Claim:
    lives = _lines(ages, delta)
    w, growth, pace = lives.seniority(ages)
    return Equal(lives.total_phi(ages) + growth * pace, -1 / lives.chi(w))


@section.check(
    "6",
    "ode",
    r"$-1/\chi = m\Phi + \chi'/\chi$; that is, $\chi' = m(\mu + \delta)\chi - 1$.",
    Domain(m=Whole(1, 5), w=Uniform(0, 100), delta=DELTA),
    _MOIVRE,
)
def _thiele(m: int, w: mpf, delta: mpf) -> Claim:
    lives = StraightLines([110] * m, delta)
    return Equal(m * phi(lives.laws[0], w, delta) + mp.diff(lives.chi, w) / lives.chi(w), -1 / lives.chi(w))


def boxed(lives: StraightLines, ages: Ages, sign: int) -> Claim:
    """(7) and (16), whose right side is transcribed with the sign -1."""
    w, growth, pace = lives.seniority(ages)
    left = lives.total_phi([w] * len(ages)) - lives.total_phi(ages)
    return Equal(left, sign * growth * (pace - 1), scale=growth / 1000)


section.check(
    "7",
    "identity",
    r"$m\Phi(w) - \sum_n\Phi(x_n) "
    r"= \frac{\chi'}{\chi}\left(\sum_n\frac{\partial w}{\partial x_n} - 1\right)$.",
    ANY_LAW,
    _MOIVRE,
)(lambda ages, delta: boxed(_lines(ages, delta), ages, 1))
section.transcribed(
    "7",
    "The same with the opposite sign on the right.",
    flaw="fault",
    why="(5) and (6) give the other sign, and (16) and (26) repeat this one. No conclusion suffers.",
)(lambda ages, delta: boxed(_lines(ages, delta), ages, -1))


@section.check(
    "8",
    "definition",
    r"Uniform seniority means $\sum_n \partial w/\partial x_n = 1$.",
    UNIFORM.but(ages=UNEQUAL_AGES),
)
def _pace(law: Law, ages: Ages) -> Claim:
    return Equal(advancing(_central(law), ages), 1)


section.fails_without("8", "The same under de Moivre's law.", OTHER)(
    lambda ages, delta: Equal(_lines(ages, delta).seniority(ages)[2], 1)
)


@section.check("9", "identity", r"Then each $w - x_j$ depends only on the differences of the ages.", UNIFORM)
def _differences(law: Law, ages: Ages) -> Claim:
    moved = [100 + age - ages[-1] for age in ages]
    w, other = central_age([law], ages), central_age([law], moved)
    return Equal([w - age for age in reals(ages)], [other - age for age in reals(moved)], scale=1)


@section.check(
    "10",
    "identity",
    r"Then $m\Phi(w) = \sum_n\Phi(x_n)$: the force at $w$ is the mean of the forces.",
    UNIFORM,
)
def _mean_force(law: Law, ages: Ages, delta: mpf) -> Claim:
    return Equal(
        len(ages) * phi(law, central_age([law], ages), delta), mp.fsum(phi(law, x, delta) for x in ages)
    )


@section.check(
    "central-age-properties",
    "theorem",
    "This $w$ lies between the ages, keeps a common age, is symmetric, and rises continuously with each age.",
    UNIFORM,
)
def _properties(law: Law, ages: Ages) -> Iterator[Claim]:
    mean = _central(law)
    yield from [*lies_between(mean, ages), keeps_a_common_value(mean, ages), is_symmetric(mean, ages)]
    yield from rises_continuously(mean, ages)


@section.check(
    "uniform-seniority", "identity", r"$w(x_1+t, \dots, x_m+t) = w(x_1, \dots, x_m) + t$.", UNIFORM
)
def _uniform(law: Law, ages: Ages, t: Fraction) -> Claim:
    return ages_uniformly(lambda values: quasi_arithmetic_mean(law.force, values), ages, t)


section.fails_without("uniform-seniority", "The same for the age (10) under Weibull's law.", OTHER)(_uniform)
section.step("11", r"$m\Phi'(w) = \sum_n\Phi'(x_n)$.", "12")
section.step(
    "age-derivatives",
    r"$m\Phi'(w)\,\partial w/\partial x_j = \Phi'(x_j)$, and alike for $\Phi''$; "
    r"so $\Phi''/\Phi'$ is a constant $\gamma$.",
    "12",
)


@section.check("12", "ode", r"A law with uniform seniority has $\Phi'' = \gamma\Phi'$.", UNIFORM)
def _phi_equation(law: Law, x: mpf, delta: mpf) -> Claim:
    slope = phi(law, x, delta, 1)
    return Equal(phi(law, x, delta, 2), mp.log(real(BASES[law])) * slope, scale=slope / 100)


@section.check("12-prime", "ode", r"Equally $\mu'' = \gamma\mu'$, with one $\gamma$ for all ages.", UNIFORM)
def _force_equation(law: Law, x: mpf) -> Claim:
    gamma, slope = mp.diff(law.force, 10, 2) / mp.diff(law.force, 10), mp.diff(law.force, x)
    return Equal(mp.diff(law.force, x, 2), gamma * slope, scale=slope / 100)


section.fails_without("12-prime", "The same under Weibull's law.", OTHER)(_force_equation)

SOLUTIONS = Domain(
    ages=AGES,
    x=Uniform(0, 100),
    a=Uniform("-0.1", 0),
    b=LogUniform("1e-6", "0.01"),
    gamma=Uniform("-0.1", "0.2", also=(0,)),
)


def solution(x: mpf, a: mpf, b: mpf, gamma: mpf) -> mpf:
    """Phi of (13) and (20)."""
    return a - b * mp.exp(gamma) ** x if gamma else a - b * x


@section.check(
    "13",
    "identity",
    r"The solutions are $\Phi = a - bx$ for $\gamma = 0$ and else $\Phi = a - bc^x$ with $c = e^\gamma$. "
    r"They give the same means as $x$ and $c^x$.",
    SOLUTIONS,
)
def _solutions(ages: Ages, x: mpf, a: mpf, b: mpf, gamma: mpf) -> Iterator[Claim]:
    start, slope = mp.diffs(lambda u: solution(u, a, b, gamma), 0, 1)
    yield Equal(solution(x, a, b, gamma), start + slope * integral(lambda u: mp.exp(gamma * u), 0, x))
    yield Equal(
        quasi_arithmetic_mean(lambda u: solution(u, a, b, gamma), ages), exponential_mean(ages, mp.exp(gamma))
    )


@section.check(
    "13-prime",
    "theorem",
    r"One common age serves exactly under Gauss's law $\mu = \alpha + bx$, $l = ks^xg^{x^2}$, "
    r"$g = e^{-b/2}$, and Makeham's $\mu = \alpha + bc^x$, $l = ks^xg^{c^x}$, $g = e^{-b/\ln c}$; "
    r"in both $s = e^{-\alpha}$.",
    UNIFORM,
    "The links between the constants are ours.",
)
def _one_age_serves(law: Law, ages: Ages, delta: mpf) -> Iterator[Claim]:
    w = quasi_arithmetic_mean(law.force, ages)
    yield Equal(abar([law], [w] * len(ages), delta), abar([law], ages, delta))
    yield from survivors_as_printed(w, mpf("0.002"), mpf("3e-5"), mpf("1.1"))


def survivors_as_printed(x: mpf, alpha: mpf, b: mpf, c: mpf) -> Iterator[Claim]:
    """The two laws' l(x) / l(0), from s and g."""
    s, g, exponential_g = mp.exp(-alpha), mp.exp(-b / 2), mp.exp(-b / mp.log(c))
    yield Equal(s**x * g ** (x**2), survival(Basis(Gauss(alpha, b)), 0, x))
    yield Equal(s**x * exponential_g ** (c**x - 1), survival(Basis(Makeham(alpha, b, c)), 0, x))


section.fails_without("13-prime", "The same under Weibull's law.", OTHER)(_one_age_serves)


@section.check(
    "14",
    "identity",
    r"$\bar a = \chi(w)$ with $w = \frac{1}{m}\sum_n x_n$ for Gauss's law, and for Makeham's the central age "
    r"$w = (\ln\sum_n c^{x_n} - \ln m)/\ln c$, which tends to the former as $c \to 1$.",
    UNIFORM.but(law=OneOf(STANDARD, LINEAR)),
)
def _central_ages(law: Law, ages: Ages, delta: mpf) -> Iterator[Claim]:
    c, x, m = real(BASES[law]), reals(ages), len(ages)
    w = (mp.log(mp.fsum(c**age for age in x)) - mp.log(m)) / mp.log(c) if c != 1 else mp.fsum(x) / m
    yield Equal(abar([law], [w] * m, delta), abar([law], ages, delta))
    yield Equal(w, central_age([law], ages))
    yield Converges(
        {10**k: exponential_mean(ages, 1 + Fraction(1, 10**k)) for k in (6, 12, 60)}, sum(ages) / m
    )


@section.check("15", "identity", r"For $c > 1$, $x_m - w \to \ln m/\ln c$ as $x_m$ grows.", GROWTH)
def _limit(ages: Ages, c: mpf) -> Claim:
    oldest = [100 + int(size / mp.log(c)) for size in (20, 60, 140)]
    gaps = {x: x - exponential_mean([*ages[:-1], x], c) for x in oldest}
    return Converges(gaps, mp.log(len(ages)) / mp.log(c))


@section.check(
    "jensen",
    "inequality",
    r"For $c > 1$ the central age is at least the mean age, and equal to it only if all ages are.",
    GROWTH,
)
def _jensen(ages: Ages, c: mpf) -> Claim:
    mean, w = sum(ages) / len(ages), _makeham(c)(ages)
    return Below(mean, w) if len(set(ages)) > 1 else Equal(mean, w)


section.transcribed(
    "jensen",
    "It is always greater.",
    GROWTH.but(ages=OneOf((Fraction(60),) * 3)),
    flaw="condition",
    why="The ages must not all be equal, as section 3 says of the weighted mean.",
)(lambda ages, c: Below(sum(ages) / len(ages), exact(_makeham(c)(ages))))
section.fails_without("jensen", r"The same for $c < 1$.", GROWTH.but(c=Uniform("0.8", "0.99")))(_jensen)
