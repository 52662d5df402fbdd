"""Part II, sections 1 and 2: Makeham's law, and its annuity as an incomplete gamma function."""

import math
from collections.abc import Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Domain, OneOf, Uniform
from references.exact import exact
from references.laws.base import Law
from references.laws.classical import Gauss
from references.laws.derived import Joint
from references.laws.makeham import Makeham
from references.mortality import force_of_mortality, survival
from references.papers.claims import Below, Claim, Converges, Equal, Near
from references.papers.friedli1918.makeham_notation import (
    ANY_LAW,
    OFF_POLES,
    PART,
    STANDING,
    Life,
    Q,
    Q_by_integral,
    on_french_table,
    on_life,
)
from references.papers.index import Section
from references.precision import real
from references.prym import prym_p, prym_q
from references.quadrature import integral

section = Section(PART, 100, "Part II, 1 and 2: Makeham's law and its annuity")
check, transcribed = section.check, section.transcribed


def _compounded(r: mpf, x0: mpf, x: mpf, B: mpf) -> Claim:
    values = {m: (1 + r / m) ** (m * (x - x0)) for m in (10**4, 10**8)}
    return Converges(values, B * mp.exp(r) ** x, digits=6)


@check(
    "compound-growth",
    "step",
    r"$(1 + r/m)^{m(x - x_0)}$ tends to $B c^x$ as $m \to \infty$, with $c = e^r$ and $B = e^{-r x_0}$.",
    Domain(r=Uniform("0.01", "0.2"), x0=Uniform(1, 40), x=Uniform(41, 110)),
    note="The paper's letter for the rate of growth r is delta.",
)
def _(r: mpf, x0: mpf, x: mpf) -> Claim:
    return _compounded(r, x0, x, mp.exp(-r * x0))


@transcribed(
    "compound-growth",
    r"The same with $B = e^{r x_0}$.",
    flaw="slip",
    why="A minus sign is lost, which the line before it implies.",
)
def _(r: mpf, x0: mpf, x: mpf) -> Claim:
    return _compounded(r, x0, x, mp.exp(r * x0))


@check(
    "force-ab",
    "definition",
    r"$\mu_x = A + B c^x$ is the law with $s = e^{-A}$ and $g = e^{-B/L}$, where $L = \ln c$.",
    STANDING.but(A=Uniform("0.0001", "0.02"), B=Uniform("1e-6", "0.001")),
)
def _(A: mpf, B: mpf, c: mpf, x: mpf) -> Claim:
    law = Makeham(s=mp.exp(-A), g=mp.exp(-B / mp.log(c)), c=c)
    return Equal(A + B * c**x, force_of_mortality(Basis(law), x))


@transcribed(
    "force-ab",
    r"The same with $s = e^A$ and $g = e^{B/L}$.",
    flaw="slip",
    why="Two minus signs are lost. The inverse relations below are right.",
)
def _(A: mpf, B: mpf, c: mpf, x: mpf) -> Claim:
    s, g = mp.exp(A), mp.exp(B / mp.log(c))
    return Equal(A + B * c**x, -mp.diff(lambda y: mp.log(s**y * g ** (c**y)), x))


def _force_integral(law: Law, x: mpf, u: mpf) -> mpf:
    start = exact(x)
    joins = [age - start for age in law.joins()]
    return integral(lambda w: law.force(start + exact(w)), 0, u, breaks=joins)


@check("1", "definition", r"$l_x = l_0 \exp(-\int_0^x \mu_y dy) = (l_0 / g) s^x g^{c^x}$.", STANDING)
def _(x: mpf, g: mpf, s: mpf, c: mpf) -> Claim:
    return Equal(s**x * g ** (c**x - 1), mp.exp(-_force_integral(Makeham(s=s, g=g, c=c), mpf(0), x)))


@transcribed(
    "1",
    r"$l_x = l_0 \exp(\int_0^x \mu_y dy)$.",
    on_french_table(x=50),
    flaw="slip",
    why="A minus sign is lost, which section 2 has.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(m.s**m.x * m.g ** (m.c**m.x - 1), mp.exp(_force_integral(m.basis.law, mpf(0), m.x)))


@check(
    "1a",
    "identity",
    r"$\mu_x = -(\ln l_x)' = \ln(1/s) + c^x L \ln(1/g) = \mu_0 + \lambda L$, with $\mu_0 = \ln(1/s)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    slope = -mp.diff(lambda y: mp.log(m.s**y * m.g ** (m.c**y)), m.x)
    return Equal([mp.log(1 / m.s) + m.c**m.x * m.L * mp.log(1 / m.g), m.mu0 + m.lam * m.L], [slope, slope])


section.definition(
    "2",
    r"The standing conditions of part II: $0 < s < 1$, $0 < g < 1$, $c > 1$.",
    Makeham,
    note="Formulas below also take delta >= 0, x >= 0 and 0 < t < n, unless they say otherwise.",
)


@check(
    "log-c",
    "approximation",
    r"Makeham's empirical rule $\log_{10} c \approx 0.04$ is good to 5% for the table A.F.",
    on_french_table(),
    note="It is no theorem, and the paper rejects it: two Austrian tables miss it by 15% and 30%.",
)
def _(c: Fraction) -> Claim:
    return Near(Fraction("0.04"), mp.log10(real(c)), Fraction("0.002"))


@section.fails_without(
    "log-c",
    "The same for the two Austrian tables.",
    Domain(log10_c=OneOf(Fraction("0.0459954"), Fraction("0.0281115"))),
)
def _(log10_c: Fraction) -> Claim:
    return Near(Fraction("0.04"), log10_c, Fraction("0.002"))


section.definition("3", r"$\bar a_x = \int_0^\infty v^u \, {}_u p_x \, du$.", annuity)
section.definition("discount", r"$v = e^{-\delta}$, so that $\delta = \ln(1 + i)$.", Basis)


@check("survival", "identity", r"Under any law, ${}_u p_x = \exp(-\int_0^u \mu_{x+w} dw)$.", ANY_LAW)
def _(law: Law, x: mpf, n: mpf) -> Claim:
    return Equal(mp.exp(-_force_integral(law, x, n)), survival(Basis(law), x, n))


def _by_exponent(law: Law, x: mpf, delta: mpf, n: mpf | None, sign: int = -1) -> mpf:
    """The integral of (4). Its inner integral is the law's own, which "survival" checks."""
    start = exact(x)
    hazard, reach = law.hazard_from(start), law.reach(start, None if n is None else exact(n))
    joins = [age - start for age in law.joins()]
    return integral(lambda u: mp.exp(sign * (hazard(u) + delta * u)), 0, reach, breaks=joins, scale=8)


@check(
    "4",
    "identity",
    r"Under any law, $\bar a_x = \int_0^\infty \exp(-\int_0^u (\mu_{x+w} + \delta) dw) du$.",
    ANY_LAW,
)
def _(law: Law, x: mpf, delta: mpf) -> Claim:
    return Equal(_by_exponent(law, x, delta, None), annuity(Basis(law, delta=delta), x, frequency=math.inf))


@check(
    "4a",
    "identity",
    r"Under any law, $\bar a_{x:n} = \int_0^n \exp(-\int_0^u (\mu_{x+w} + \delta) dw) du$.",
    ANY_LAW,
)
def _(law: Law, x: mpf, delta: mpf, n: mpf) -> Claim:
    return Equal(_by_exponent(law, x, delta, n), annuity(Basis(law, delta=delta), x, n, frequency=math.inf))


@transcribed(
    "4a",
    "The same without the minus sign in the exponent.",
    flaw="slip",
    why="A minus sign is lost, which (4) has as a bar over the $e$.",
)
def _(law: Law, x: mpf, delta: mpf, n: mpf) -> Claim:
    true = annuity(Basis(law, delta=delta), x, n, frequency=math.inf)
    return Equal(_by_exponent(law, x, delta, n, sign=1), true)


@check(
    "annuity-falls",
    "theorem",
    r"Under any law, $\bar a_x$ and $\bar a_{x:n}$ fall when $\delta$ rises, and when $\mu$ rises.",
    ANY_LAW.but(term=OneOf("inf", 3), rise=Uniform("0.0001", "0.05")),
)
def _(law: Law, x: mpf, delta: mpf, term: int | str, rise: mpf) -> Iterator[Claim]:
    def value(law: Law, delta: mpf) -> mpf:
        return annuity(Basis(law, delta=delta), x, term, frequency=math.inf)

    before = value(law, delta)
    yield Below(value(law, delta + rise), before)
    yield Below(value(Joint((law, Gauss(0, rise / 100))), delta), before)


def _exponent_form(m: Life, sign: int) -> mpf:
    rate, lam, L = sign * (m.mu0 + m.delta), m.lam, m.L
    return mp.exp(lam) * integral(lambda u: mp.exp(rate * u - lam * mp.exp(L * u)), 0, mp.inf, scale=8)


@check(
    "exponent",
    "step",
    r"$\int_0^u (\mu_{x+w} + \delta) dw = (\mu_0 + \delta) u + \lambda (c^u - 1)$, "
    r"so that $\bar a_x = e^\lambda \int_0^\infty \exp(-(\mu_0 + \delta) u - \lambda c^u) du$.",
    STANDING,
)
@on_life
def _(m: Life, n: mpf) -> Iterator[Claim]:
    exponent = (m.mu0 + m.delta) * n + m.lam * (m.c**n - 1)
    yield Equal(exponent, _force_integral(m.basis.law, m.x, n) + m.delta * n)
    yield Equal(_exponent_form(m, -1), m.a())


@transcribed(
    "exponent",
    r"$\bar a_x = e^\lambda \int_0^\infty \exp((\mu_0 + \delta) u - \lambda c^u) du$.",
    on_french_table(x=75),
    flaw="slip",
    why="A minus sign is lost, and (5), drawn from it, is right.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(_exponent_form(m, 1), m.a())


@check(
    "5",
    "identity",
    r"$\bar a_x = \frac{e^\lambda \lambda^{-k}}{L} \int_\lambda^\infty e^{-u} u^{k-1} du$.",
    STANDING,
    note="The paper credits it to Makeham.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(mp.exp(m.lam) * m.lam**-m.k / m.L * Q_by_integral(m.lam, m.k), m.integral())


section.definition(
    "prym",
    r"$P(z, k) = \int_0^z e^{-u} u^{k-1} du$ and $Q(z, k) = \int_z^\infty e^{-u} u^{k-1} du$.",
    prym_q,
    note="The first integral needs k > 0; elsewhere P stands for the series (11).",
)


@check("6", "identity", r"$\Gamma(k) = P(z, k) + Q(z, k)$, unless $k = 0, -1, -2, \ldots$", OFF_POLES)
def _(z: mpf, k: mpf) -> Claim:
    return Equal(prym_p(z, k) + Q_by_integral(z, k), mp.gamma(k))


@check(
    "7",
    "identity",
    r"$\bar a_x = e^\lambda \lambda^{-k} Q(\lambda, k) / L$; this holds for $s = 1$ too.",
    STANDING.but(s=Uniform("0.98", 1, also=("0.6",))),
    note="The paper credits it to Blaschke.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(mp.exp(m.lam) * m.lam**-m.k * Q(m.lam, m.k) / m.L, m.integral())


section.definition(
    "8",
    r"$\lambda = c^x \ln(1/g) > 0$ and $k = -(\delta + \mu_0) / L < 0$, "
    r"with $L = \ln c$, $\mu_0 = \ln(1/s)$.",
    Life,
)


@on_life
def _k_is_a_proper_fraction(m: Life) -> list[Claim]:
    return [Below(-1, m.k), Below(m.k, 0)]


check(
    "9",
    "inequality",
    r"$-1 < k < 0$, provided that $0 < \delta + \mu_0 < L$.",
    STANDING.where(lambda s, c, delta: delta - math.log(s) < math.log(c)),
    note="The paper states it for all tables and rates in use. Formula (7) does not depend on it.",
)(_k_is_a_proper_fraction)
section.fails_without("9", "The same on the table A.F. at 9%.", on_french_table("0.0862", x=0))(
    _k_is_a_proper_fraction
)


def _yearly_series(m: Life, count: int, sign: int = -1) -> dict[int, mpf]:
    h, lam = -mp.log(m.sv), m.lam
    terms = [mp.exp(sign * (j * h + lam * (m.c**j - 1))) for j in range(1, count + 1)]
    return {length: mp.fsum(terms[:length]) for length in (count - count // 4, count)}


@check(
    "10",
    "series",
    r"With $h = -\ln(sv)$: $a_x = e^\lambda \sum_{j \ge 1} e^{-(jh + \lambda c^j)}$ "
    r"and $\bar a_x = e^\lambda \int_0^\infty e^{-(uh + \lambda c^u)} du$.",
    STANDING,
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    count = 4 + int(mp.log(1 + 130 / m.lam) / m.L)
    yield Converges(_yearly_series(m, count), annuity(m.basis, m.x, timing="arrears"))
    yield Equal(_exponent_form(m, -1), m.a())


@transcribed(
    "10",
    r"As repeated in section 9: $a_x = \sum_{j=1}^{\omega + x} e^{jh + \lambda (c^j - 1)}$, here to age 100.",
    on_french_table(x=0),
    flaw="slip",
    why="(10) itself has the minus sign, as a bar over the $e$.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(_yearly_series(m, 100, sign=1)[100], annuity(m.basis, m.x, timing="arrears"))
