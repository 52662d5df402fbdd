"""The appendix: Woolhouse's formula and the integral for its remainder."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count, pairwise, takewhile

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.contracts import Timing
from references.domains import Domain, LogUniform, OneOf, Rational, Uniform, Whole
from references.exact import exact
from references.laws.base import Law
from references.laws.classical import Gauss
from references.laws.makeham import Makeham
from references.laws.samples import FRENCH, SMOOTH_LAWS, TABLES
from references.life_sums import discounted_survival
from references.mortality import force_of_mortality
from references.papers.claims import Claim, Equal, HasOrder, Near, rising
from references.papers.friedli1918.woolhouse_notation import (
    MAKEHAM,
    PREFIX,
    basis_of,
    fourth_derivative,
    kernel_integral,
    lifespan,
    quartic,
    remainder,
)
from references.papers.index import Section
from references.precision import real
from references.uniform_deaths import udd_annuity
from references.woolhouse import woolhouse_annuity, woolhouse_remainder

section = Section(PREFIX, 300, "Appendix. Woolhouse's formula and its remainder")

SMOOTH = Domain(
    law=OneOf(*(law for law in SMOOTH_LAWS if not law.dies_out)),
    x=Rational(1, 100),
    i=Rational(0, "0.1"),
    m=OneOf(2, 3, 4, 12),
)
STRAIGHT = Domain(x=Whole(90, 105), i=Uniform("-0.05", "0.15", also=("1e-6",))).where(lambda i: i != 0)
CONSTANTS = Domain(
    s=Uniform("0.99", 1), g=Uniform("0.99", "0.9999"), c=Uniform("1.05", "1.2"), x=Uniform(0, 110)
)
LATE = MAKEHAM.but(c=Uniform("1.08", "1.2"), lam=LogUniform("0.05", 20))


def _continuous(basis: Basis, x: Fraction | int) -> mpf:
    return annuity(basis, x, frequency="inf")


def _arrears(basis: Basis, x: Fraction | int, m: int = 1) -> mpf:
    return annuity(basis, x, frequency=m, timing="arrears")


def _decay(basis: Basis, x: Fraction | int) -> mpf:
    return force_of_mortality(basis, x) + basis.force_of_interest()


def _expected_error(basis: Basis, x: Fraction) -> mpf:
    """The kernel's maximum 1/384 times the integral of |D''''| / D(x), estimated from differences."""
    survival = discounted_survival(basis, x)
    values = list(takewhile(lambda value: value > 1e-12, (survival(Fraction(j, 4)) for j in count())))
    for _ in range(4):
        values = [b - a for a, b in pairwise(values)]
    return mp.fsum(values, absolute=True) * 4**3 / 384


@section.check(
    "udd-conversion",
    "approximation",
    r"$\bar a \approx \frac{id}{\delta^2}\,\ddot a - \frac{i-\delta}{\delta^2}$, "
    r"exactly so if $l$ is linear within each year of age.",
    STRAIGHT,
)
def _uniform_deaths(x: int, i: mpf) -> Iterator[Claim]:
    basis, d, delta = Basis(TABLES["udd"], i), i / (1 + i), mp.log1p(i)
    value = i * d / delta**2 * annuity(basis, x) - (i - delta) / delta**2
    yield Equal([value, udd_annuity(basis, x, frequency="inf")], [_continuous(basis, x)] * 2)


@section.transcribed(
    "udd-conversion",
    r"The same with $i - d$ for $i - \delta$.",
    flaw="slip",
    why=r"A $d$ stands for $\delta$. The next formula is the expansion of the right form.",
)
def _uniform_deaths_as_transcribed(x: int, i: mpf) -> Claim:
    basis, d, delta = Basis(TABLES["udd"], i), i / (1 + i), mp.log1p(i)
    return Equal(i * d / delta**2 * annuity(basis, x) - (i - d) / delta**2, _continuous(basis, x))


def _first_order(x: int) -> Claim:
    def pair(i: Fraction) -> tuple[mpf, mpf]:
        basis = Basis(TABLES["udd"], i)
        yearly = annuity(basis, x)
        return yearly - real(Fraction(1, 2) + i / 6), udd_annuity(basis, x, frequency="inf")

    return HasOrder({i: pair(i) for i in (Fraction(1, 10**4), Fraction(1, 10**5))}, 2)


section.check(
    "udd-first-order",
    "approximation",
    r"To first order in $i$ that is $\bar a \approx \ddot a - 1/2 - i/6$.",
    STRAIGHT.but(x=Whole(0, 105)),
    "The transcription writes a for the annuity in advance as well as for that in arrears.",
)(_first_order)


@section.check(
    "woolhouse",
    "approximation",
    r"Woolhouse's formula: $\bar a \approx a + \frac{1}{2} - \frac{\mu+\delta}{12}$.",
    SMOOTH,
)
def _woolhouse(law: Law, x: Fraction, i: Fraction) -> Iterator[Claim]:
    basis = Basis(law, i)
    value = _arrears(basis, x) + mpf(1) / 2 - _decay(basis, x) / 12
    yield Near(value, _continuous(basis, x), _expected_error(basis, x))
    yield Equal(value, woolhouse_annuity(basis, x, frequency="inf"))


@section.check(
    "65",
    "identity",
    r"$\bar a = a + \frac{1}{2} - \frac{\mu+\delta}{12} + R$, if $D(x) = v^xl(x)$ has four derivatives "
    r"that vanish at infinity.",
    LATE,
    "The text credits Poterin du Motel.",
)
def _with_remainder(c: mpf, theta: mpf, lam: mpf) -> Claim:
    basis, rest = basis_of(c, theta, lam), kernel_integral(fourth_derivative(c, theta, lam), lifespan(c, lam))
    return Equal(_arrears(basis, 0) + mpf(1) / 2 - _decay(basis, 0) / 12 + rest, _continuous(basis, 0))


@section.check(
    "65a",
    "identity",
    r"$R = \int_0^1 \frac{t^2(1-t)^2}{24} \sum_{j \ge 0} \frac{D^{(4)}(x+j+t)}{D(x)}\,dt$, "
    r"which can have either sign.",
    Domain(B=LogUniform("0.1", 2), x=Uniform(0, 20), delta=Uniform("-0.05", "0.15")),
    "Tried here under Gauss's law; (65) and (67) try Makeham's.",
)
def _remainder(B: mpf, x: mpf, delta: mpf) -> Iterator[Claim]:
    def derivative(z: mpf) -> mpf:
        decay = B * (x + z) + delta
        return mp.exp(-z * (decay - B * z / 2)) * (decay**4 - 6 * decay**2 * B + 3 * B**2)

    value = kernel_integral(derivative, int(mp.sqrt(2 * mp.prec / B)) + 2)
    yield Equal(
        value, woolhouse_remainder(Basis(Gauss(0, B), delta=delta), x, frequency="inf"), scale=B**2 / 10**4
    )
    young, old = (woolhouse_remainder(Basis(FRENCH, "3%"), age, frequency="inf") for age in (70, 95))
    yield from rising([young, 0, old])


def _discounted(basis: Basis, x: mpf | Fraction | int, z: mpf) -> mpf:
    """D(x + z) / D(x), with its constants at the precision of the call, as `mp.diff` needs."""
    return discounted_survival(basis, exact(x))(z)


@section.check(
    "d4-general",
    "identity",
    r"$D^{(4)} = D\,(-\mu''' + 4M\mu'' + 3\mu'^2 - 6M^2\mu' + M^4)$ with $M = \mu + \delta$.",
    SMOOTH.but(x=Uniform(1, 100)),
)
def _fourth_derivative(law: Law, x: mpf, i: Fraction) -> Claim:
    basis = Basis(law, i)
    mu, first, second, third = mp.diffs(law.force, x, 3)
    decay = mu + basis.force_of_interest()
    value = -third + 4 * decay * second + 3 * first**2 - 6 * decay**2 * first + decay**4
    return Equal(value, mp.diff(lambda z: _discounted(basis, x, z), 0, 4))


def _force_of(s: mpf, g: mpf, c: mpf, x: mpf, order: int = 0) -> mpf:
    """A derivative of the force, from l itself."""
    return -mp.diff(lambda age: mp.log(s**age * g ** (c**age)), x, order + 1)


@section.check(
    "makeham-force",
    "identity",
    r"For $l = ks^xg^{c^x}$, with $\lambda = c^x\ln(1/g)$ and $\theta = (\delta + \ln(1/s))/\ln c$: "
    r"$\mu = \ln(1/s) + \lambda\ln c$ and $\mu + \delta = (\theta + \lambda)\ln c$.",
    CONSTANTS.but(delta=Uniform(0, "0.1")),
)
def _force(s: mpf, g: mpf, c: mpf, x: mpf, delta: mpf) -> Iterator[Claim]:
    lam, theta = c**x * mp.log(1 / g), (delta + mp.log(1 / s)) / mp.log(c)
    yield Equal(mp.log(1 / s) + lam * mp.log(c), _force_of(s, g, c, x))
    yield Equal((theta + lam) * mp.log(c), _decay(Basis(Makeham(s=s, g=g, c=c), delta=delta), x))


@section.check(
    "makeham-force-derivatives",
    "identity",
    r"$\mu^{(k)} = \lambda(\ln c)^{k+1}$ for $k \ge 1$.",
    CONSTANTS.but(k=Whole(1, 5)),
)
def _force_derivatives(s: mpf, g: mpf, c: mpf, x: mpf, k: int) -> Claim:
    return Equal(c**x * mp.log(1 / g) * mp.log(c) ** (k + 1), _force_of(s, g, c, x, k))


@section.check(
    "d4-makeham",
    "identity",
    r"$D^{(4)} = D\,(\ln c)^4F(\lambda)$ "
    r"with $F(u) = -u + 4(\theta+u)u + 3u^2 - 6(\theta+u)^2u + (\theta+u)^4$.",
    MAKEHAM,
)
def _makeham_derivative(c: mpf, theta: mpf, lam: mpf) -> Claim:
    basis = basis_of(c, theta, lam)
    return Equal(mp.log(c) ** 4 * quartic(theta, lam), mp.diff(lambda z: _discounted(basis, 0, z), 0, 4))


@section.check(
    "66",
    "identity",
    r"$D^{(4)}(x+z)/D(x) = (sv)^ze^{-\lambda(c^z-1)}(\ln c)^4F(\lambda c^z)$.",
    MAKEHAM.but(z=Uniform(0, 30)),
)
def _later_derivative(c: mpf, theta: mpf, lam: mpf, z: mpf) -> Claim:
    basis = basis_of(c, theta, lam)
    return Equal(fourth_derivative(c, theta, lam)(z), mp.diff(lambda u: _discounted(basis, 0, u), z, 4))


@section.check(
    "67",
    "identity",
    r"$R = e^\lambda(\ln c)^4\int_0^1 \frac{t^2(1-t)^2}{24}\sum_{j \ge 0}(sv)^{j+t}e^{-u}F(u)\,dt$ "
    r"with $u = \lambda c^{j+t}$.",
    LATE,
)
def _makeham_remainder(c: mpf, theta: mpf, lam: mpf) -> Claim:
    return Equal(
        kernel_integral(fourth_derivative(c, theta, lam), lifespan(c, lam)), remainder(c, theta, lam)
    )


@section.check(
    "73",
    "identity",
    r"$\bar a = a^{(m)} + \frac{1}{2m} - \frac{\mu+\delta}{12m^2} + R'$ "
    r"with $R' = m^{-5}\int_0^1 \frac{t^2(1-t)^2}{24}\sum_{j \ge 0}\frac{D^{(4)}(x+(j+t)/m)}{D(x)}\,dt$.",
    MAKEHAM.but(c=Uniform("1.15", "1.25"), lam=LogUniform(2, 20), m=Whole(2, 4)),
    "The text does not write the integral out.",
)
def _monthly_remainder(c: mpf, theta: mpf, lam: mpf, m: int) -> Claim:
    basis, derivative = basis_of(c, theta, lam), fourth_derivative(c, theta, lam)
    rest = kernel_integral(lambda z: derivative(z / m), m * lifespan(c, lam)) / m**5
    value = _arrears(basis, 0, m) + mpf(1) / (2 * m) - _decay(basis, 0) / (12 * m**2) + rest
    return Equal(value, _continuous(basis, 0))


@section.check(
    "73a",
    "approximation",
    r"$\bar a \approx a^{(m)} + \frac{1}{2m} - \frac{\mu+\delta}{12m^2}$, with the error $R'$.",
    SMOOTH,
)
def _from_monthly(law: Law, x: Fraction, i: Fraction, m: int) -> Claim:
    basis = Basis(law, i)
    value = _arrears(basis, x, m) + mpf(1) / (2 * m) - _decay(basis, x) / (12 * m**2)
    return Near(value, _continuous(basis, x), _expected_error(basis, x) / m**4)


def _to_monthly(law: Law, x: Fraction, i: Fraction, m: int, sign: int, timing: Timing) -> Claim:
    basis = Basis(law, i)
    value = annuity(basis, x, timing=timing) + sign * mpf(m - 1) / (2 * m)
    value -= (m**2 - 1) * _decay(basis, x) / (12 * m**2)
    return Near(
        value, annuity(basis, x, frequency=m, timing=timing), _expected_error(basis, x) * (1 + mpf(m) ** -4)
    )


section.check(
    "74",
    "approximation",
    r"$a^{(m)} \approx a + \frac{m-1}{2m} - \frac{m^2-1}{12m^2}(\mu+\delta)$, with the error $R - R'$.",
    SMOOTH,
)(lambda law, x, i, m: _to_monthly(law, x, i, m, 1, "arrears"))
section.check(
    "74-due",
    "approximation",
    r"$\ddot a^{(m)} \approx \ddot a - \frac{m-1}{2m} - \frac{m^2-1}{12m^2}(\mu+\delta)$, "
    r"with the same error.",
    SMOOTH,
    "The transcription writes a for the annuity in advance as well as for that in arrears.",
)(lambda law, x, i, m: _to_monthly(law, x, i, m, -1, "advance"))
