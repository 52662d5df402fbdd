"""Part II, section 10: the reserve in terms of Prym's Q, and Gompertz's case."""

from collections.abc import Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.domains import Domain, LogUniform, OneOf
from references.papers.claims import Below, Claim, Converges, Equal, falling, rising
from references.papers.friedli1918.makeham_notation import (
    ENDS_OF_G,
    GOMPERTZ,
    LIMITS,
    PART,
    STANDING,
    WITH_INTEREST,
    Life,
    Q,
    li,
    on_french_table,
    on_life,
)
from references.papers.index import Section
from references.prym_expansions import schloemilch_coefficient, schloemilch_series
from references.prym_relatives import exponential_integral

section = Section(PART, 260, "Part II, 10: reserves by gamma functions")
check, transcribed = section.check, section.transcribed


def _by_quadrature(m: Life, t: mpf, n: mpf | None = None) -> mpf:
    return 1 - m.older(t).integral(None if n is None else n - t) / m.integral(n)


@check(
    "shifted-annuity",
    "identity",
    r"$\bar a_{x+t} = e^{\lambda c^t} Q(\lambda c^t, k) / (\lambda^k (sv)^t L)$, because $c^{kt} = (sv)^t$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Iterator[Claim]:
    z = m.lam * m.c**t
    yield Equal(mp.exp(z) * Q(z, m.k) / (m.lam**m.k * m.sv**t * m.L), m.older(t).integral())
    yield Equal(m.c ** (m.k * t), m.sv**t)


def _whole_life(m: Life, t: mpf) -> mpf:
    return 1 - mp.exp(m.lam * (m.c**t - 1)) * Q(m.lam * m.c**t, m.k) / (m.sv**t * Q(m.lam, m.k))


@check(
    "53",
    "identity",
    r"${}_t \bar V_x = 1 - \frac{e^{\lambda (c^t - 1)} Q(\lambda c^t, k)}{(sv)^t Q(\lambda, k)}$; "
    r"it is 0 at $t = 0$ and tends to 1 as $t \to \infty$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Iterator[Claim]:
    yield Equal(_whole_life(m, t), _by_quadrature(m, t))
    yield Equal(_whole_life(m, mpf(0)), 0, scale=1)
    durations = (mp.log(10**power * (1 + 1 / m.lam)) / m.L for power in (4, 8))
    yield Converges({long: _whole_life(m, long) for long in durations}, 1, digits=6)


def _shifted_q(m: Life, t: mpf, sign: int) -> Claim:
    k, growth = m.k, m.c**t
    slope = mp.diff(lambda lam: Q(lam * growth, k), m.lam)
    return Equal(-mp.exp(sign * m.lam * growth) * m.lam ** (k - 1) * m.c ** (k * t), slope)


@check(
    "shifted-q",
    "step",
    r"$\partial_\lambda Q(\lambda c^t, k) = -e^{-\lambda c^t} \lambda^{k-1} c^{kt}$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return _shifted_q(m, t, -1)


@transcribed(
    "shifted-q",
    r"The same with $e^{\lambda c^t}$.",
    on_french_table(x=40, t=10),
    flaw="slip",
    why="A minus sign is lost, which the limit at $g = 1$ has.",
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return _shifted_q(m, t, 1)


@check("54", "identity", r"${}_t \bar V_x \to 1 - c^{-t}$ as $g \to 0$.", ENDS_OF_G)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return m.as_g_tends_to(0, lambda m: m.V(t), 1 - m.c**-t)


@check("55", "identity", r"${}_t \bar V_x \to 0$ as $g \to 1$.", ENDS_OF_G)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return m.as_g_tends_to(1, lambda m: m.V(t), 0, scale=1)


@check(
    "56",
    "identity",
    r"${}_t \bar V_{x:n} = 1 - \frac{e^{\lambda (c^t - 1)}}{(sv)^t} "
    r"\frac{Q(\lambda c^t, k) - Q(\lambda c^n, k)}{Q(\lambda, k) - Q(\lambda c^n, k)}$ for $0 \le t \le n$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf, n: mpf) -> Iterator[Claim]:
    def value(t: mpf) -> mpf:
        start, now, end = (Q(m.lam * m.c**u, m.k) for u in (0, t, n))
        return 1 - mp.exp(m.lam * (m.c**t - 1)) / m.sv**t * (now - end) / (start - end)

    yield Equal(value(t), _by_quadrature(m, t, n))
    yield Equal([value(mpf(0)), value(n)], [0, 1])


@check("57", "identity", r"For $t < n$, ${}_t \bar V_{x:n} \to 1 - c^{-t}$ as $g \to 0$.", ENDS_OF_G)
@on_life
def _(m: Life, t: mpf, n: mpf) -> Claim:
    return m.as_g_tends_to(0, lambda m: m.V(t, n), 1 - m.c**-t)


def _without_ageing(discount: mpf, t: mpf, n: mpf) -> mpf:
    return 1 - (1 - discount ** (n - t)) / (1 - discount**n)


@check(
    "58", "identity", r"${}_t \bar V_{x:n} \to 1 - (1 - (sv)^{n-t}) / (1 - (sv)^n)$ as $g \to 1$.", ENDS_OF_G
)
@on_life
def _(m: Life, t: mpf, n: mpf) -> Claim:
    return m.as_g_tends_to(1, lambda m: m.V(t, n), _without_ageing(m.sv, t, n))


@check(
    "dormoy-reserve",
    "inequality",
    r"For $\delta > 0$ the limit (58) lies between 0 and 1, rises with $s$, "
    r"and is below the reserve without mortality, $1 - (1 - v^{n-t}) / (1 - v^n)$.",
    WITH_INTEREST,
)
def _(s: mpf, delta: mpf, t: mpf, n: mpf) -> Iterator[Claim]:
    v = mp.exp(-delta)
    yield from rising([0, _without_ageing(s * v, t, n), _without_ageing(v, t, n), 1])
    yield Below(0, mp.diff(lambda s: _without_ageing(s * v, t, n), s))


section.step(
    "reserve-ends",
    r"${}_t \bar V_x$ is continuous on $0 < g < 1$, and its limit (54) exceeds its limit (55).",
    "reserve-range",
)


def _slope(m: Life, t: mpf) -> mpf:
    return m.D("g", lambda m: m.V(t))


@check(
    "59",
    "identity",
    r"$\partial_g \, {}_t \bar V_x = (R_g(x) - R_g(x + t)) \bar a_{x+t} / \bar a_x$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    later = m.older(t)
    return Equal(later.a() / m.a() * (m.R("g") - later.R("g")), _slope(m, t))


@check(
    "60",
    "identity",
    r"$\partial_g \, {}_t \bar V_x "
    r"= \frac{\bar a_{x+t}}{G \bar a_x} (\frac{1}{\bar a_x} - \frac{1}{\bar a_{x+t}} + \mu_{x+t} - \mu_x) "
    r"= \frac{(\mu_{x+t} - \mu_x) \bar a_{x+t} - {}_t \bar V_x}{G \bar a_x}$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    a, later, gain = m.a(), m.older(t).a(), m.older(t).mu - m.mu
    forms = [later / a * (1 / a - 1 / later + gain) / m.G, (gain * later - m.V(t)) / (m.G * a)]
    return Equal(forms, 2 * [_slope(m, t)])


@transcribed(
    "60",
    r"$\partial_g \, {}_t \bar V_x = (1 / \bar a_{x+t} - 1 / \bar a_x + \mu_{x+t} - \mu_x) / G$.",
    flaw="fault",
    why="Two terms are exchanged and a factor is missing, which no misread symbol explains. "
    "Only the second form is used, and it is right.",
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return Equal((1 / m.older(t).a() - 1 / m.a() + m.older(t).mu - m.mu) / m.G, _slope(m, t))


def auxiliary(m: Life, t: mpf) -> mpf:
    """The function f of (60a)."""
    return m.lam * m.L * mp.expm1(m.L * t) * m.older(t).a()


section.definition("60a", r"$f = (\mu_{x+t} - \mu_x) \bar a_{x+t}$, as a function of $g$.", auxiliary)


def _auxiliary_slope(m: Life, t: mpf) -> mpf:
    return m.D("g", lambda m: auxiliary(m, t))


@check(
    "61",
    "identity",
    r"$\partial_g \, {}_t \bar V_x = (f - {}_t \bar V_x) / (G \bar a_x)$, so (49) says ${}_t \bar V_x > f$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> list[Claim]:
    f, V = auxiliary(m, t), m.V(t)
    return [Equal((f - V) / (m.G * m.a()), _slope(m, t)), Below(f, V)]


@check(
    "60b", "identity", r"$f = (c^t - 1) e^{\lambda c^t} \lambda^{1-k} Q(\lambda c^t, k) / (sv)^t$.", STANDING
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    z, later = m.lam * m.c**t, m.older(t)
    value = (m.c**t - 1) * mp.exp(z) * m.lam ** (1 - m.k) * Q(z, m.k) / m.sv**t
    return Equal(value, (later.mu - m.mu) * later.integral())


@check(
    "auxiliary-ends",
    "identity",
    r"Like ${}_t \bar V_x$, $f$ tends to $1 - c^{-t}$ as $g \to 0$ and to 0 as $g \to 1$.",
    ENDS_OF_G,
)
@on_life
def _(m: Life, t: mpf) -> Iterator[Claim]:
    yield m.as_g_tends_to(0, lambda m: auxiliary(m, t), 1 - m.c**-t)
    yield m.as_g_tends_to(1, lambda m: auxiliary(m, t), 0, scale=1)


def _by_q(m: Life, t: mpf, factor: mpf) -> Claim:
    lam, k = m.lam, m.k
    z = lam * m.c**t
    bracket = mp.exp(z) * Q(z, k) * (z + 1 - k) / lam - lam ** (k - 1) * m.c ** (k * t)
    return Equal(-factor / (m.g * m.sv**t) * bracket / lam ** (k - 1), _auxiliary_slope(m, t))


@check(
    "60c",
    "identity",
    r"With $z = \lambda c^t$: $\partial_g f = -\frac{c^x (c^t - 1)}{g (sv)^t} "
    r"\frac{e^z Q(z, k) (z + 1 - k) / \lambda - \lambda^{k-1} c^{kt}}{\lambda^{k-1}}$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return _by_q(m, t, m.c**m.x * (m.c**t - 1))


@transcribed(
    "60c",
    r"The same with $c^x c^t - 1$ for $c^x (c^t - 1)$.",
    flaw="slip",
    why="A pair of brackets is lost, which the special case (63) has.",
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return _by_q(m, t, m.c**m.x * m.c**t - 1)


@check(
    "60d",
    "inequality",
    r"$\partial_g f < 0$; equivalently $e^z z^{-k} Q(z, k) > 1 / (z + 1 - k)$, "
    r"or $\bar a_x > 1 / (\mu_x + \delta + L)$.",
    STANDING,
    note="The paper gives no proof. The bound is the first convergent of the third continued fraction.",
)
@on_life
def _(m: Life, t: mpf) -> Iterator[Claim]:
    z = m.lam * m.c**t
    yield Below(1 / (m.mu + m.delta + m.L), m.a())
    yield Below(1 / (z + 1 - m.k), mp.exp(z) * z**-m.k * Q(z, m.k))
    yield Below(_auxiliary_slope(m, t), 0)


@check(
    "reserve-range",
    "theorem",
    r"As $g$ runs from 0 to 1, ${}_t \bar V_x$ falls from $1 - c^{-t}$ to 0.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> list[Below]:
    return falling([1 - m.c**-t, *(each.V(t) for each in m.as_g_rises()), 0])


@check(
    "62",
    "identity",
    r"For $s = 1$, $\delta = 0$: ${}_t \bar V_x "
    r"= 1 - \frac{e^{\lambda c^t} \mathrm{li}(e^{-\lambda c^t})}{e^\lambda \mathrm{li}(e^{-\lambda})}$.",
    GOMPERTZ,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    z = m.lam * m.c**t
    return Equal(1 - mp.exp(z) * li(z) / (mp.exp(m.lam) * li(m.lam)), _by_quadrature(m, t))


def _bracket(z: mpf) -> mpf:
    return (z + 1) * mp.exp(z) * li(z) + 1


@check(
    "63",
    "identity",
    r"For $s = 1$, $\delta = 0$, with $z = \lambda c^t$: "
    r"$\partial_g f = c^x (c^t - 1) ((z + 1) e^z \mathrm{li}(e^{-z}) + 1) / g$.",
    GOMPERTZ,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return Equal(m.c**m.x * (m.c**t - 1) / m.g * _bracket(m.lam * m.c**t), _auxiliary_slope(m, t))


_PRINTED_COEFFICIENTS = [1, -1, 1, -2, 4]


@check(
    "64",
    "series",
    r"Schlömilch: $\mathrm{li}(e^{-z}) = -\frac{e^{-z}}{z} \sum_{j \ge 0} b_j / (z + 1)_j$ for $z > 0$, with "
    r"$b_j = 1, -1, 1, -2, 4, \ldots$: $b_j / j!$ is the coefficient of $u^j$ in $1 / (1 - \ln(1 - u))$.",
    Domain(z=LogUniform(1, 100)),
    note="The paper gives five coefficients and no rule. The error after n terms is of the order n^(-z).",
)
def _(z: mpf) -> Iterator[Claim]:
    count = 200
    digits = min(1 + int(mp.log10(mp.binomial(z + count, count))), 50)
    yield Converges({n: -schloemilch_series(z, n) for n in (count // 4, count // 2, count)}, li(z), digits)
    yield Equal([schloemilch_coefficient(j) for j in range(5)], _PRINTED_COEFFICIENTS)


section.step(
    "bracket-series",
    r"$(z + 1) e^z \mathrm{li}(e^{-z}) + 1 = -\frac{z + 1}{z} \sum_{j \ge 2} b_j / (z + 1)_j$.",
    "li-inequality",
)


@check(
    "li-inequality",
    "inequality",
    r"$(z + 1) e^z \mathrm{li}(e^{-z}) + 1 < 0$ for $z > 0$; that is, $e^z E_1(z) > 1 / (z + 1)$.",
    LIMITS,
    note="The inequality is right, though the reason that the paper gives for it is not. "
    "Nor do the terms of (64) alternate for ever.",
)
def _(z: mpf) -> list[Claim]:
    return [Below(1 / (z + 1), mp.exp(z) * exponential_integral(z)), Below(_bracket(z), 0)]


@transcribed(
    "li-inequality",
    "From the third on, each term of (64) is smaller than the last.",
    Domain(z=OneOf(1), j=OneOf(8)),
    flaw="fault",
    why="The text stresses this for every $z > 0$, and its proof rests on it. "
    "The inequality itself is right.",
)
def _(z: int, j: int) -> Claim:
    return Below(abs(Fraction(schloemilch_coefficient(j + 1), z + j + 1)), abs(schloemilch_coefficient(j)))


@check(
    "gompertz-reserve",
    "theorem",
    r"For $s = 1$, $\delta = 0$: $\partial_g f < 0$ and $\partial_g \, {}_t \bar V_x < 0$.",
    GOMPERTZ,
)
@on_life
def _(m: Life, t: mpf) -> list[Claim]:
    return [Below(_auxiliary_slope(m, t), 0), Below(_slope(m, t), 0)]
