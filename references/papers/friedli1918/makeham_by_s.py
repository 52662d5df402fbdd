"""Part II, section 6: the annuity as a function of s, and the function S."""

import math
from collections.abc import Iterator
from itertools import accumulate

from mpmath import mp, mpf

from references.annuities import annuity, life_expectancy
from references.basis import Basis
from references.domains import Domain, LogUniform, OneOf, Uniform
from references.exact import exact
from references.laws.base import Law
from references.life_sums import life_integral
from references.mortality import survival
from references.papers.claims import Below, Claim, Converges, Equal
from references.papers.friedli1918.makeham_notation import (
    ANY_LAW,
    ENDS_OF_G,
    GOMPERTZ,
    LIMITS,
    OFF_POLES,
    PART,
    STANDING,
    Life,
    Q,
    S,
    derivatives,
    enough_terms,
    li,
    on_life,
    partial_sums,
)
from references.papers.index import Section
from references.prym import prym_p, prym_q_scaled
from references.prym_relatives import exponential_integral, prym_s
from references.quadrature import integral
from references.sensitivities import annuity_derivative

section = Section(PART, 180, "Part II, 6: the annuity and s; the function S")
check = section.check


@check(
    "annuity-by-delta",
    "identity",
    r"Under any law, $\partial_\delta \bar a_x = -\int_0^\infty u \, v^u \, {}_u p_x \, du < 0$.",
    ANY_LAW,
)
def _(law: Law, x: mpf, delta: mpf) -> list[Claim]:
    slope = annuity_derivative(Basis(law, delta=delta), x, frequency=math.inf)
    # The complex step: the imaginary part of the annuity at delta + ih, over h, with no subtraction.
    step = mp.ldexp(1, -mp.prec)
    shifted = life_integral(Basis(law, delta=delta), exact(x), lambda t: -mp.sin(step * t))
    return [Equal(slope, shifted / step), Below(slope, 0)]


section.step(
    "k-by-s", r"$\partial_s k = 1 / (sL)$, so $\partial_s \bar a_x = \partial_k \bar a_x / (sL)$.", "29c"
)
section.definition(
    "29a", r"$S(z, k) = \partial_k Q(z, k) - Q(z, k) \ln z$, for $z > 0$; it is entire in $k$.", prym_s
)


@check(
    "29b",
    "identity",
    r"With $\lambda$ and $c$ fixed, $\partial_k \bar a_x = e^\lambda \lambda^{-k} S(\lambda, k) / L$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    lam, L = m.lam, m.L
    slope = mp.diff(lambda k: prym_q_scaled(lam, k) / L, m.k)
    return Equal(mp.exp(lam) * lam**-m.k * S(lam, m.k) / L, slope)


@check(
    "29c", "identity", r"$\partial_s \bar a_x = e^\lambda \lambda^{-k} S(\lambda, k) / (s L^2)$.", STANDING
)
@on_life
def _(m: Life) -> Claim:
    return Equal(mp.exp(m.lam) * m.lam**-m.k * prym_s(m.lam, m.k) / (m.s * m.L**2), m.D("s"))


@check("30", "identity", r"$S(z, k) = \int_z^\infty e^{-u} u^{k-1} \ln(u/z) du > 0$ for every $k$.", LIMITS)
def _(z: mpf, k: mpf) -> list[Claim]:
    value = prym_s(z, k)
    return [Equal(S(z, k), value), Below(0, value)]


@check("31", "inequality", r"$\partial_s \bar a_x > 0$ and $\partial_s \bar a_{x:n} > 0$.", STANDING)
@on_life
def _(m: Life, n: mpf) -> list[Claim]:
    return [Below(0, m.D("s")), Below(0, m.D("s", lambda m: m.a(n)))]


@check(
    "temporary-by-s",
    "identity",
    r"$\partial_s \bar a_{x:n} = \frac{e^\lambda \lambda^{-k}}{s L^2} "
    r"\int_\lambda^{\lambda c^n} e^{-u} u^{k-1} \ln(u / \lambda) du$.",
    STANDING,
)
@on_life
def _(m: Life, n: mpf) -> Claim:
    lam, k = m.lam, m.k
    part = integral(
        lambda u: mp.exp(-u) * u ** (k - 1) * mp.log(u / lam), lam, lam * m.c**n, scale=min(lam, 8)
    )
    return Equal(mp.exp(lam) * lam**-k / (m.s * m.L**2) * part, m.D("s", lambda m: m.a(n)))


@check(
    "one-year-survival",
    "identity",
    r"$p_x = s g^{c^x (c - 1)}$ is proportional to $s$, "
    r"so $\ddot a_x = 1 + v p_x + v^2 p_x p_{x+1} + \cdots$ rises with $s$.",
    STANDING,
    note="The argument is Graf's.",
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    yield Equal(m.s * m.g ** (m.c**m.x * (m.c - 1)), survival(m.basis, m.x))
    yield Below(annuity(m.basis, m.x), annuity(m.but(s=(1 + m.s) / 2).basis, m.x))


section.definition(
    "expectation",
    r"$e_x = \int_0^\infty {}_u p_x \, du$, which is $\bar a_x$ at $\delta = 0$.",
    life_expectancy,
)

_WITHOUT_INTEREST = STANDING.but(delta=OneOf(0))


@check(
    "32",
    "identity",
    r"$e_x = e^\lambda \lambda^{-k_1} Q(\lambda, k_1) / L$, $k_1 = \ln s / L$.",
    _WITHOUT_INTEREST,
)
@on_life
def _(m: Life) -> Claim:
    k1 = mp.log(m.s) / m.L
    return Equal(mp.exp(m.lam) * m.lam**-k1 * Q(m.lam, k1) / m.L, m.integral())


@check(
    "32a",
    "identity",
    r"$\partial_g e_x = (1 - \mu_x e_x) / G > 0$; $\partial_s e_x > 0$; "
    r"and $e_x \to 1 / \mu_0$ as $g \to 1$.",
    ENDS_OF_G.but(delta=OneOf(0)),
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    slope = m.D("g")
    yield Equal((1 - m.mu * life_expectancy(m.basis, m.x)) / m.G, slope)
    yield from (Below(0, slope), Below(0, m.D("s")), m.as_g_tends_to(1, Life.a, 1 / m.mu0))


@check("33", "bound", r"$e_x < 1 / \mu_x$, with equality for $g = 1$.", _WITHOUT_INTEREST)
@on_life
def _(m: Life) -> list[Claim]:
    ageless = m.but(g=1)
    return [Below(life_expectancy(m.basis, m.x), 1 / m.mu), Equal(1 / ageless.mu, ageless.integral())]


@check(
    "expectation-bounds",
    "bound",
    r"$e_x$ is below $1 / \mu_0$ and below its value (34) at $s = 1$.",
    STANDING,
)
@on_life
def _(m: Life) -> list[Claim]:
    value = life_expectancy(m.basis, m.x)
    return [Below(value, 1 / m.mu0), Below(value, -mp.exp(m.lam) * li(m.lam) / m.L)]


@check(
    "34",
    "identity",
    r"For $s = 1$: $e_x = -e^\lambda \mathrm{li}(e^{-\lambda}) / L = e^\lambda E_1(\lambda) / L$.",
    GOMPERTZ,
)
@on_life
def _(m: Life) -> Claim:
    return Equal(
        [mp.exp(m.lam) * E1 / m.L for E1 in (-li(m.lam), exponential_integral(m.lam))], 2 * [m.integral()]
    )


section.step("s-by-p", r"$S(z, k) = \Gamma(k) \psi(k) - Q(z, k) \ln z - \partial_k P(z, k)$.", "35")


def _harmonic_sums(k: mpf, count: int) -> list[mpf]:
    """h_j = 1/k + ... + 1/(k + j) for j < count."""
    return list(accumulate(1 / (k + j) for j in range(count)))


@check(
    "p-by-k",
    "series",
    r"$\partial_k P(z, k) = P(z, k) \ln z - e^{-z} \sum_{j \ge 0} h_j z^{k+j} / (k)_{j+1}$, "
    r"with $h_j = 1/k + \cdots + 1/(k + j)$; the ratio of successive terms tends to 0.",
    OFF_POLES,
)
def _(z: mpf, k: mpf) -> Iterator[Claim]:
    count = enough_terms(z)
    h, first = _harmonic_sums(k, count), mp.log(z) * prym_p(z, k)
    sums = partial_sums(lambda j: h[j] * z ** (k + j) / mp.rf(k, j + 1), count)
    slope = mp.diff(lambda order: prym_p(z, order), k)
    yield Converges({terms: first - mp.exp(-z) * total for terms, total in sums.items()}, slope)
    late = {j: (mp.psi(0, k + j + 1) - mp.psi(0, k), k + j + 1) for j in (10**4, 10**8)}
    ratios = {j: (h_j + 1 / factor) / h_j * z / factor for j, (h_j, factor) in late.items()}
    yield Converges(ratios, 0, digits=5, scale=1)


@check(
    "35",
    "series",
    r"$S(z, k) = \Gamma(k) (\psi(k) - \ln z + e^{-z} \sum_{j \ge 0} h_j z^{k+j} / \Gamma(k + j + 1))$, "
    r"unless $k = 0, -1, -2, \ldots$",
    OFF_POLES.but(z=LogUniform("0.001", 20)),
    note="The bracket cancels as z grows, which magnifies the worked example's slip in Gamma(k).",
)
def _(z: mpf, k: mpf) -> Claim:
    count = enough_terms(2 * z)
    h, first = _harmonic_sums(k, count), mp.psi(0, k) - mp.log(z)
    sums = partial_sums(lambda j: h[j] * z ** (k + j) / mp.gamma(k + j + 1), count)
    return Converges(
        {n: mp.gamma(k) * (first + mp.exp(-z) * total) for n, total in sums.items()}, prym_s(z, k)
    )


@check("s-by-z", "identity", r"$\partial_z S(z, k) = -Q(z, k) / z$ for every $k$.", LIMITS)
def _(z: mpf, k: mpf) -> Claim:
    return Equal(-Q(z, k) / z, mp.diff(lambda u: S(u, k), z))


@check(
    "36",
    "ode",
    r"$z^2 y''' + (z + 3 - k) z y'' + (z + 1 - k) y' = 0$ for $y = S(z, k)$.",
    OFF_POLES.but(z=LogUniform("0.001", 20)),
)
def _(z: mpf, k: mpf) -> Iterator[Claim]:
    def by_series(u: mpf) -> mpf:
        return mp.gamma(k) * (mp.psi(0, k) - mp.log(u)) + u**k / k**2 * mp.hyp2f2(k, k, k + 1, k + 1, -u)

    y, y1, y2, y3 = derivatives(by_series, z, 3)
    yield Equal(z**2 * y3 + (z + 3 - k) * z * y2, -(z + 1 - k) * y1)
    yield Equal(y, S(z, k))


_POSITIVE = Domain(z=LogUniform("0.001", 20), b=LogUniform("0.1", 3, also=(1,)))


def _bessel(z: mpf) -> dict[int, mpf]:
    """Partial sums of C + ln z - exp(-z) times the sum of H_j z^j / j!."""
    count = enough_terms(2 * z)
    H = _harmonic_sums(mpf(1), count)
    sums = partial_sums(lambda j: H[j - 1] * z**j / mp.factorial(j), count, first=1)
    return {terms: mp.euler + mp.log(z) - mp.exp(-z) * total for terms, total in sums.items()}


@check(
    "37a",
    "series",
    r"$S(z, 1) = -C - \ln z + e^{-z} \sum_{j \ge 1} H_j z^j / j!$, with Euler's constant $C$ "
    r"and $H_j = 1 + 1/2 + \cdots + 1/j$.",
    _POSITIVE,
)
def _(z: mpf) -> Claim:
    return Converges({terms: -value for terms, value in _bessel(z).items()}, S(z, 1))


def _log_integral(b: mpf, start: mpf | int, end: mpf) -> mpf:
    """The integral of exp(-b u) ln u, in which u = exp(w) takes away the singularity at 0."""

    def integrand(w: mpf) -> mpf:
        return w * mp.exp(w - b * mp.exp(w))

    if start:
        return integral(integrand, mp.log(start), mp.log(end))
    top = mp.log(min(end, 1))
    return integral(lambda w: integrand(top - w), 0, mp.inf) + integral(integrand, top, mp.log(end))


@check(
    "log-integral-finite",
    "identity",
    r"$\int_0^z e^{-bu} \ln u \, du = (\mathrm{li}(e^{-bz}) - C - e^{-bz} \ln z - \ln b) / b$ for $b > 0$.",
    _POSITIVE,
)
def _(z: mpf, b: mpf) -> Claim:
    return Equal((li(b * z) - mp.euler - mp.exp(-b * z) * mp.log(z) - mp.log(b)) / b, _log_integral(b, 0, z))


@check(
    "log-integral-complete",
    "identity",
    r"$\int_0^\infty e^{-bu} \ln u \, du = -(C + \ln b) / b$ for $b > 0$.",
    _POSITIVE,
)
def _(b: mpf) -> Claim:
    return Equal(-(mp.euler + mp.log(b)) / b, _log_integral(b, 0, mp.inf))


@check(
    "log-integral-tail",
    "identity",
    r"$\int_z^\infty e^{-bu} \ln u \, du = (e^{-bz} \ln z - \mathrm{li}(e^{-bz})) / b$ for $b > 0$.",
    _POSITIVE,
)
def _(z: mpf, b: mpf) -> Claim:
    return Equal((mp.exp(-b * z) * mp.log(z) - li(b * z)) / b, _log_integral(b, z, mp.inf))


@check("37b", "identity", r"$\int_z^\infty e^{-u} \ln(u/z) du = -\mathrm{li}(e^{-z})$.", LIMITS)
def _(z: mpf) -> Claim:
    return Equal(-li(z), prym_s(z, 1))


@check("37c", "identity", r"$S(z, 1) = -\mathrm{li}(e^{-z}) = E_1(z)$.", LIMITS)
def _(z: mpf) -> Claim:
    return Equal([-li(z), exponential_integral(z)], 2 * [S(z, 1)])


@check(
    "38",
    "series",
    r"Bessel's series: $\mathrm{li}(e^{-z}) = C + \ln z - e^{-z} \sum_{j \ge 1} H_j z^j / j!$.",
    _POSITIVE,
)
def _(z: mpf) -> Claim:
    return Converges(_bessel(z), li(z))


@check(
    "li-limit",
    "identity",
    r"$\mathrm{li}(e^{-z}) = \lim_{k \to 0} (k P(z, k) - \Gamma(k + 1)) / k$.",
    _POSITIVE,
)
def _(z: mpf) -> Claim:
    orders = (mpf(10) ** -8, mpf(10) ** -16)
    return Converges({k: (k * prym_p(z, k) - mp.gamma(k + 1)) / k for k in orders}, li(z), digits=14)


@check("39", "ode", r"$z y''' + (z + 2) y'' + y' = 0$ for $y = S(z, 1) = E_1(z)$.", LIMITS)
def _(z: mpf) -> Claim:
    _, y1, y2, y3 = derivatives(exponential_integral, z, 3)
    return Equal(z * y3 + (z + 2) * y2, -y1)


def _s_bound(z: mpf, k: mpf) -> Claim:
    return (Equal if k == 1 else Below)(prym_s(z, k), -(z ** (k - 1)) * li(z))


check(
    "s-bound",
    "bound",
    r"$S(z, k) < -z^{k-1} \mathrm{li}(e^{-z})$ for $k < 1$, with equality at $k = 1$.",
    LIMITS.but(k=Uniform(-6, 1, also=(0,))),
)(_s_bound)
section.fails_without("s-bound", "The same for $k > 1$.", LIMITS.but(k=Uniform("1.1", 3)))(_s_bound)
